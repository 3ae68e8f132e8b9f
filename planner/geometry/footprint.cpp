#include "planner/geometry/footprint.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace riskway {
namespace {

struct CornerView {
  double nearest;  ///< distance from the box to the nearest of the other's corners
  bool separated;  ///< whether one of the box's sides has all those corners beyond it
};

CornerView view_corners(const Footprint& box, const Footprint& other) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Eigen::Array2d half(box.shape.half_length, box.shape.half_width);
  const Pose relative{box.pose.to_local(other.pose.position), other.pose.heading - box.pose.heading};
  Eigen::Array2d lowest(infinity, infinity);
  Eigen::Array2d highest = -lowest;
  double nearest = infinity;
  for (const Eigen::Vector2d& corner : corners({relative, other.shape})) {
    lowest = lowest.min(corner.array());
    highest = highest.max(corner.array());
    nearest = std::min(nearest, (corner.array().abs() - half).max(0).matrix().norm());
  }
  return {nearest, (lowest > half).any() || (highest < -half).any()};
}

}  // namespace

std::array<Eigen::Vector2d, 4> corners(const Footprint& footprint) {
  const Eigen::Vector2d axis = unit_vector(footprint.pose.heading);
  const Eigen::Vector2d ahead = footprint.shape.half_length * axis;
  const Eigen::Vector2d left = footprint.shape.half_width * turned_left(axis);
  const Eigen::Vector2d& centre = footprint.pose.position;
  return {centre + ahead + left, centre - ahead + left, centre - ahead - left, centre + ahead - left};
}

// Two boxes are apart only if a side of one separates them, and then a corner of one is a nearest point.
double half_extent_along(const Footprint& footprint, double angle) {
  const Eigen::Vector2d local = unit_vector(angle - footprint.pose.heading).cwiseAbs();
  return local.x() * footprint.shape.half_length + local.y() * footprint.shape.half_width + footprint.shape.radius;
}

double clearance(const Footprint& a, const Footprint& b) {
  const CornerView from_a = view_corners(a, b);
  const CornerView from_b = view_corners(b, a);
  if (!from_a.separated && !from_b.separated) return 0;
  return std::max(0.0, std::min(from_a.nearest, from_b.nearest) - a.shape.radius - b.shape.radius);
}

// The disks stand out from the sides a little, so that they cut less off the corners.
Disks disks_of(const Shape& shape) {
  if (shape.is_circle()) return {shape.radius, {{0, 0}}};
  const double short_side = std::min(shape.length(), shape.width());
  const double radius = 0.3 * short_side;
  const double across = 0.53 * short_side - radius;
  const double along = across + std::abs(shape.length() - shape.width()) / 2;
  const int count = 2 * std::min(8, static_cast<int>(std::ceil(2 * along / short_side + 0.5)));
  Disks disks{radius, {}};
  for (int k = 0; k < count; ++k) {
    for (const double side : {across, -across}) {
      const Eigen::Vector2d centre(along * (2.0 * k / (count - 1) - 1), side);
      disks.centres.push_back(shape.length() >= shape.width() ? centre : centre.reverse().eval());
    }
  }
  return disks;
}

}  // namespace riskway
