#include "sim/world/behaviours/walls.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/outline.hpp"

namespace riskway {

std::vector<NearWall> WalkersWalls::round(const Eigen::Vector2d& point, double range) const {
  std::vector<Edge> edges;
  fixed_.outline().append_near(point, radius_ + range, edges);
  std::vector<NearWall> walls;
  for (const Edge& edge : edges) {
    const Eigen::Vector2d away = point - nearest_on(edge.from, edge.to, point);
    const Eigen::Vector2d span = edge.to - edge.from;
    const bool is_corner = span.dot(point - edge.from) <= 0 || span.dot(point - edge.to) >= 0;
    walls.push_back({away.normalized(), std::max(0.0, away.norm() - edge.radius - radius_), is_corner});
  }
  std::ranges::stable_sort(walls, {}, &NearWall::gap);
  return walls;
}

double WalkersWalls::gap_at(const Eigen::Vector2d& point, double limit) const {
  return fixed_.outline().nearest({{point, 0}, {}}, radius_ + limit).gap - radius_;
}

bool WalkersWalls::is_clear(const Eigen::Vector2d& from, const Eigen::Vector2d& to, double gap) const {
  constexpr double tolerance = 1e-3;  // m, so that one who slides along a wall is clear of it
  const double radius = std::max(radius_ + gap - tolerance, tolerance);
  // In pieces, as the index finds the edges in a circle.
  const int pieces = 1 + static_cast<int>(std::min((to - from).norm() / 2, 50.0));
  const Eigen::Vector2d piece = (to - from) / pieces;
  const double heading = std::atan2(piece.y(), piece.x());
  for (int k = 0; k < pieces; ++k) {
    const Footprint swept{{from + (k + 0.5) * piece, heading}, {piece.norm() / 2, 0, radius}};
    if (fixed_.outline().nearest(swept, tolerance).gap == 0) return false;
  }
  return true;
}

Eigen::Vector2d WalkersWalls::pushed_off(Eigen::Vector2d point) const {
  constexpr int rounds = 4;  // in a corner, one wall pushes toward the other
  for (int k = 0; k < rounds; ++k) {
    std::vector<Edge> edges;
    fixed_.outline().append_near(point, radius_, edges);
    for (const Edge& edge : edges) {
      const Eigen::Vector2d away = point - nearest_on(edge.from, edge.to, point);
      point += std::max(0.0, radius_ + edge.radius - away.norm()) * away.normalized();
    }
  }
  return point;
}

}  // namespace riskway
