#include "planner/model/driving_style.hpp"

#include <algorithm>
#include <cmath>

#include "planner/model/comfort.hpp"

namespace riskway {

DrivingStyle::DrivingStyle(const Task& task, const PlannerSettings& settings)
    : least_gap(std::max(settings.avoidance.margin / 2, 0.005)),
      gap_at_rest(0.4 * task.vehicle.width + settings.avoidance.margin),
      gap_time(2 * settings.avoidance.margin_time),
      stopping_gap(task.vehicle.length / 2 + settings.avoidance.margin),
      pull_out_gap(std::max(stopping_gap, std::sqrt(3 * task.vehicle.width * task.vehicle.turning_room()))),
      edge_reach(task.vehicle.length / 3),
      lateral_acceleration(0.55 * std::min(task.vehicle.max_lateral_acceleration, comfort::lateral_acceleration)),
      yaw_rate(task.vehicle.turns_on_the_spot() ? 0.8 * task.vehicle.max_yaw_rate
                                                : std::numeric_limits<double>::infinity()),
      acceleration(std::min(task.vehicle.max_acceleration, comfort::brisk_acceleration)),
      bend_braking(std::min(1.5, task.vehicle.max_braking / 2)),
      stop_braking(std::min(comfort::braking, task.vehicle.max_braking) / 2),
      firm_braking(comfort::firm_share * std::min(comfort::braking, task.vehicle.max_braking)),
      turning_radius(task.vehicle.turns_on_the_spot() ? task.vehicle.width : task.vehicle.turning_radius() / 0.87),
      walking_pace(std::min(0.3, task.cruise_speed / 6)),
      // Steering from lock to lock may all be done at a standstill.
      patience(1.5 + 2 * task.vehicle.steering_bound() / task.vehicle.steering_rate_bound()) {}

}  // namespace riskway
