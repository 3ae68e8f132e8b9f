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
                      : std::max({KNOB(K_TURN, 2) * vehicle.turning_radius() / task.cruise_speed,
                                  task.cruise_speed / style.lateral_acceleration, 1 / style.yaw_rate})) {}

  Vehicle vehicle;
  double walking_pace;  ///< m/s; where the route is slower than this, little time is left to lose
  double aim_blur;      ///< m round the aim, in which its direction fades
  double turn_time;     ///< s for a radian, at the cruise speed
  double speed_rounding =
      KNOB(K_ROUND, 0.025);  ///< of the route's speed, within which a difference costs less than its time
  double reversing_price =
      KNOB(K_REV, 8);  ///< s for a metre against the route's gear, where nobody expects the ego to go
  double retreat_price =
      KNOB(K_RET, 4);       ///< a second of going away from the aim at full speed, which only puts a meeting off
  double turn_urgency = 2;  ///< 1/s; on the time that turning to the goal's heading still takes

  template <class B, class T = B::Scalar>
  [[nodiscard]] T cost(const PlanNode& node, const B& body, const FrenetPose<T>& at) const {
    const Reference& reference = node.reference;
    const double gear = reference.direction;
    const T wanted = reference.wanted_speed(node.index, at.axle);
    const T per_speed = reciprocal(root(square(wanted) + square(walking_pace)));
    const auto [aim_ahead, aim_left] =
        reference.aim_from(at.station, at.axle.station, at.offset, at.axle.offset, node.near_station);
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
    T cost = node.horizon.step() * rate;
    if (!node.is_last()) return cost;
    const T shortfall = ramp(wanted - speed, walking_pace / 4);
    cost += square(shortfall) * per_speed / (2 * vehicle.max_acceleration);
    if (turn_time == 0 || reference.heading) return cost;
    // Turning by an angle a on an arc loses a - sin a of its radius, and retreats by 1 - sin a of it.
    // That fades where the route comes to a stop.
    const T turn = angle_of(gear * (at.cos_error * aim_ahead + at.sin_error * aim_left),
                            gear * (at.sin_error * aim_ahead - at.cos_error * aim_left));
    const T size = value_of(turn) < 0 ? -turn : turn;
    const T sine = cosine_and_sine(size)[1];
    const T retreat = value_of(size) > pi / 2 ? retreat_price * (1 - sine) : T{};
    return cost + turn_time * (size - sine + retreat) * square(wanted * per_speed);
  }
};

/// A vehicle that has to roll in order to turn needs room to get back onto a searched path, or else a further move.
struct PathKeeping {
  explicit PathKeeping(const Vehicle& vehicle)
      : lever(vehicle.is_isotropic() ? 0 : vehicle.length / 2),
        price(vehicle.turns_on_the_spot() ? KNOB(K_PATH, 0.0) : 0.4) {}

  double lever;  ///< m; a heading's error is measured at the ends of the body
  double price;  ///< a second, for each of the corridor's tolerances

  template <class T>
  [[nodiscard]] T rate(const PlanNode& node, const FrenetPose<T>& at) const {
    const double tolerance = node.reference.corridor->tolerance_at(node.near_station);
    if (std::isinf(tolerance) || price == 0) return T{};
    return price * (pseudo_huber(at.axle.offset / tolerance) + pseudo_huber(at.sin_error * (lever / tolerance)));
  }
};

}  // namespace riskway
