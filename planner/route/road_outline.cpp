#include "planner/route/road_outline.hpp"

#include <algorithm>
#include <cmath>

#include "planner/map/road_patch.hpp"

namespace riskway {
namespace {

/// The sides of the pieces that make up a band. Many lie partly inside another piece.
std::vector<Edge> sides_of_band(const Route& route, double extension) {
  constexpr double longest_arc = 10 * degree;
  std::vector<Eigen::Vector2d> points = route.centerline;
  points.front() += extension * (points[0] - points[1]).normalized();
  points.back() += extension * (points.back() - points[points.size() - 2]).normalized();
  std::vector<Edge> sides;
  for (std::size_t k = 0; k + 1 < points.size(); ++k) {
    const Eigen::Vector2d normal = turned_left(points[k + 1] - points[k]).normalized();
    for (const double offset : {route.left, -route.right}) {
      sides.push_back({points[k] + offset * normal, points[k + 1] + offset * normal});
    }
    if (k == 0) continue;
    const Eigen::Vector2d before = turned_left(points[k] - points[k - 1]).normalized();
    const double turn = std::atan2(cross(before, normal), before.dot(normal));
    const int chords = static_cast<int>(std::ceil(std::abs(turn) / longest_arc));
    const auto on_arc = [&](int chord) {
      return Pose{points[k], turn * chord / chords}.to_world((turn > 0 ? -route.right : route.left) * before);
    };
    for (int chord = 0; chord < chords; ++chord) sides.push_back({on_arc(chord), on_arc(chord + 1)});
  }
  return sides;
}

std::vector<Edge> sides_of_area(const Area& area) {
  std::vector<Edge> sides;
  for (const Polygon& polygon : area.polygons()) {
    for (std::size_t k = 0; k < polygon.size(); ++k) sides.push_back({polygon[k], polygon[(k + 1) % polygon.size()]});
  }
  return sides;
}

/// Appends the stretches of a side at whose points `holds` does.
template <class Test>
void append_stretches(const Edge& side, double step, const Test& holds, std::vector<Edge>& edges) {
  const int steps = static_cast<int>(std::ceil((side.to - side.from).norm() / step));
  const auto point = [&](double k) -> Eigen::Vector2d { return side.from + k / steps * (side.to - side.from); };
  bool held = false;
  for (int k = 0; k <= steps; ++k) {
    if (holds(point(k)) == held) continue;
    double change = k;
    for (double half = 0.5; k > 0 && half > 0.01; half /= 2) change -= holds(point(change - half)) == held ? 0 : half;
    held = !held;
    if (held) edges.push_back({point(change), side.to});
    if (!held) edges.back().to = point(change);
  }
}

}  // namespace

Outline road_outline(const Route& route, const Eigen::Vector2d& centre, double radius) {
  const double width = route.left + route.right;
  const double probe = route.area() != nullptr ? 1.5 * route.area()->tolerance() : 0.01 * width;
  const double farthest_end =
      std::max((route.centerline.front() - centre).norm(), (route.centerline.back() - centre).norm());
  const BoxIndex segments = index_segments(route);
  std::vector<Edge> edges;
  for (const Edge& side :
       route.area() != nullptr ? sides_of_area(*route.area()) : sides_of_band(route, farthest_end + radius)) {
    if (side.from == side.to || (nearest_on(side.from, side.to, centre) - centre).norm() > radius) continue;
    const Eigen::Vector2d across = probe * turned_left(side.to - side.from).normalized();
    const auto is_on_edge = [&](const Eigen::Vector2d& point) {
      if ((point - centre).norm() > radius) return false;
      const RoadPatch patch(route, point, probe, &segments);
      return !patch.contains(point + across) || !patch.contains(point - across);
    };
    append_stretches(side, width / 16, is_on_edge, edges);
  }
  constexpr int posts = 32;
  for (int k = 0; k < posts; ++k) {
    edges.push_back(
        {centre + radius * unit_vector(2 * pi * k / posts), centre + radius * unit_vector(2 * pi * (k + 1) / posts)});
  }
  return Outline(std::move(edges));
}

}  // namespace riskway
