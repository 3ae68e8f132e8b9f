#pragma once

#include <algorithm>
#include <cmath>

#include "planner/model/drives/drive_traits.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

/// The kinematic single-track model. `vehicle` is a `Vehicle`, and `T` is double or a jet.
struct SteeredDrive {
  static constexpr DriveTraits traits{
      .name = "steered", .steering = "steering angle", .steering_rate = "steering rate"};

  template <class T>
  static T yaw_rate(const auto& vehicle, const T& speed, const T& steering) {
    return speed * tangent(steering) / vehicle.wheelbase;
  }
  /// At a steady speed, and for small angles.
  template <class T>
  static T yaw_acceleration(const auto& vehicle, const T& speed, const T& steering_rate) {
    return speed * steering_rate / vehicle.wheelbase;
  }

  static double centre_offset(const auto& vehicle) { return vehicle.wheelbase * vehicle.rear_share; }
  static double turning_radius(const auto& vehicle) { return vehicle.wheelbase / std::tan(vehicle.max_steering); }
  static double steering_bound(const auto& vehicle) { return vehicle.max_steering; }
  static double steering_rate_bound(const auto& vehicle) { return vehicle.max_steering_rate; }
  static double steering_for(const auto& vehicle, double curvature, double /*speed*/) {
    return std::atan(curvature * vehicle.wheelbase);
  }
  static double steering_limit_at(const auto& vehicle, double speed) {
    return std::min(vehicle.max_steering,
                    std::atan2(vehicle.max_lateral_acceleration * vehicle.wheelbase, speed * speed));
  }
};

}  // namespace riskway
