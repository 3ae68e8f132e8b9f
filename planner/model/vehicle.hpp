#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <string_view>

#include "riskmap/math/geometry.hpp"

namespace riskway {

/// A differential drive turns on the spot, about its centre.
enum class Drive : std::uint8_t { steered, differential };
inline constexpr std::array<std::string_view, 2> drive_names{"steered", "differential"};

/// Size and limits of the ego, in SI units. The defaults are CommonRoad's vehicle 2, driven as a person would.
struct Vehicle {
  double length = 4.508;
  double width = 1.61;
  double wheelbase = 2.579;
  double max_speed = 40;
  double max_reverse_speed = 0;
  double max_acceleration = 3;
  double max_braking = 8;
  double max_lateral_acceleration = 4.8;
  double max_steering = 61 * degree;
  double max_steering_rate = 22.9 * degree;
  double rear_share = 1.422717 / 2.579;  ///< of the wheelbase, from the rear axle to the footprint's centre
  Drive drive = Drive::steered;
  // These take the place of the wheelbase and the steering's limits in a differential drive.
  double max_yaw_rate = 90 * degree;
  double max_yaw_acceleration = 180 * degree;
  double mass = 0;  ///< kg; 0 for that of a car or a robot of its size

  [[nodiscard]] Shape footprint() const { return Shape::box(length, width); }
  [[nodiscard]] bool is_differential() const { return drive == Drive::differential; }
  /// How far the footprint's centre is ahead of the rear axle, or of a differential drive's only one.
  [[nodiscard]] double centre_offset() const { return is_differential() ? 0 : wheelbase * rear_share; }
  /// Of the axle, at full lock.
  [[nodiscard]] double turning_radius() const { return is_differential() ? 0 : wheelbase / std::tan(max_steering); }
  /// About the radius that the footprint sweeps at full lock.
  [[nodiscard]] double turning_room() const { return turning_radius() + length / 2; }
  /// The limits of `VehicleState::steering` and `Control::steering_rate`, for either drive.
  [[nodiscard]] double steering_bound() const { return is_differential() ? max_yaw_rate : max_steering; }
  [[nodiscard]] double steering_rate_bound() const {
    return is_differential() ? max_yaw_acceleration : max_steering_rate;
  }
  /// The steering that follows an arc of `curvature` (1/m) at `speed`.
  [[nodiscard]] double steering_for(double curvature, double speed) const {
    return is_differential() ? curvature * speed : std::atan(curvature * wheelbase);
  }
  /// The largest steering that keeps within the lateral acceleration at `speed`.
  [[nodiscard]] double steering_limit_at(double speed) const;
  /// The longest way that the rear axle can go in `duration`, starting at `speed`.
  [[nodiscard]] double farthest_travel(double speed, double duration) const;
};

/// The state of the kinematic single-track model. The rear axle moves along the heading, which turns at
/// speed * tan(steering) / wheelbase. A differential drive is steered by its yaw rate, so `steering` holds that.
struct VehicleState {
  Pose pose;                ///< of the footprint's centre
  double speed = 0;         ///< m/s at the rear axle; negative in reverse
  double steering = 0;      ///< rad, or rad/s of a differential drive; positive to the left
  double acceleration = 0;  ///< m/s^2, as last applied
};

/// The model's inputs, which are held for a step.
struct Control {
  double acceleration = 0;   ///< m/s^2
  double steering_rate = 0;  ///< rad/s, or a differential drive's yaw acceleration in rad/s^2
};

Eigen::Vector2d rear_axle(const Vehicle& vehicle, const VehicleState& state);
Pose centre_pose(const Vehicle& vehicle, const Eigen::Vector2d& rear_axle, double heading);
double yaw_rate(const Vehicle& vehicle, const VehicleState& state);
double lateral_acceleration(const Vehicle& vehicle, const VehicleState& state);

/// The nearest control that the vehicle can hold for `duration` without leaving its ranges of speed and steering.
Control feasible_control(const Vehicle& vehicle, const VehicleState& state, const Control& wanted, double duration);

/// The state after holding `control` for `duration`, by one Runge-Kutta step. No limit is applied.
VehicleState advance(const Vehicle& vehicle, const VehicleState& state, const Control& control, double duration);

}  // namespace riskway
