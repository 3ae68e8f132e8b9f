#include "planner/model/vehicle.hpp"

#include <algorithm>
#include <cmath>

#include "planner/model/single_track.hpp"

namespace riskway {

namespace {

Eigen::Vector2d shortened(const Eigen::Vector2d& vector, double length) {
  return vector.norm() > length ? Eigen::Vector2d(vector * (length / vector.norm())) : vector;
}

/// The body turns during the step, so the acceleration is taken to act as it does halfway.
Eigen::Vector2d feasible_acceleration(const Vehicle& vehicle, const VehicleState& state, const Control& control,
                                      double duration) {
  const double turn = duration * (state.steering / 2 + duration * control.steering_rate / 6);
  const Eigen::Vector2d velocity = Pose{{0, 0}, turn}.to_local({state.speed, state.side_speed});
  const double limit = std::min(vehicle.max_acceleration, vehicle.max_braking);
  Eigen::Vector2d wanted = shortened({control.acceleration, control.side_acceleration}, limit);
  const Eigen::Vector2d end = velocity + duration * wanted;
  if (end.norm() <= vehicle.max_speed) return wanted;
  return shortened((shortened(end, vehicle.max_speed) - velocity) / duration, limit);
}

VehicleState advance_sideways(const VehicleState& state, const Control& control, double duration) {
  const auto [way, gain, turn] = HolonomicDrive::step(state.pose.heading, state.steering, control.acceleration,
                                                      control.side_acceleration, control.steering_rate, duration);
  const Pose pose{state.pose.position + duration * state.velocity() + Eigen::Vector2d(way[0], way[1]),
                  state.pose.heading + turn};
  const Eigen::Vector2d velocity = pose.rotation().transpose() * (state.velocity() + Eigen::Vector2d(gain[0], gain[1]));
  return {pose, velocity.x(), state.steering + duration * control.steering_rate, control.acceleration, velocity.y()};
}

}  // namespace

Vehicle made_consistent(Vehicle vehicle) {
  if (vehicle.radius > 0) vehicle.length = vehicle.width = 2 * vehicle.radius;
  if (!vehicle.moves_sideways()) return vehicle;
  vehicle.max_acceleration = vehicle.max_braking = std::min(vehicle.max_acceleration, vehicle.max_braking);
  vehicle.max_lateral_acceleration = vehicle.max_acceleration;
  vehicle.max_reverse_speed = vehicle.max_speed;
  return vehicle;
}

std::vector<double> values_of(const Control& control, const Vehicle& vehicle) {
  if (vehicle.moves_sideways()) return {control.acceleration, control.side_acceleration, control.steering_rate};
  return {control.acceleration, control.steering_rate};
}

Control control_from(std::span<const double> values) {
  return {values.front(), values.size() > 1 ? values.back() : 0, values.size() > 2 ? values[1] : 0};
}

Control control_toward(const VehicleState& state, const Eigen::Vector2d& velocity, double yaw_rate, double duration,
                       double limit) {
  const Eigen::Vector2d change = state.pose.rotation().transpose() * (velocity - state.velocity());
  const Eigen::Vector2d acceleration = shortened(change / duration, limit);
  return {acceleration.x(), (yaw_rate - state.steering) / duration, acceleration.y()};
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
  const Control rolling{std::clamp(acceleration, -vehicle.max_braking, vehicle.max_acceleration),
                        std::clamp(steering_rate, -vehicle.steering_rate_bound(), vehicle.steering_rate_bound())};
  if (!vehicle.moves_sideways()) return rolling;
  const Eigen::Vector2d sliding = feasible_acceleration(
      vehicle, state, {wanted.acceleration, rolling.steering_rate, wanted.side_acceleration}, duration);
  return {sliding.x(), rolling.steering_rate, sliding.y()};
}

VehicleState advance(const Vehicle& vehicle, const VehicleState& state, const Control& control, double duration) {
  if (vehicle.moves_sideways()) return advance_sideways(state, control, duration);
  const auto step = single_track_step(vehicle, state.pose.heading, state.speed, state.steering, control.acceleration,
                                      control.steering_rate, duration);
  const Eigen::Vector2d axle = rear_axle(vehicle, state) + Eigen::Vector2d(step.x, step.y);
  return {centre_pose(vehicle, axle, state.pose.heading + step.turn), state.speed + duration * control.acceleration,
          state.steering + duration * control.steering_rate, control.acceleration};
}

}  // namespace riskway
