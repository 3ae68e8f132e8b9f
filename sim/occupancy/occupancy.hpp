#pragma once

#include <Eigen/Core>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "riskmap/math/pmf.hpp"

namespace riskway {

/// One obstacle's PMFs over time, all on one grid and each summing to 1.
struct Occupancy {
  std::vector<double> times;  ///< s, increasing; {0} for a file without times
  std::vector<Pmf> pmfs;
  std::vector<std::string> warnings;  ///< what was assumed or changed while reading
};

/// What a file may not say about its grid.
struct OccupancyLayout {
  std::optional<Eigen::Vector2d> cell;    ///< m; by default a table's commonest step, and 1 for an array
  std::optional<Eigen::Vector2d> origin;  ///< m; the centre of an array's first cell; 0 by default
  std::optional<double> time_step;        ///< s between an array's slices; 1 by default
  int padding = 0;                        ///< empty cells to add on every side
  bool may_assume = true;                 ///< otherwise an array is refused without its cell, origin and time step
};

/// Reads rows of x,y,p or t,x,y,p in any order, where x and y are cell centres and empty cells may be left out, or a
/// `.npy` array that is indexed [x, y] or [t, x, y]. Throws InputError, which names the place and the cause, for an
/// irregular grid, a cell given twice, mass that is negative or not finite, and an empty slice.
Occupancy read_occupancy(const std::filesystem::path& file, const OccupancyLayout& layout = {});

}  // namespace riskway
