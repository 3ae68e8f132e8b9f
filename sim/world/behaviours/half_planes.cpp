#include "sim/world/behaviours/half_planes.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "riskmap/math/geometry.hpp"

namespace riskway {
namespace {

constexpr double velocity_rounding = 1e-9;  // m/s

/// The same on the boundary of `plane`, which is foot + t along.
std::optional<Eigen::Vector2d> nearest_on_boundary(const Eigen::Vector2d& wanted, double top_speed,
                                                   const HalfPlane& plane, std::span<const HalfPlane> others) {
  if (std::abs(plane.offset) > top_speed) return std::nullopt;
  const Eigen::Vector2d foot = plane.offset * plane.normal;
  const Eigen::Vector2d along = turned_left(plane.normal);
  double high = std::sqrt((top_speed - plane.offset) * (top_speed + plane.offset));
  double low = -high;
  for (const HalfPlane& other : others) {
    // It asks for t slope >= needed.
    const double slope = other.normal.dot(along);
    const double needed = other.violation(foot) - velocity_rounding / 2;
    if (slope > 0) low = std::max(low, needed / slope);
    if (slope < 0) high = std::min(high, needed / slope);
    if (low > high || (slope == 0 && needed > 0)) return std::nullopt;
  }
  return foot + std::clamp(wanted.dot(along), low, high) * along;
}

/// The problem is convex, so if one more half-plane cuts off the best velocity so far, the new one is on its boundary.
std::optional<Eigen::Vector2d> nearest_in_all(const Eigen::Vector2d& wanted, double top_speed,
                                              std::span<const HalfPlane> planes) {
  std::optional<Eigen::Vector2d> best = std::min(wanted.norm(), top_speed) * wanted.normalized();
  for (std::size_t k = 0; best && k < planes.size(); ++k) {
    if (planes[k].violation(*best) > velocity_rounding)
      best = nearest_on_boundary(wanted, top_speed, planes[k], planes.first(k));
  }
  return best;
}

}  // namespace

Eigen::Vector2d nearest_permitted(const Eigen::Vector2d& wanted, double top_speed, std::span<const HalfPlane> hard,
                                  std::span<const HalfPlane> soft) {
  std::vector<HalfPlane> planes(hard.begin(), hard.end());
  const auto solve = [&](double slack) {
    planes.resize(hard.size());
    for (const auto& [normal, offset] : soft) planes.push_back({normal, offset - slack});
    return nearest_in_all(wanted, top_speed, planes);
  };
  if (const std::optional<Eigen::Vector2d> velocity = solve(0)) return *velocity;
  // Bisection on the slack, from one that permits standing still.
  constexpr int halvings = 24;
  Eigen::Vector2d best = Eigen::Vector2d::Zero();
  double too_little = 0;
  double enough = 0;
  for (const HalfPlane& plane : soft) enough = std::max(enough, plane.offset);
  for (int k = 0; k < halvings; ++k) {
    const double slack = (too_little + enough) / 2;
    const std::optional<Eigen::Vector2d> velocity = solve(slack);
    (velocity ? enough : too_little) = slack;
    best = velocity.value_or(best);
  }
  return best;
}

}  // namespace riskway
