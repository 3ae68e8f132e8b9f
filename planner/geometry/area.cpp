#include "planner/geometry/area.hpp"

#include <algorithm>
#include <utility>

#include "riskmap/math/geometry.hpp"

namespace riskway {
namespace {

bool is_near_outline(const Polygon& polygon, const Eigen::Vector2d& point, double tolerance) {
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Eigen::Vector2d side = polygon[(k + 1) % polygon.size()] - polygon[k];
    const double share = std::clamp((point - polygon[k]).dot(side) / std::max(side.squaredNorm(), 1e-18), 0.0, 1.0);
    if ((point - polygon[k] - share * side).norm() <= tolerance) return true;
  }
  return false;
}

}  // namespace

// A ray from a point inside crosses an odd number of sides.
bool polygon_contains(const Polygon& polygon, const Eigen::Vector2d& point) {
  bool inside = false;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Eigen::Vector2d from = polygon[k] - point;
    const Eigen::Vector2d to = polygon[(k + 1) % polygon.size()] - point;
    if ((from.y() > 0) != (to.y() > 0) && (cross(from, to) > 0) == (to.y() > 0)) inside = !inside;
  }
  return inside;
}

Polygon polygon_in_circle(const Eigen::Vector2d& centre, double radius) {
  Polygon circle;
  for (int k = 0; k < 32; ++k) circle.emplace_back(centre + radius * unit_vector(k * pi / 16));
  return circle;
}

Area::Area(std::vector<Polygon> polygons, double tolerance)
    : polygons_(std::move(polygons)),
      tolerance_(tolerance),
      cells_a_side_(std::clamp(static_cast<int>(2 * std::sqrt(polygons_.size())), 1, 256)),
      cells_(cells_a_side_ * cells_a_side_) {
  const Eigen::Vector2d margin = Eigen::Vector2d::Constant(tolerance + 1e-6);
  for (const Polygon& polygon : polygons_) {
    Eigen::AlignedBox2d& box = boxes_.emplace_back();
    for (const Eigen::Vector2d& corner : polygon) box.extend(corner - margin).extend(corner + margin);
    bounds_.extend(box);
  }
  for (int k = 0; k < std::ssize(boxes_); ++k) {
    if (boxes_[k].isEmpty()) continue;
    const Eigen::Array2i first = cell_of(boxes_[k].min());
    const Eigen::Array2i last = cell_of(boxes_[k].max());
    for (int row = first.y(); row <= last.y(); ++row) {
      for (int column = first.x(); column <= last.x(); ++column) cells_[row * cells_a_side_ + column].push_back(k);
    }
  }
}

Eigen::Array2i Area::cell_of(const Eigen::Vector2d& point) const {
  return ((point - bounds_.min()).array() / bounds_.sizes().array() * cells_a_side_).cast<int>().min(cells_a_side_ - 1);
}

bool Area::is_within(const Eigen::Vector2d& point, double reach) const {
  if (!bounds_.contains(point)) return false;
  const Eigen::Array2i cell = cell_of(point);
  return std::ranges::any_of(cells_[cell.y() * cells_a_side_ + cell.x()], [&](int k) {
    return boxes_[k].contains(point) &&
           (polygon_contains(polygons_[k], point) || is_near_outline(polygons_[k], point, reach));
  });
}

bool Area::contains(const Eigen::Vector2d& point) const {
  constexpr double rounding = 0.005;  // m
  constexpr int directions = 8;
  if (is_within(point, std::min(tolerance_, rounding))) return true;
  if (!is_within(point, tolerance_)) return false;
  // Unlike the outer edge, a crack has the area on two opposite sides.
  for (int k = 0; k < directions; ++k) {
    const Eigen::Vector2d across = tolerance_ * unit_vector(k * pi / directions);
    if (is_within(point + across, 0) && is_within(point - across, 0)) return true;
  }
  return false;
}

}  // namespace riskway
