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

/// Half the footprint's extent along the direction `angle`.
double half_extent_along(const Footprint& footprint, double angle);

/// The exact gap between two footprints (m); 0 when they touch or overlap.
double clearance(const Footprint& a, const Footprint& b);

/// Equal disks that together stand for a shape.
struct Disks {
  double radius = 0;
  std::vector<Eigen::Vector2d> centres;  ///< in the shape's frame
};

/// A circle is its own disk. A box has two rows of up to 16, whose outline is within 8 % of its width of the box's own.
Disks disks_of(const Shape& shape);

}  // namespace riskway
