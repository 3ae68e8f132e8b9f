#pragma once

#include <array>

#include "planner/model/drives/differential.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

/// It turns as a differential drive does, and accelerates in any direction, whichever way it faces.
struct HolonomicDrive : DifferentialDrive {
  static constexpr DriveTraits traits{.name = "holonomic",
                                      .turns_on_the_spot = true,
                                      .moves_sideways = true,
                                      .steering = "yaw rate",
                                      .steering_rate = "yaw acceleration"};

  /// What accelerations that are held in the body's frame add in one step, in the world's frame.
  template <class T>
  struct Step {
    std::array<T, 2> position;  ///< beyond what the velocity at the start covers
    std::array<T, 2> velocity;
    T turn;
  };

  /// By Simpson's rule. The heading is exact, being quadratic in time.
  template <class T>
  static Step<T> step(const T& heading, const T& yaw_rate, const T& ahead, const T& left, const T& yaw_acceleration,
                      double duration) {
    const auto turn_after = [&](double time) -> T { return time * yaw_rate + (time * time / 2) * yaw_acceleration; };
    const auto acceleration_after = [&](double time) -> std::array<T, 2> {
      const auto [cos, sin] = cosine_and_sine(heading + turn_after(time));
      return {ahead * cos - left * sin, ahead * sin + left * cos};
    };
    const std::array<T, 2> start = acceleration_after(0);
    const std::array<T, 2> middle = acceleration_after(duration / 2);
    const std::array<T, 2> end = acceleration_after(duration);
    const auto way = [&](int k) -> T { return (start[k] + 2.0 * middle[k]) * (duration * duration / 6); };
    const auto gain = [&](int k) -> T { return (start[k] + 4.0 * middle[k] + end[k]) * (duration / 6); };
    return {{way(0), way(1)}, {gain(0), gain(1)}, turn_after(duration)};
  }
};

}  // namespace riskway
