#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "planner/model/task.hpp"
#include "planner/rules/lane_traffic.hpp"

namespace riskway {

/// m/s; whoever is slower stands, for the judge
inline constexpr double judged_standstill = 0.1;

/// A scenario's lanes, with their index.
struct JudgedLanes {
  const Lanes& all;
  LaneIndex index;

  [[nodiscard]] std::vector<LaneSpot> under(const Eigen::Vector2d& point) const { return index.under(all, point); }
  [[nodiscard]] std::vector<LaneSpot> near(const Eigen::Vector2d& point, double radius) const {
    return index.near(all, point, radius);
  }
  /// The one of about that direction that fits best, within `radius`.
  [[nodiscard]] std::optional<LaneSpot> along(const Pose& pose, double radius) const {
    std::vector<LaneSpot> spots = near(pose.position, radius);
    std::erase_if(spots, [&](const LaneSpot& spot) { return std::cos(spot.heading - pose.heading) < 0.5; });
    if (spots.empty()) return std::nullopt;
    return std::ranges::min(spots, {}, [&](const LaneSpot& spot) { return spot.misfit(pose.heading); });
  }
};

/// One moment of the truth.
struct JudgedMoment {
  double time = 0;
  const Task& task;  ///< with a storyboard's present mission
  const JudgedLanes& lanes;
  const ObservedActor& ego;
  Pose course;            ///< of the ego's centre, facing the way that it goes or last went
  const Polyline* route;  ///< the centreline of the task's road, if it has one
  PolylinePlace place;    ///< of the ego on that
  std::span<const ObservedActor> actors;
  std::span<const SignalColour> signals;
  std::function<const LaneTraffic&()> traffic;  ///< asked only when the ego enters a lane to which it has to yield

  /// The middle of the ego's leading end.
  [[nodiscard]] Pose front() const { return {course.to_world({ego.footprint.shape.length() / 2, 0}), course.heading}; }
};

}  // namespace riskway
