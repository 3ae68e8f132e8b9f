#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "planner/behaviour/road_users.hpp"
#include "planner/objective/objective.hpp"

namespace riskway {

/// The ego in the corridor's frame.
struct FrenetState {
  double station = 0;  ///< of the rear axle
  double offset = 0;
  double slope = 0;  ///< of the offset, for each metre along the corridor
  double speed = 0;
  double acceleration = 0;
  double lateral_acceleration = 0;  ///< its size
  double curvature = 0;             ///< of the corridor, out of which the body's ends swing
};

/// The ego's box in that frame.
struct FrenetBody {
  explicit FrenetBody(const Vehicle& vehicle)
      : centre(vehicle.centre_offset()),
        nose(centre + vehicle.length / 2),
        tail(vehicle.length - nose),
        half_width(vehicle.width / 2) {}

  double centre;  ///< m ahead of the rear axle
  double nose;
  double tail;  ///< m behind it
  double half_width;

  [[nodiscard]] double gap_ahead(const FrenetState& ego, const FrenetBox& other) const {
    return other.stations.low - ego.station - nose;
  }
  [[nodiscard]] double gap_behind(const FrenetState& ego, const FrenetBox& other) const {
    return ego.station - tail - other.stations.high;
  }
  /// From a body whose middle is at `offset`; negative if they overlap.
  [[nodiscard]] double gap_beside(double offset, const Range& other) const {
    return std::max(other.low - offset, offset - other.high) - half_width;
  }
  /// From the part of the body that is abreast of the other, or else nearest to it.
  [[nodiscard]] double gap_beside(const FrenetState& ego, const FrenetBox& other) const {
    const auto at = [&](double station) {
      const double ahead = std::clamp(station - ego.station, -tail, nose);
      return gap_beside(ego.offset + ahead * (ego.slope - ego.curvature * ahead / 2), other.offsets);
    };
    return std::min(at(other.stations.low), at(other.stations.high));
  }
};

/// What all of one cycle's roll-outs along the lanes share.
struct LaneScene {
  const Task& task;
  const PlannerSettings& settings;
  const DrivingStyle& style;
  const Objective& objective;
  const Reference& reference;
  const LaneLayout& layout;
  RolloutTimes times;
  FrenetBody body;
  FrenetState start;
  GoalPlace goal;  ///< the next via point or the goal, with its times from now
  std::span<const RoadUser> users;
  double lane_offset = start.offset;  ///< within the lane that the manoeuvres start from, which a pass does not give up

  /// 1 where that is the left.
  [[nodiscard]] int overtaking_side() const { return task.map->side == TrafficSide::right ? 1 : -1; }
  /// Whether a rule gives way to the goal's window.
  [[nodiscard]] bool is_goal_first() const { return reference.window && settings.rules.goal_first; }
  /// What missing the goal costs (s): less than running a light, or else more than that and a rough ride together.
  [[nodiscard]] double miss_price() const { return is_goal_first() ? 200 : 40; }

  /// Whether the reference's stop is the one in the goal.
  [[nodiscard]] bool stops_in_goal() const {
    return reference.stop && reference.stop->station + body.nose >= goal.station.low;
  }
  /// The ego's speed as a share of the route's. To brake for the goal loses no time.
  [[nodiscard]] double pace_of(const FrenetState& ego) const {
    const double share = ego.speed / reference.corridor->speed_at(ego.station);
    if (!reference.stop || !stops_in_goal()) return share;
    const double left = std::max(0.0, reference.stop->station - ego.station);
    return std::max(share, std::min(1.0, ego.speed / (std::sqrt(1.5 * reference.stop->braking * left) + standstill)));
  }

  /// At the route's speeds, with the time to get up to them (s).
  [[nodiscard]] double time_to_goal(const FrenetState& ego) const {
    const double speed = reference.corridor->speed_at(ego.station);
    const double centre = ego.station + body.centre;
    const double time = layout.time_between(centre, std::max(centre, goal.station.low));
    return time + std::min(time, square(std::max(0.0, speed - ego.speed)) / (2 * style.acceleration * speed));
  }

  /// The gap that is wanted to the side of someone (m). It grows with the speed at which they come on in the next lane.
  [[nodiscard]] double room_for(const RoadUser& user, const FrenetBox& box, double speed) const {
    constexpr double meeting_time = 0.05;  // s
    if (user.type == ActorType::object) return style.wanted_gap(speed);
    const bool comes_on =
        user.is_vehicle() && box.is_along && box.speed < -standstill && body.gap_beside(lane_offset, box.offsets) > 0;
    return objective.courtesy.room_for(user.type, speed) + (comes_on ? meeting_time * (speed - box.speed) : 0);
  }

  /// Whether they go the ego's way behind it, with less than `gap` to its side.
  [[nodiscard]] bool is_following(const RoadUser& user, double gap) const {
    const FrenetBox& box = user.boxes.front();
    return box.speed > 0 && body.gap_behind(start, box) >= 0 && body.gap_beside(start, box) <= gap;
  }

  /// Whether they are, or soon will be, too close to a body whose middle is at `offset` to be passed there.
  [[nodiscard]] bool is_in_way(const RoadUser& user, const FrenetBox& box, double offset) const {
    return body.gap_beside(offset, box.swept) < room_for(user, box, 0) / 2;
  }
};

}  // namespace riskway
