#include "planner/model/vehicle.hpp"

#include <algorithm>
#include <cmath>

#include "planner/model/single_track.hpp"

namespace riskway {

double Vehicle::steering_limit_at(double speed) const {
  if (is_differential()) return std::min(max_yaw_rate, max_lateral_acceleration / std::max(std::abs(speed), 1e-9));
  return std::min(max_steering, std::atan2(max_lateral_acceleration * wheelbase, speed * speed));
}

double Vehicle::farthest_travel(double speed, double duration) const {
  const double top_speed = std::max({max_speed, max_reverse_speed, std::abs(speed)});
  const double rate = max_reverse_speed > 0 ? std::max(max_acceleration, max_braking) : max_acceleration;
  const double speeding_up = std::min(duration, (top_speed - std::abs(speed)) / rate);
  return std::abs(speed) * duration + rate * speeding_up * (duration - speeding_up / 2);
}

Eigen::Vector2d rear_axle(const Vehicle& vehicle, const VehicleState& state) {
  return state.pose.position - vehicle.centre_offset() * unit_vector(state.pose.heading);
}

Pose centre_pose(const Vehicle& vehicle, const Eigen::Vector2d& rear_axle, double heading) {
  return {rear_axle + vehicle.centre_offset() * unit_vector(heading), heading};
}

double yaw_rate(const Vehicle& vehicle, const VehicleState& state) {
  return yaw_rate_of(vehicle, state.speed, state.steering);
}

double lateral_acceleration(const Vehicle& vehicle, const VehicleState& state) {
  return state.speed * yaw_rate(vehicle, state);
}

Control feasible_control(const Vehicle& vehicle, const VehicleState& state, const Control& wanted, double duration) {
  const double acceleration = std::clamp(wanted.acceleration, (-vehicle.max_reverse_speed - state.speed) / duration,
                                         (vehicle.max_speed - state.speed) / duration);
  const double steering_rate = std::clamp(wanted.steering_rate, (-vehicle.steering_bound() - state.steering) / duration,
                                          (vehicle.steering_bound() - state.steering) / duration);
  return {std::clamp(acceleration, -vehicle.max_braking, vehicle.max_acceleration),
          std::clamp(steering_rate, -vehicle.steering_rate_bound(), vehicle.steering_rate_bound())};
}

VehicleState advance(const Vehicle& vehicle, const VehicleState& state, const Control& control, double duration) {
  const auto step = single_track_step(vehicle, state.pose.heading, state.speed, state.steering, control.acceleration,
                                      control.steering_rate, duration);
  const Eigen::Vector2d axle = rear_axle(vehicle, state) + Eigen::Vector2d(step.x, step.y);
  return {centre_pose(vehicle, axle, state.pose.heading + step.turn), state.speed + duration * control.acceleration,
          state.steering + duration * control.steering_rate, control.acceleration};
}

}  // namespace riskway
