#pragma once

#include "planner/model/comfort.hpp"
#include "planner/model/single_track.hpp"
#include "planner/objective/smooth.hpp"

namespace riskway {

/// The variables on which a step in the body's frame depends, and comfort apart from the jerk.
template <class T>
struct Motion {
  T speed;
  T steering;
  T acceleration;
  T steering_rate;
};

template <class T>
T lateral_acceleration(const Vehicle& vehicle, const Motion<T>& motion) {
  return motion.speed * yaw_rate_of(vehicle, motion.speed, motion.steering);
}

/// What accelerations (m/s^2), jerks (m/s^3) and steering cost a second. The steep parts protect passengers. They begin
/// well inside the comfort bounds, as a plan that is pressed goes some way up them.
struct Discomfort {
  Discomfort(const Vehicle& ego, double weight)
      : vehicle(ego),
        has_passengers(ego.length >= comfort::least_passenger_vehicle),
        price(weight * (has_passengers ? 1 : unmanned_share)) {}

  /// A vehicle that carries nobody need only move so that others can tell what it is doing.
  double unmanned_share = 0.1;
  Vehicle vehicle;
  bool has_passengers;
  double price;

  template <class T>
  [[nodiscard]] T of_motion(const Motion<T>& motion) const {
    const T yaw_acceleration = with_drive(
        vehicle.drive, [&](auto model) { return model.yaw_acceleration(vehicle, motion.speed, motion.steering_rate); });
    const T lateral_jerk = motion.speed * yaw_acceleration;
    T rate = 0.015 * square(lateral_jerk) + 0.6 * pseudo_huber(lateral_jerk / 6.0) +
             of_steering(motion.steering, motion.steering_rate);
    if (has_passengers) rate += 5.0 * beyond(magnitude(lateral_jerk), 0.45 * comfort::jerk_magnitude);
    return price * rate + of_accelerations(motion.acceleration, lateral_acceleration(vehicle, motion));
  }

  template <class T>
  [[nodiscard]] T of_accelerations(const T& along, const T& lateral) const {
    const T smooth = 0.03 * square(along) + 0.02 * square(lateral);
    if (!has_passengers) return price * smooth;
    return price * (smooth + 12.0 * beyond(along, comfort::brisk_acceleration) +
                    25.0 * beyond(-along, comfort::firm_share * comfort::braking) +
                    10.0 * beyond(magnitude(lateral), comfort::firm_share * comfort::lateral_acceleration));
  }

  /// The same for a drive that moves sideways, whose acceleration costs alike in all directions.
  template <class T>
  [[nodiscard]] T of_sliding(const T& squared_acceleration, const T& steering, const T& steering_rate) const {
    return price * (0.03 * squared_acceleration + of_steering(steering, steering_rate));
  }

  template <class T>
  [[nodiscard]] T of_jerk(const T& jerk) const {
    const T smooth = 0.015 * square(jerk) + 0.6 * pseudo_huber(jerk / 3.0);
    return price * (has_passengers ? smooth + 8.0 * beyond(magnitude(jerk), 0.45 * comfort::jerk) : smooth);
  }

 private:
  template <class T>
  [[nodiscard]] T of_steering(const T& steering, const T& rate) const {
    return 0.02 * (square(steering) + square(rate / vehicle.steering_rate_bound()));
  }

  /// 0 up to `bound`, and linear far beyond it, so that it never stands in the way of an emergency stop.
  template <class T>
  static T beyond(const T& size, double bound) {
    return ramp(size / bound - 1, 0.3);
  }

  template <class T>
  static T magnitude(const T& value) {
    return value_of(value) < 0 ? -value : value;
  }
};

}  // namespace riskway
