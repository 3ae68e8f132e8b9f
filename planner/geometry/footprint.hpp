#pragma once

#include <Eigen/Core>
#include <array>
#include <vector>

#include "riskmap/math/geometry.hpp"

namespace riskway {

/// A shape at a place in the world.
struct Footprint {
  Pose pose;
  Shape shape;
};

/// The corners of the shape's inner box, anticlockwise.
std::array<Eigen::Vector2d, 4> corners(const Footprint& footprint);

/// The exact gap between two footprints (m); 0 when they touch or overlap.
double clearance(const Footprint& a, const Footprint& b);

/// Equal disks on a box's long axis that together cover it.
struct DiskCover {
  double radius = 0;
  std::vector<Eigen::Vector2d> centres;  ///< in the box's frame
};

/// Uses enough disks that they stand out from the long sides by at most 12 % of the box's width.
DiskCover cover_with_disks(double length, double width);

}  // namespace riskway
