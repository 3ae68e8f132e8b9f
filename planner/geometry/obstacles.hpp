#pragma once

#include <Eigen/Core>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "planner/geometry/area.hpp"
#include "planner/geometry/footprint.hpp"

namespace riskway {

/// A simple polygon, or with one corner the disk of `radius` round it.
struct FixedObstacle {
  std::string id;
  Polygon corners;
  double radius = 0;
  bool is_mapped = true;  ///< if not, the ego has to see it first
};

/// A floor plan of square cells. Nothing outside it is free.
struct OccupancyGrid {
  Pose origin;            ///< of the first cell's outer corner; a row runs along its x axis
  double resolution = 1;  ///< m
  int columns = 0;
  int rows = 0;
  std::vector<bool> is_free;  ///< row after row

  [[nodiscard]] bool is_free_at(int column, int row) const {
    return column >= 0 && column < columns && row >= 0 && row < rows &&
           is_free[std::size_t{1} * row * columns + column];
  }
};

/// The id under which a grid's cells are reported.
inline constexpr std::string_view grid_id = "map";

class Outline;

/// What is fixed. Copies share their data.
class FixedObstacles {
 public:
  FixedObstacles() : FixedObstacles({}, std::nullopt) {}
  FixedObstacles(std::vector<FixedObstacle> obstacles, std::optional<OccupancyGrid> grid);

  [[nodiscard]] const std::vector<FixedObstacle>& obstacles() const;
  [[nodiscard]] const std::optional<OccupancyGrid>& grid() const;
  [[nodiscard]] bool empty() const { return obstacles().empty() && !grid(); }

  /// Those that are mapped, and the others that have one of the ids.
  [[nodiscard]] FixedObstacles known_with(std::span<const std::string> discovered) const;

  /// The boundaries of them all. An edge's owner is the index of its obstacle, or one past the last for the grid.
  [[nodiscard]] const Outline& outline() const;
  /// The same to within 8 cm, in far fewer edges where a grid has steps. It is made when it is first asked for.
  [[nodiscard]] const Outline& rough_outline() const;
  [[nodiscard]] std::string_view id_of(int owner) const;

  /// The id of one that the footprint touches or lies inside, if there is any. It looks at every obstacle.
  [[nodiscard]] std::optional<std::string_view> touched_by(const Footprint& footprint) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace riskway
