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

/// One moment of the truth.
struct JudgedMoment {
  double time = 0;
  const Task& task;  ///< with a storyboard's present mission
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
