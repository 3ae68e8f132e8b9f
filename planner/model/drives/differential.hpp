#pragma once

#include <algorithm>
#include <cmath>

#include "planner/model/drives/drive_traits.hpp"

namespace riskway {

/// It moves along its heading, and is steered by its yaw rate.
struct DifferentialDrive {
  static constexpr DriveTraits traits{
      .name = "differential", .turns_on_the_spot = true, .steering = "yaw rate", .steering_rate = "yaw acceleration"};

  template <class T>
  static T yaw_rate(const auto& /*vehicle*/, const T& /*speed*/, const T& steering) {
    return steering;
  }
  template <class T>
  static T yaw_acceleration(const auto& /*vehicle*/, const T& /*speed*/, const T& steering_rate) {
    return steering_rate;
  }

  static double centre_offset(const auto& /*vehicle*/) { return 0; }
  static double turning_radius(const auto& /*vehicle*/) { return 0; }
  static double steering_bound(const auto& vehicle) { return vehicle.max_yaw_rate; }
  static double steering_rate_bound(const auto& vehicle) { return vehicle.max_yaw_acceleration; }
  static double steering_for(const auto& /*vehicle*/, double curvature, double speed) { return curvature * speed; }
  static double steering_limit_at(const auto& vehicle, double speed) {
    return std::min(vehicle.max_yaw_rate, vehicle.max_lateral_acceleration / std::max(std::abs(speed), 1e-9));
  }
};

}  // namespace riskway
