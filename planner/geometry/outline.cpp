#include "planner/geometry/outline.hpp"

#include <cmath>
#include <utility>

#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

std::vector<Eigen::AlignedBox2d> boxes_of(std::span<const Edge> edges) {
  std::vector<Eigen::AlignedBox2d> boxes;
  boxes.reserve(edges.size());
  for (const Edge& edge : edges) {
    boxes.emplace_back(edge.from.cwiseMin(edge.to).array() - edge.radius,
                       edge.from.cwiseMax(edge.to).array() + edge.radius);
  }
  return boxes;
}

/// The distance from a segment to the box of half sizes `half` round the origin, or `limit` if that is less.
double distance_to_box(const Eigen::Vector2d& from, const Eigen::Vector2d& to, const Eigen::Vector2d& half,
                       double limit) {
  const double beyond_sides = (from.cwiseMin(to).cwiseMax(-from.cwiseMax(to)) - half).maxCoeff();
  if (beyond_sides >= limit) return limit;
  const Eigen::Vector2d normal = turned_left(to - from);
  const double beyond_line = std::abs(normal.dot(from)) - normal.cwiseAbs().dot(half);  // times the segment's length
  if (beyond_sides <= 0 && beyond_line <= 0) return 0;
  if (beyond_line > 0 && square(beyond_line) >= square(limit) * normal.squaredNorm()) return limit;
  // The corner that is nearest to the segment's line is the nearest point if it is abreast of the segment.
  const Eigen::Vector2d corner = half.cwiseProduct((normal * normal.dot(from)).cwiseSign());
  const double along = (corner - from).dot(to - from);
  if (beyond_line > 0 && along >= 0 && along <= normal.squaredNorm()) return beyond_line / normal.norm();
  // They are apart, so an end of the one or a corner of the other is a nearest point.
  double least =
      std::min((from.cwiseAbs() - half).cwiseMax(0).squaredNorm(), (to.cwiseAbs() - half).cwiseMax(0).squaredNorm());
  for (const double x : {-half.x(), half.x()}) {
    for (const double y : {-half.y(), half.y()}) {
      least = std::min(least, (nearest_on(from, to, {x, y}) - Eigen::Vector2d(x, y)).squaredNorm());
    }
  }
  return std::min(limit, std::sqrt(least));
}

}  // namespace

double clearance(const Footprint& footprint, std::span<const Edge> edges, double limit) {
  return clearance(footprint.shape, footprint.pose.position, unit_vector(footprint.pose.heading), edges, limit);
}

double clearance(const Shape& shape, const Eigen::Vector2d& centre, const Eigen::Vector2d& axis,
                 std::span<const Edge> edges, double limit) {
  const auto to_local = [&](const Eigen::Vector2d& point) {
    return Eigen::Vector2d(axis.dot(point - centre), cross(axis, point - centre));
  };
  for (const Edge& edge : edges) {
    const double radii = edge.radius + shape.radius;
    const double distance =
        distance_to_box(to_local(edge.from), to_local(edge.to), {shape.half_length, shape.half_width}, limit + radii);
    if (distance <= radii) return 0;
    if (distance < limit + radii) limit = distance - radii;
  }
  return limit;
}

void append_edges(const Footprint& footprint, int owner, std::vector<Edge>& edges) {
  const std::array<Eigen::Vector2d, 4> points = corners(footprint);
  for (int k = 0; k < (footprint.shape.is_circle() ? 1 : 4); ++k) {
    edges.push_back({points[k], points[(k + 1) % 4], footprint.shape.radius, owner});
  }
}

Outline::Outline(std::vector<Edge> edges) : edges_(std::move(edges)), index_(boxes_of(edges_)) {
  for (const Eigen::AlignedBox2d& box : boxes_of(edges_)) bounds_.extend(box);
}

void Outline::append_near(const Eigen::Vector2d& point, double radius, std::vector<Edge>& found) const {
  if (edges_.empty()) return;
  for (const int k : index_.near(point, radius)) found.push_back(edges_[k]);
}

Outline::Nearest Outline::nearest(const Footprint& footprint, double limit) const {
  Nearest result{limit, -1};
  if (edges_.empty()) return result;
  for (const int k : index_.near(footprint.pose.position, footprint.shape.reach() + limit)) {
    const double gap = clearance(footprint, std::span(&edges_[k], 1), result.gap);
    if (gap < result.gap) result = {gap, edges_[k].owner};
  }
  return result;
}

}  // namespace riskway
