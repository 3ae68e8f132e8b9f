#pragma once

#include <algorithm>
#include <cmath>

#include "planner/model/driving_style.hpp"
#include "planner/objective/node.hpp"

namespace riskway {

/// The time that is lost along a lane, against the speeds of the chosen manoeuvre. Being faster gains nothing, as the
/// manoeuvre has its reasons.
struct LaneProgress {
  LaneProgress(const Task& task, const DrivingStyle& driving_style)
      : vehicle(task.vehicle), style(driving_style), cruise_speed(task.cruise_speed) {}

  Vehicle vehicle;
  DrivingStyle style;
  double cruise_speed;
  double terminal_duration = 1.5;  ///< s for which the last velocity lasts
  double lag_price = 3;            ///< times the time lost, as what the plan only puts off still lies ahead
  double speed_rounding = 0.05;    ///< of the speed, within which a difference costs less than its time
  double hasty_share = 0.3;        ///< of the speed: so much too fast costs 1 a second, and twice as much 4
  double window_price = 40;        ///< s for missing a goal's window by a metre
  double time_margin = 0.5;        ///< s
  double overrun_price = 4;        ///< a second, for a metre past the place to wait behind what blocks the lane
  double reversing_price = 1;      ///< s for a metre

  template <class B, class T = B::Scalar>
  [[nodiscard]] T cost(const PlanNode& node, const B& body, const FrenetPose<T>& at) const {
    const Reference& reference = node.reference;
    const double step = node.horizon.step();
    const T wanted = reference.wanted_speed(node.index, at.axle);
    const T along = frenet_velocity(body, at)[0];
    const T per_speed = reciprocal(root(square(wanted) + square(3 * style.walking_pace)));
    const T excess = (body.speed - wanted) * per_speed;
    const T wrong_way = body.speed * (body.speed - along) * square(per_speed);
    T rate =
        lag_price * rounded_magnitude(excess, speed_rounding) + square(ramp(excess / hasty_share, 0.3)) + wrong_way;
    if (!B::slides) rate += reversing_price * ramp(-body.speed, style.walking_pace / 4);
    T cost = (step + (node.is_last() ? terminal_duration : 0)) * rate;
    if (reference.stop && reference.route.status == RouteStatus::blocked)
      cost += step * overrun_price * ramp(at.axle.station - reference.stop->station, 0.3);
    if (reference.window && reference.guide && reference.guide->arrival)
      cost += window_miss(node, *reference.window, *reference.guide->arrival, body, at);

    // A turn is worth more than the ground that is lost while making it. This is about 1 - cos(error / 2).
    if (node.is_last() && !vehicle.is_isotropic())
      cost += (2 + 8 * vehicle.turning_room() / cruise_speed) * (std::sqrt(1.01) - root(0.5 * at.cos_error + 0.51));
    if (reference.heading) cost += step * pseudo_huber(2.0 * (body.heading - *reference.heading));
    return cost;
  }

 private:
  /// The two nodes round the time of arrival share it.
  template <class B, class T = B::Scalar>
  [[nodiscard]] T window_miss(const PlanNode& node, const GoalPlace& window, double arrival, const B& body,
                              const FrenetPose<T>& at) const {
    const double ahead = arrival - node.time();
    const double share = node.index == 1 && ahead < 0 ? 1 : 1 - std::abs(ahead) / node.horizon.step();
    if (share <= 0) return T{};
    const T station = at.station + ahead * frenet_velocity(body, at)[0];
    // Falling short is no miss while the window stays open, nor is being past it if it was open before.
    const double time = node.reference.time + arrival;
    Range stations;
    if (window.time.high < time + time_margin) stations.low = window.station.low;
    if (window.time.low > time - time_margin) stations.high = window.station.high;
    return share * window_price *
           (outside(station, stations, 1) + outside(at.offset, window.offset, 0.7) +
            outside(body.speed, window.speed, 2) +
            outside(body.heading, window.heading.turned_toward(value_of(body.heading)), 0.1));
  }
};

}  // namespace riskway
