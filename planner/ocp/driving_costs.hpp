#pragma once

// The cost terms of the driving problem, as rates (1/s) before their weights. `T` is double or a jet.
// docs/planner.md explains the constants.

#include <algorithm>
#include <array>

#include "planner/model/comfort.hpp"
#include "planner/model/goal.hpp"
#include "planner/model/single_track.hpp"
#include "planner/ocp/stage_variables.hpp"

namespace riskway {

/// x^2 / 2 near 0 and |x| far from it.
template <class T>
T pseudo_huber(const T& x) {
  const double at = value_of(x);
  const double length = std::sqrt(1 + at * at);
  const double per = 1 / length;
  return chain(x, length - 1, at * per, per * per * per);
}

/// max(0, x)^3, which is twice differentiable.
template <class T>
T cubed_excess(const T& x) {
  const double excess = value_of(x);
  if (excess <= 0) return T{};
  return chain(x, excess * excess * excess, 3 * excess * excess, 6 * excess);
}

/// Falls from 1 to 0 as x passes 0.
template <class T>
T falling_step(const T& x) {
  const double s = 1 / (1 + std::exp(std::min(value_of(x), 50.0)));
  return chain(x, s, -s * (1 - s), s * (1 - s) * (1 - 2 * s));
}

/// The squared difference between the velocity and the wanted one along the corridor.
template <class T>
T velocity_error(const T& speed, const T& wanted_speed, const T& twice_speed_along) {
  return square(speed) - twice_speed_along * wanted_speed + square(wanted_speed);
}

/// max(0, x), with the corner rounded over about `rounding`.
template <class T>
T ramp(const T& x, double rounding) {
  const double at = value_of(x);
  if (at <= 0) return T{};
  // x^3 / (x^2 + r^2)
  const double r2 = rounding * rounding;
  const double per = 1 / (at * at + r2);
  return chain(x, at * at * at * per, at * at * (at * at + 3 * r2) * per * per,
               2 * r2 * at * (3 * r2 - at * at) * per * per * per);
}

/// By how much `share` exceeds 1.
template <class T>
T overshoot(const T& share) {
  return ramp(share - 1, 0.05);
}

/// Exceeding the corridor's speed costs extra, so that the ego gives way rather than races.
template <class T>
T speeding_cost(const T& speed_share) {
  return 1.5 * overshoot(speed_share);
}

/// About 1 - cos(error / 2): 0 when aligned, 1 when opposed, and sloped all the way, so that a turn is worth starting.
template <class T>
T turn_still_needed(const T& cos_heading_error) {
  constexpr double rounding = 0.01;
  return std::sqrt(1 + rounding) - root(0.5 * cos_heading_error + (0.5 + rounding));
}

/// Passing the goal's station costs about 1 when the goal is missed by its radius. Both distances are scaled.
template <class T>
T goal_miss(const T& past_goal, const T& beside_goal) {
  return exponential(-0.5 * square(past_goal)) * pseudo_huber(beside_goal);
}

/// How far `value` is outside the range, in units of `unit`, with the corners rounded.
template <class T>
T outside(const T& value, const Range& range, double unit) {
  if (range.holds(value_of(value))) return T{};
  return ramp((value_of(value) > range.high ? value - range.high : range.low - value) / unit, 0.25);
}

/// `offset` and the gaps to the road's edges are in vehicle widths.
template <class T>
T lane_offset(const T& offset) {
  return 0.1 * pseudo_huber(offset);
}

/// Both errors are in units of the corridor's tolerance. The heading's is measured at the ends of the body.
template <class T>
T path_error(const T& offset, const T& swing) {
  return 0.4 * (pseudo_huber(offset) + pseudo_huber(swing));
}

/// Being half a vehicle width outside the lane costs more than standing still.
template <class T>
T out_of_lane(const T& excess) {
  return 4.0 * ramp(excess, 0.2);
}

/// Breaking a rule costs more than any speed gains, and far less than a likely contact. `distance` is in m, from the
/// line to the front, and `excess` in m/s.
template <class T>
T past_line(const T& distance) {
  return 10.0 * ramp(distance + 0.5, 0.3);
}

template <class T>
T speeding(const T& excess) {
  return 4.0 * ramp(excess, 0.1);
}

/// Of one corner, with the gap as a share of the wanted one. However narrow a passage is, it costs less than waiting.
template <class T>
T obstacle_closeness(const T& gap) {
  return 0.1 * cubed_excess(1 - gap);
}

/// The same for the last few centimetres. It keeps plans off the hard limit, where the next cycle has no room to move.
template <class T>
T near_miss(const T& gap) {
  return cubed_excess(1 - gap);
}

template <class T>
T edge_closeness(const T& gap) {
  constexpr double wanted_gap = 0.3;
  return 0.2 * cubed_excess(1 - gap / wanted_gap);
}

template <class T>
T lateral_acceleration(const Vehicle& vehicle, const Motion<T>& motion) {
  return motion.speed * yaw_rate_of(vehicle, motion.speed, motion.steering);
}

/// 0 up to `bound`, and linear far beyond it, so that it never stands in the way of an emergency stop.
template <class T>
T beyond(const T& magnitude, double bound) {
  return ramp(magnitude / bound - 1, 0.3);
}

template <class T>
T magnitude(const T& value) {
  return value_of(value) < 0 ? -value : value;
}

/// Accelerations are in m/s^2 and jerks in m/s^3. The steep terms protect passengers, so a small robot has none. They
/// begin well inside the comfort bounds, as a plan that is pressed goes some way up them.
template <class T>
T discomfort(const Vehicle& vehicle, const Motion<T>& motion) {
  const T yaw_acceleration = with_drive(
      vehicle.drive, [&](auto model) { return model.yaw_acceleration(vehicle, motion.speed, motion.steering_rate); });
  const T lateral_jerk = motion.speed * yaw_acceleration;
  const T lateral = lateral_acceleration(vehicle, motion);
  const T& a = motion.acceleration;
  T smooth = 0.03 * square(a) + 0.02 * square(lateral) + 0.015 * square(lateral_jerk) +
             0.6 * pseudo_huber(lateral_jerk / 6.0) +
             0.02 * (square(motion.steering) + square(motion.steering_rate / vehicle.steering_rate_bound()));
  if (vehicle.length < comfort::least_passenger_vehicle) return smooth;
  const T steep = 12.0 * beyond(a, 0.82 * comfort::acceleration) + 25.0 * beyond(-a, 0.75 * comfort::braking) +
                  10.0 * beyond(magnitude(lateral), 0.75 * comfort::lateral_acceleration) +
                  5.0 * beyond(magnitude(lateral_jerk), 0.45 * comfort::jerk_magnitude);
  return smooth + steep;
}

/// The same for a drive that moves sideways, whose acceleration costs alike in all directions.
template <class T>
T sliding_discomfort(const Vehicle& vehicle, const T& squared_acceleration, const T& yaw_rate,
                     const T& yaw_acceleration) {
  return 0.03 * squared_acceleration +
         0.02 * (square(yaw_rate) + square(yaw_acceleration / vehicle.steering_rate_bound()));
}

template <class T>
T jerk_discomfort(const Vehicle& vehicle, const T& jerk) {
  T smooth = 0.015 * square(jerk) + 0.6 * pseudo_huber(jerk / 3.0);
  if (vehicle.length < comfort::least_passenger_vehicle) return smooth;
  return smooth + 8.0 * beyond(magnitude(jerk), 0.45 * comfort::jerk);
}

}  // namespace riskway
