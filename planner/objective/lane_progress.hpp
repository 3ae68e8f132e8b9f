#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "planner/model/driving_style.hpp"
#include "planner/objective/node.hpp"

namespace riskway {

/// The time that is lost along a lane. Passengers and other drivers expect a steady speed, so it counts the squared
/// difference from the lane's velocity, scaled so that standing still costs 1 a second.
struct LaneProgress {
  LaneProgress(const Task& task, const DrivingStyle& driving_style)
      : vehicle(task.vehicle), style(driving_style), cruise_speed(task.cruise_speed), goal_radius(task.goal.radius) {}

  Vehicle vehicle;
  DrivingStyle style;
  double cruise_speed;
  double goal_radius;
  double terminal_duration = 1.5;  ///< s for which the last velocity lasts, or overtaking would never pay
  double racing_price = 1.5;       ///< a second, for each share above the lane's speed: the ego gives way instead
  double schedule_slack = 8;       ///< m/s; a schedule is followed more loosely, as only the arrival counts
  double window_price = 40;        ///< s for missing a goal's window by a metre
  double ample_slack = 4;          ///< s
  double overrun_price = 4;        ///< a second, for a metre past the place to wait behind what blocks the lane
  double lead_price = 8;           ///< s for coming up on a lead at the whole cruise speed too fast

  template <class B, class T = B::Scalar>
  [[nodiscard]] T cost(const PlanNode& node, const B& body, const FrenetPose<T>& at) const {
    const Reference& reference = node.reference;
    const double step = node.horizon.step();
    const T wanted = reference.wanted_speed(node.index, at.axle);
    const T along = frenet_velocity(body, at)[0];
    T cost = (step + (node.is_last() ? terminal_duration : 0)) *
             (square(body.speed) - 2.0 * along * wanted + square(wanted)) *
             reciprocal(squared_scale(reference, wanted));
    if (reference.stop && reference.route.status == RouteStatus::blocked)
      cost += step * overrun_price * ramp(at.axle.station - reference.stop->station, 0.3);
    if (reference.schedule) return cost + window_miss(node, *reference.schedule, body, at);

    // A turn is worth more than the ground that is lost while making it. This is about 1 - cos(error / 2).
    if (node.is_last() && !vehicle.is_isotropic())
      cost += (2 + 8 * vehicle.turning_room() / cruise_speed) * (std::sqrt(1.01) - root(0.5 * at.cos_error + 0.51));
    if (reference.heading) cost += step * pseudo_huber(2.0 * (body.heading - *reference.heading));
    if (reference.target) {
      const double zone = std::max(goal_radius, 0.3 * cruise_speed);
      const T past = (at.station - reference.target->station) / zone;
      // The ego drives through the goal at speed, and owes no progress beyond it.
      if (reference.target->is_last && !reference.stop) cost = cost * falling_step(2.0 * past - 3);
      // Passing the goal's station costs about 1 when the goal is missed by its radius.
      cost += step * cruise_speed / zone * exponential(-0.5 * square(past)) *
              pseudo_huber((at.offset - reference.target->offset) / goal_radius);
    }
    return cost + step * racing_price * ramp(body.speed * reciprocal(at.axle.speed) - 1, 0.05);
  }

  /// The terminal condition: at the last node the ego can still slow down in comfort behind each lead that it is in
  /// line with. The cost is that of the speed that it has too much.
  template <class B, class T = B::Scalar>
  [[nodiscard]] T behind(std::span<const Lead> leads, const PlanNode& node, const B& body,
                         const FrenetPose<T>& at) const {
    const double scale = std::sqrt(squared_scale(node.reference, cruise_speed));
    T cost{};
    for (const Lead& lead : leads) {
      const T gap = lead.station - at.station;
      const T room = ramp(gap - style.stopping_gap, vehicle.width);
      const T excess = (body.speed - lead.speed - stopping_speed(room, style.firm_braking)) / scale;
      if (value_of(excess) <= 0) continue;
      const double blur = vehicle.width / 8;
      const T in_line =
          falling_step((lead.offsets.low - at.offset) / blur) * falling_step((at.offset - lead.offsets.high) / blur);
      const T is_behind = falling_step(-4.0 * (gap / vehicle.length + 1));
      cost += lead_price * in_line * is_behind * excess * ramp(excess, 0.05);
    }
    return cost;
  }

 private:
  /// The square of the error in velocity that costs 1 a second.
  template <class T>
  [[nodiscard]] T squared_scale(const Reference& reference, const T& wanted) const {
    return square(wanted) + square(reference.schedule ? schedule_slack : style.walking_pace);
  }

  /// The two nodes round the time of arrival share it.
  template <class B, class T = B::Scalar>
  [[nodiscard]] T window_miss(const PlanNode& node, const Schedule& schedule, const B& body,
                              const FrenetPose<T>& at) const {
    const double step = node.horizon.step();
    const double ahead = schedule.arrival - node.time();
    const double share = node.index == 1 && ahead < 0 ? 1 : 1 - std::abs(ahead) / step;
    const T station = at.station + ahead * frenet_velocity(body, at)[0];
    // Falling short is no miss while the window stays open for long enough.
    if (schedule.slack > ample_slack && node.reference.leads.empty() && value_of(station) < schedule.place.station.low)
      return T{};
    if (node.is_last() && ahead > step) {
      // After the horizon, a gentle change of speed can still make up some of the way.
      const double slack = 0.75 * square(ahead);
      const Range reachable{schedule.place.station.low - slack, schedule.place.station.high + slack};
      return window_price / square(1 + ahead) * outside(station, reachable, 1 + ahead);
    }
    if (share <= 0) return T{};
    return share * window_price *
           (outside(station, schedule.place.station, 1) + outside(at.offset, schedule.place.offset, 0.7) +
            outside(body.speed, schedule.speed, 2) +
            outside(body.heading, schedule.heading.turned_toward(value_of(body.heading)), 0.1));
  }
};

}  // namespace riskway
