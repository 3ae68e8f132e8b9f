#include "sim/world/behaviours/velocity_obstacle.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace riskway {

// Let h(n) be the greatest n · p among the body's points. The obstacle is the union of body / t over 0 < t <= horizon,
// so it is convex, and its tangents are n · v = h(n) / horizon for the unit vectors with h(n) <= 0. The nearest is the
// one that `velocity` violates least. As a function of n, that violation has its minimum where n points from a corner's
// arc to the velocity, at a kink, which is a side's normal, or at an end, which is a leg of the cone with h(n) = 0.
HalfPlane outside_velocity_obstacle(const Footprint& body, const Eigen::Vector2d& velocity, double horizon,
                                    double step) {
  constexpr double rounding = 1e-9;
  const std::array<Eigen::Vector2d, 4> all_corners = corners(body);
  const std::span centres = std::span(all_corners).first(body.shape.is_circle() ? 1 : 4);
  const double radius = body.shape.radius;
  const bool is_inside = clearance(body, {}) == 0;
  const double time = is_inside ? step : horizon;

  HalfPlane best{{1, 0}, std::numeric_limits<double>::infinity()};
  const auto consider = [&](const Eigen::Vector2d& normal) {
    double support = -std::numeric_limits<double>::infinity();
    for (const Eigen::Vector2d& centre : centres) support = std::max(support, normal.dot(centre) + radius);
    const HalfPlane tangent{normal, support / time};
    // Of two that are as near, the first stays, so that both of a pair choose the same.
    if (!normal.isZero() && (is_inside || support <= rounding) &&
        tangent.violation(velocity) < best.violation(velocity) - rounding)
      best = tangent;
  };
  for (const Eigen::Vector2d& centre : is_inside ? centres.first(0) : centres) {
    const double leg = std::sqrt(std::max(0.0, centre.squaredNorm() - radius * radius));
    for (const double side : {-1, 1}) consider((side * leg * turned_left(centre) - radius * centre).normalized());
  }
  // On the cone's axis, the arc would only slow the two down for ever. The first leg has them keep right.
  const bool is_head_on = !is_inside && best.violation(velocity) > 0 &&
                          std::abs(cross(body.pose.position, velocity)) < rounding &&
                          clearance(body, {{horizon * velocity / 2, std::atan2(velocity.y(), velocity.x())},
                                           {horizon * velocity.norm() / 2, 0, 0}}) == 0;
  if (is_head_on) return best;
  for (const Eigen::Vector2d& centre : centres) consider((velocity - centre / time).normalized());
  for (int side = 0; side < 4; ++side) consider(unit_vector(body.pose.heading + side * pi / 2));
  return best;
}

}  // namespace riskway
