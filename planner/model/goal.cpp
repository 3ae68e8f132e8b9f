#include "planner/model/goal.hpp"

#include <cmath>

#include "planner/geometry/outline.hpp"

namespace riskway {

int Goal::via_passed_after(int passed, const Eigen::Vector2d& from, const Eigen::Vector2d& to) const {
  while (passed < std::ssize(via) && (nearest_on(from, to, via[passed]) - via[passed]).norm() <= radius) ++passed;
  return passed;
}

bool Goal::is_reached(const VehicleState& ego, int via_passed) const {
  return via_passed >= std::ssize(via) && (ego.pose.position - position).norm() <= radius &&
         ego.ground_speed() <= max_speed && heading.turned_toward(ego.pose.heading).holds(ego.pose.heading);
}

}  // namespace riskway
