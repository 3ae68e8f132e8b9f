#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "planner/model/drives/drives.hpp"
#include "riskmap/math/geometry.hpp"

namespace riskway {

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
  // These take the place of the wheelbase and the steering's limits in a drive that turns on the spot.
  double max_yaw_rate = 90 * degree;
  double max_yaw_acceleration = 180 * degree;
  double mass = 0;    ///< kg; 0 for that of a car or a robot of its size
  double radius = 0;  ///< of a round body, whose length and width must be twice that; 0 for a box

  [[nodiscard]] Shape footprint() const { return radius > 0 ? Shape::circle(radius) : Shape::box(length, width); }
  [[nodiscard]] const DriveTraits& traits() const { return drive_traits[static_cast<std::size_t>(drive)]; }
  [[nodiscard]] bool turns_on_the_spot() const { return traits().turns_on_the_spot; }
  [[nodiscard]] bool moves_sideways() const { return traits().moves_sideways; }
  /// Whether the way that it faces matters neither to where it can go nor to the room that it takes.
  [[nodiscard]] bool is_isotropic() const { return moves_sideways() && radius > 0; }
  /// How far the footprint's centre is ahead of the point that it turns about, which is called its rear axle.
  [[nodiscard]] double centre_offset() const {
    return with_drive(drive, [&](auto model) { return model.centre_offset(*this); });
  }
  /// Of the axle, at full lock.
  [[nodiscard]] double turning_radius() const {
    return with_drive(drive, [&](auto model) { return model.turning_radius(*this); });
  }
  /// About the radius that the footprint sweeps at full lock.
  [[nodiscard]] double turning_room() const { return turning_radius() + length / 2; }
  /// The limits of `VehicleState::steering` and `Control::steering_rate`, for any drive.
  [[nodiscard]] double steering_bound() const {
    return with_drive(drive, [&](auto model) { return model.steering_bound(*this); });
  }
  [[nodiscard]] double steering_rate_bound() const {
    return with_drive(drive, [&](auto model) { return model.steering_rate_bound(*this); });
  }
  /// The steering that follows an arc of `curvature` (1/m) at `speed`.
  [[nodiscard]] double steering_for(double curvature, double speed) const {
    return with_drive(drive, [&](auto model) { return model.steering_for(*this, curvature, speed); });
  }
  /// The largest steering that keeps within the lateral acceleration at `speed`.
  [[nodiscard]] double steering_limit_at(double speed) const {
    return with_drive(drive, [&](auto model) { return model.steering_limit_at(*this, speed); });
  }
  /// The longest way that the rear axle can go in `duration`, starting at `speed`.
  [[nodiscard]] double farthest_travel(double speed, double duration) const;
};

/// The same with the sizes of its round body, and for a drive that moves sideways with one limit for all directions:
/// the top speed, and the lesser of the acceleration and the braking.
Vehicle made_consistent(Vehicle vehicle);

/// The state of a kinematic model. A drive that turns on the spot is steered by its yaw rate, so `steering` holds that.
struct VehicleState {
  Pose pose;                ///< of the footprint's centre
  double speed = 0;         ///< m/s at the rear axle; negative in reverse
  double steering = 0;      ///< rad, or rad/s; positive to the left
  double acceleration = 0;  ///< m/s^2, as last applied
  double side_speed = 0;    ///< m/s to the left; 0 unless the drive moves sideways

  [[nodiscard]] Eigen::Vector2d velocity() const { return pose.rotation() * Eigen::Vector2d(speed, side_speed); }
  [[nodiscard]] double ground_speed() const {
    return side_speed == 0 ? std::abs(speed) : std::hypot(speed, side_speed);
  }
};

/// The model's inputs, which are held for a step.
struct Control {
  double acceleration = 0;       ///< m/s^2
  double steering_rate = 0;      ///< rad/s, or the yaw acceleration in rad/s^2
  double side_acceleration = 0;  ///< m/s^2 to the left, if the drive moves sideways
};

// Outside C++, a control is a list: the acceleration, any side acceleration, and the steering rate.
inline int control_size(const Vehicle& vehicle) { return vehicle.moves_sideways() ? 3 : 2; }
std::vector<double> values_of(const Control& control, const Vehicle& vehicle);
/// From one to three values.
Control control_from(std::span<const double> values);

/// For a drive that moves sideways: the control that takes on a velocity in the world, and a yaw rate, in `duration`,
/// with an acceleration of at most `limit`.
Control control_toward(const VehicleState& state, const Eigen::Vector2d& velocity, double yaw_rate, double duration,
                       double limit);

Eigen::Vector2d rear_axle(const Vehicle& vehicle, const VehicleState& state);
Pose centre_pose(const Vehicle& vehicle, const Eigen::Vector2d& rear_axle, double heading);
double yaw_rate(const Vehicle& vehicle, const VehicleState& state);
double lateral_acceleration(const Vehicle& vehicle, const VehicleState& state);

/// The nearest control that the vehicle can hold for `duration` without leaving its ranges of speed and steering.
Control feasible_control(const Vehicle& vehicle, const VehicleState& state, const Control& wanted, double duration);

/// The state after holding `control` for `duration`, by one Runge-Kutta step. No limit is applied.
VehicleState advance(const Vehicle& vehicle, const VehicleState& state, const Control& control, double duration);

}  // namespace riskway
