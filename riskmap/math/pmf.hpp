#pragma once

#include <Eigen/Core>

#include "riskmap/math/geometry.hpp"

namespace riskway {

/// Equal cells that tile [lower, upper] (m).
struct GridAxis {
  double lower = 0;
  double upper = 1;
  int cells = 1;

  [[nodiscard]] double cell_size() const { return (upper - lower) / cells; }
  [[nodiscard]] double centre(int cell) const { return lower + (cell + 0.5) * cell_size(); }
};

struct Grid {
  GridAxis x;
  GridAxis y;

  [[nodiscard]] double cell_area() const { return x.cell_size() * y.cell_size(); }
  /// Cells are numbered as a PMF's masses are, with x running fastest.
  [[nodiscard]] Eigen::Vector2d centre(Eigen::Index cell) const {
    return {x.centre(static_cast<int>(cell % x.cells)), y.centre(static_cast<int>(cell / x.cells))};
  }
};

/// An occupancy PMF: `mass(i, j)` is the probability that an obstacle's centre is in cell i along x and j along y.
struct Pmf {
  Grid grid;
  Eigen::MatrixXd mass;
};

/// Throws std::invalid_argument, naming the cause, unless the grid has an area, `mass` has the grid's shape,
/// and the masses are finite, non-negative and not all zero. They need not sum to 1.
void validate(const Pmf& pmf);

/// Adds `source`, scaled to sum to `weight`, to the cells of `target`, in whose frame `pose` places it. Mass is taken
/// to be even within a cell, and what falls outside is lost.
void add_mass(const Pmf& source, const Pose& pose, double weight, Pmf& target);

}  // namespace riskway
