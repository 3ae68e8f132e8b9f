#pragma once

#include <string_view>
#include <vector>

#include "planner/geometry/obstacles.hpp"
#include "sim/render/scene/view.hpp"

namespace riskway::render {

/// Draws the fixed obstacles and the map, in a time that does not depend on the map's size.
class WallPainter {
 public:
  explicit WallPainter(FixedObstacles fixed);

  /// A unit of the camera is `magnification` pixels. The obstacle with the id `marked` gets a red outline.
  void draw(Canvas& canvas, const Camera& camera, double magnification, std::string_view marked);

 private:
  void rasterise_map(const Eigen::AlignedBox2d& area, double pixel, Theme shade);

  FixedObstacles fixed_;
  /// The map, and then with cells of twice the size each time. One is free if all in it are, so no thin wall is lost.
  std::vector<OccupancyGrid> levels_;
  // The map's picture serves until the camera leaves it or zooms.
  Eigen::AlignedBox2d area_;
  double pixel_ = 0;  // m
  Image image_;
};

}  // namespace riskway::render
