#pragma once

#include <algorithm>
#include <cmath>

#include "planner/model/driving_style.hpp"
#include "planner/objective/node.hpp"

namespace riskway {

/// The seconds by which a plan arrives later than the route allows. The route's speeds give the cost to go, so a node
/// loses the share of its time in which it does not close on the route's aim at that speed. The last node also loses
/// what it would take to turn to the aim, and to get back up to speed.
struct TimeToGoal {
  TimeToGoal(const Task& task, const DrivingStyle& style)
      : vehicle(task.vehicle),
        walking_pace(style.walking_pace),
        aim_blur(std::min(task.goal.radius, vehicle.width) / 4),
        turn_time(vehicle.is_isotropic()
                      ? 0
                      : std::max({2 * vehicle.turning_radius() / task.cruise_speed,
                                  task.cruise_speed / style.lateral_acceleration, 1 / style.yaw_rate})) {}

  Vehicle vehicle;
  double walking_pace;            ///< m/s; where the route is slower than this, little time is left to lose
  double aim_blur;                ///< m round the aim, in which its direction fades
  double turn_time;               ///< s for a radian, at the cruise speed
  double speed_rounding = 0.025;  ///< of the route's speed, within which a difference costs less than its time
  double reversing_price = 8;     ///< s for a metre against the route's gear, where nobody expects the ego to go
  double retreat_price = 12;      ///< a second of going away from the aim at full speed, which only puts a meeting off
  double fidget_price = 0.3;      ///< a second of facing across the way, so that an ego that waits stays ready to go
  double turn_urgency = 2;        ///< 1/s; on the time that turning to the goal's heading still takes

  /// From the body to where it should head, along the corridor and to the left: the target if that is within the
  /// look-ahead, and else a point on the path, which stays a body's length ahead at a stop.
  template <class T>
  [[nodiscard]] std::array<T, 2> aim_from(const PlanNode& node, const FrenetPose<T>& at) const {
    const Reference& reference = node.reference;
    const auto is_near = [&](double station) { return station - node.near_station < reference.look_ahead; };
    if (const auto& target = reference.target;
        target && (reference.ends_at_speed || reference.stop) && is_near(target->station))
      return {target->station - at.station, target->offset - at.offset};
    if (const auto& stop = reference.stop; stop && is_near(stop->station))
      return {root(square(stop->station - at.axle.station) + square(vehicle.length)), -at.axle.offset};
    return {T{std::min(reference.look_ahead, 1e3)}, -at.axle.offset};
  }

  template <class B, class T = B::Scalar>
  [[nodiscard]] T cost(const PlanNode& node, const B& body, const FrenetPose<T>& at) const {
    const Reference& reference = node.reference;
    const double gear = reference.direction;
    const T wanted = reference.wanted_speed(node.index, at.axle);
    const T per_speed = reciprocal(root(square(wanted) + square(walking_pace)));
    const auto [aim_ahead, aim_left] = aim_from(node, at);
    const T per_distance = reciprocal(root(square(aim_ahead) + square(aim_left) + square(aim_blur)));
    const auto [along, across] = frenet_velocity(body, at);
    const T closing = (along * aim_ahead + across * aim_left) * per_distance;
    const T speed = B::slides ? gear * body.speed : root(square(body.speed) + square(walking_pace / 10));

    T rate = (speed - closing) * per_speed + rounded_magnitude((speed - wanted) * per_speed, speed_rounding);
    rate += retreat_price * ramp(-closing * per_speed, 0.1);
    if (!B::slides) rate += reversing_price * ramp(-gear * body.speed, walking_pace / 4);
    if (reference.heading) {
      const T turn = body.heading + (wrap_angle(value_of(body.heading) - *reference.heading) - value_of(body.heading));
      rate += turn_urgency / vehicle.max_yaw_rate * rounded_magnitude(turn, 3 * degree);
    }
    const T facing = gear * (at.cos_error * aim_ahead + at.sin_error * aim_left);
    if (turn_time > 0 && !reference.heading) rate += fidget_price * (1 - facing * per_distance);
    T cost = node.horizon.step() * rate;
    if (!node.is_last()) return cost;
    const T shortfall = ramp(wanted - speed, walking_pace / 4);
    cost += square(shortfall) * per_speed / (2 * vehicle.max_acceleration);
    if (turn_time == 0 || reference.heading) return cost;
    // Turning by an angle a on an arc loses a - sin a of its radius, and retreats by 1 - sin a of it.
    // That fades where the route comes to a stop.
    const T turn = angle_of(facing, gear * (at.sin_error * aim_ahead - at.cos_error * aim_left));
    const T size = value_of(turn) < 0 ? -turn : turn;
    const T sine = cosine_and_sine(size)[1];
    const T retreat = value_of(size) > pi / 2 ? retreat_price * (1 - sine) : T{};
    return cost + turn_time * (size - sine + retreat) * square(wanted * per_speed);
  }
};

/// Where room is scarce, and just before a precise stop, an ego that is off the searched path may need a further move.
struct PathKeeping {
  explicit PathKeeping(const Vehicle& vehicle)
      : lever(vehicle.is_isotropic() ? 0 : vehicle.length / 2), price(vehicle.turns_on_the_spot() ? 0.15 : 0.4) {}

  double lever;  ///< m; a heading's error is measured at the ends of the body
  double price;  ///< a second, for each of the corridor's tolerances; a turn on the spot is a cheap move

  template <class T>
  [[nodiscard]] T rate(const PlanNode& node, const FrenetPose<T>& at) const {
    const double tolerance = node.reference.corridor->tolerance_at(node.near_station);
    if (std::isinf(tolerance)) return T{};
    const T swing = node.reference.heading ? T{} : at.sin_error * lever;
    return price * (pseudo_huber(at.axle.offset / tolerance) + pseudo_huber(swing / tolerance));
  }
};

}  // namespace riskway
