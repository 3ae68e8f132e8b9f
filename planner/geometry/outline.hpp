#pragma once

#include <Eigen/Geometry>
#include <algorithm>
#include <span>
#include <vector>

#include "planner/geometry/box_index.hpp"
#include "planner/geometry/footprint.hpp"

namespace riskway {

/// All points within `radius` of a line segment: a side of a polygon, or a disk if the two ends are the same.
struct Edge {
  Eigen::Vector2d from;
  Eigen::Vector2d to;
  double radius = 0;
  int owner = 0;  ///< the index of what it bounds
};

/// The least gap between a footprint and the edges (m), or `limit` if that is less; 0 when they touch or overlap.
double clearance(const Footprint& footprint, std::span<const Edge> edges, double limit);
/// The same for a shape whose x axis is the unit vector `axis`.
double clearance(const Shape& shape, const Eigen::Vector2d& centre, const Eigen::Vector2d& axis,
                 std::span<const Edge> edges, double limit);

/// Appends the edges that bound a footprint.
void append_edges(const Footprint& footprint, int owner, std::vector<Edge>& edges);

/// The edges of things that stand, with an index. It knows their boundaries, and not what is inside them.
class Outline {
 public:
  explicit Outline(std::vector<Edge> edges = {});

  [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }
  [[nodiscard]] const Eigen::AlignedBox2d& bounds() const { return bounds_; }

  /// Appends every edge within `radius` of `point`, and maybe others.
  void append_near(const Eigen::Vector2d& point, double radius, std::vector<Edge>& found) const;

  struct Nearest {
    double gap = 0;  ///< m; the limit if nothing is nearer
    int owner = -1;  ///< then -1
  };
  /// Its cost grows with the number of edges within `limit`.
  [[nodiscard]] Nearest nearest(const Footprint& footprint, double limit) const;

 private:
  std::vector<Edge> edges_;
  Eigen::AlignedBox2d bounds_;
  BoxIndex index_;
};

/// The point of a segment that is nearest to `point`.
inline Eigen::Vector2d nearest_on(const Eigen::Vector2d& from, const Eigen::Vector2d& to,
                                  const Eigen::Vector2d& point) {
  const Eigen::Vector2d span = to - from;
  return from + std::clamp((point - from).dot(span) / std::max(span.squaredNorm(), 1e-18), 0.0, 1.0) * span;
}

}  // namespace riskway
