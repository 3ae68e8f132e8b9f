#include "planner/pipeline/actuator.hpp"

#include <cmath>

namespace riskway {

void Actuator::send(const Plan& plan, double time, double latency, double period) {
  forget_before(time);
  // A quick answer overtakes a slow one.
  while (commands_.size() > 1 && commands_.back().from > time + latency) commands_.pop_back();
  for (std::size_t k = 0; k <= plan.controls.size() && static_cast<double>(k) * plan.step < period - same_time; ++k)
    commands_.push_back(
        {time + latency + static_cast<double>(k) * plan.step, k < plan.controls.size() ? plan.controls[k] : Control()});
}

Observation Actuator::after_delay(Observation observation, double delay, const Vehicle& vehicle, const Goal& goal) {
  constexpr double finest_step = 0.01;  // s
  if (delay > 0) observation.ego_when_seen = observation.ego;
  play(observation.time, observation.time + delay, [&](const Control& control, double from, double to) {
    const Eigen::Vector2d before = observation.ego.pose.position;
    const int steps = static_cast<int>(std::ceil((to - from) / finest_step));
    const double step = (to - from) / steps;
    for (int k = 0; k < steps; ++k)
      observation.ego =
          advance(vehicle, observation.ego, feasible_control(vehicle, observation.ego, control, step), step);
    observation.via_passed = goal.via_passed_after(observation.via_passed, before, observation.ego.pose.position);
  });
  observation.time += delay;
  return observation;
}

}  // namespace riskway
