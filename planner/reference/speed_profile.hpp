#pragma once

#include <cmath>
#include <span>

#include "planner/model/driving_style.hpp"
#include "planner/reference/corridor.hpp"
#include "planner/reference/smooth_path.hpp"

namespace riskway {

/// Sets each point's speed to `top_speed`, or to what suits the path's bend there.
void set_bend_speeds(const SampledPath& path, const DrivingStyle& style, double top_speed,
                     std::span<CorridorPoint> points);

/// Lowers the speeds where the curvature changes, so that the steering keeps up within the points' tolerance.
void allow_for_steering(const SampledPath& path, const Vehicle& vehicle, double least_speed,
                        std::span<CorridorPoint> points);

/// The backward pass: lowers each speed to one from which `braking` reaches all later ones.
void slow_down_ahead(double braking, double step, std::span<CorridorPoint> points);

/// The speed from which `braking` stops in `distance`. It tapers to distance / 0.3 s near the stop, so that the
/// braking fades out, and is negative beyond. `T` is double or a jet.
template <class T>
T stopping_speed(const T& distance, double braking) {
  constexpr double taper = 0.3;  // s
  return distance * reciprocal(root(taper * taper + root(square(distance) + 0.01) / (2 * braking)));
}

/// A smooth version of the lower of a positive speed and a cap.
template <class T>
T capped(const T& speed, const T& cap) {
  const T ratio = cap * reciprocal(speed);
  return cap * reciprocal(root(root(root(1 + square(square(square(ratio)))))));
}

}  // namespace riskway
