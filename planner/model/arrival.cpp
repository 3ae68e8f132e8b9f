#include "planner/model/arrival.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {

VehicleState planned_state(const Plan& plan, const Vehicle& vehicle, double time) {
  const auto k = std::min(static_cast<std::size_t>(time / plan.step + 1e-9), plan.controls.size() - 1);
  return advance(vehicle, plan.states[k], plan.controls[k], time - static_cast<double>(k) * plan.step);
}

double time_to_goal(const Plan& plan, const Task& task, double now, double limit, int via_passed) {
  const Goal& goal = task.goal;
  if (!goal.windows.empty()) {
    const double first = std::floor(now / goal.time_step + 1e-6) + 1;
    for (int k = 0; (first + k) * goal.time_step - now < limit; ++k) {
      const double time = (first + k) * goal.time_step;
      const VehicleState state = planned_state(plan, task.vehicle, time - now);
      const auto holds = [&](const GoalWindow& window) { return window.holds(time, state); };
      if (std::ranges::any_of(goal.windows, holds)) return time - now;
    }
    return limit;
  }
  double top_speed = 1e-3;
  for (const VehicleState& state : plan.states) top_speed = std::max(top_speed, state.ground_speed());
  for (double time = 0; time < limit;) {
    const VehicleState state = planned_state(plan, task.vehicle, time);
    via_passed = goal.via_passed_after(via_passed, state.pose.position, state.pose.position);
    if (goal.is_reached(state, via_passed)) return time;
    const Eigen::Vector2d& next = via_passed < std::ssize(goal.via) ? goal.via[via_passed] : goal.position;
    const double gap = (state.pose.position - next).norm() - goal.radius;
    time += std::max(0.01, gap / (1.5 * top_speed));
  }
  return limit;
}

}  // namespace riskway
