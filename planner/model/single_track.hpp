#pragma once

#include <array>

#include "planner/model/vehicle.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

/// How far the rear axle moves (m) and the vehicle turns (rad) in one step.
template <class T>
struct SingleTrackStep {
  T x;
  T y;
  T turn;
};

template <class T>
T yaw_rate_of(const Vehicle& vehicle, const T& speed, const T& steering) {
  return with_drive(vehicle.drive, [&](auto model) { return model.yaw_rate(vehicle, speed, steering); });
}

/// One classical Runge-Kutta step of the vehicle's kinematic model, on doubles or jets. Speed and steering are
/// linear in time, so the yaw rate is needed at only three times.
template <class T>
SingleTrackStep<T> single_track_step(const Vehicle& vehicle, const T& heading, const T& speed, const T& steering,
                                     const T& acceleration, const T& steering_rate, double duration) {
  const double half = duration / 2;
  const T middle_speed = speed + half * acceleration;
  const T end_speed = speed + duration * acceleration;
  const T start_yaw_rate = yaw_rate_of(vehicle, speed, steering);
  const T middle_yaw_rate = yaw_rate_of(vehicle, middle_speed, steering + half * steering_rate);
  const T end_yaw_rate = yaw_rate_of(vehicle, end_speed, steering + duration * steering_rate);

  const std::array<T, 2> first = cosine_and_sine(heading);
  const std::array<T, 2> second = cosine_and_sine(heading + half * start_yaw_rate);
  const std::array<T, 2> third = cosine_and_sine(heading + half * middle_yaw_rate);
  const std::array<T, 2> fourth = cosine_and_sine(heading + duration * middle_yaw_rate);
  const auto along = [&](int axis) -> T {
    return (speed * first[axis] + 2.0 * middle_speed * (second[axis] + third[axis]) + end_speed * fourth[axis]) *
           (duration / 6);
  };
  return {along(0), along(1), (start_yaw_rate + 4.0 * middle_yaw_rate + end_yaw_rate) * (duration / 6)};
}

/// A steered vehicle's step with speed and steering held. The yaw rate is then constant, and the two middle slopes are
/// equal.
template <class T>
SingleTrackStep<T> single_track_step(const T& heading, const T& speed, const T& steering, double wheelbase,
                                     double duration) {
  const T turn = speed * tangent(steering) * (duration / wheelbase);
  const std::array<T, 2> start = cosine_and_sine(heading);
  const std::array<T, 2> middle = cosine_and_sine(heading + 0.5 * turn);
  const std::array<T, 2> end = cosine_and_sine(heading + turn);
  const T sixth = speed * (duration / 6);
  return {sixth * (start[0] + 4.0 * middle[0] + end[0]), sixth * (start[1] + 4.0 * middle[1] + end[1]), turn};
}

}  // namespace riskway
