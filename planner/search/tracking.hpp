#pragma once

#include <algorithm>
#include <cmath>

#include "planner/reference/reference.hpp"

namespace riskway {

inline double look_ahead(const Vehicle& vehicle, double speed) {
  constexpr double preview_time = 1.2;  // s
  return std::max(0.85 * vehicle.length, preview_time * std::abs(speed));
}

/// Tracks a line beside the corridor's path, with the path's curvature fed forward.
struct Tracking {
  const Vehicle& vehicle;
  const Corridor& corridor;
  int gear = 1;   // -1 in reverse
  int along = 1;  // -1 against the corridor's direction

  /// The turn after which it would go at `angle` to the left of the corridor.
  [[nodiscard]] double bearing(const VehicleState& state, const CorridorPlace<double>& place, double angle) const {
    return wrap_angle(place.heading() + (gear * along > 0 ? 0 : pi) + along * angle - state.pose.heading);
  }

  /// The steering that works off a bearing within `ahead`, as pure pursuit does.
  [[nodiscard]] double steering(const VehicleState& state, double bearing, double bend, double ahead) const {
    constexpr double turn_time = 0.6;  // s
    const double limit = vehicle.steering_limit_at(state.speed);
    const double wanted =
        vehicle.turns_on_the_spot()
            ? bend * std::abs(state.speed) + bearing / turn_time
            : vehicle.steering_for(gear * (bend + 2 * std::clamp(bearing, -1.0, 1.0) / ahead), state.speed);
    return std::clamp(wanted, -limit, limit);
  }

  /// The path's curvature over the next moments, in the direction of travel.
  [[nodiscard]] double bend(const VehicleState& state, double station) const {
    constexpr double preview = 0.6;  // s
    return along *
           corridor.curvature_between(station, station + along * (vehicle.width / 4 + preview * std::abs(state.speed)));
  }
};

/// For a vehicle that goes on the way that it faces in `gear`.
inline Tracking tracking_as_it_faces(const Vehicle& vehicle, const Reference& reference, const VehicleState& ego,
                                     int gear) {
  const double error = ego.pose.heading - reference.corridor->pose_at(reference.ego_station).heading;
  return {vehicle, *reference.corridor, gear, gear * std::cos(error) >= 0 ? 1 : -1};
}

}  // namespace riskway
