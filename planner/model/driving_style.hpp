#pragma once

#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"

namespace riskway {

/// The gaps, accelerations and times by which the planner's stages drive a vehicle. SI units.
struct DrivingStyle {
  DrivingStyle(const Task& task, const PlannerSettings& settings);

  /// The gap that is wanted to what stands, where there is room for it.
  [[nodiscard]] double wanted_gap(double speed) const { return gap_at_rest + gap_time * speed; }

  double least_gap;  ///< to what stands; a hard limit
  double gap_at_rest;
  double gap_time;
  double stopping_gap;          ///< left in front, when stopping for something
  double pull_out_gap;          ///< behind what stands on a road, from which the ego can still steer round it
  double edge_reach;            ///< how far ahead and behind a narrow place on a road counts
  double lateral_acceleration;  ///< in bends
  double yaw_rate;              ///< in bends
  double acceleration;          ///< the usual one
  double bend_braking;          ///< ahead of a bend
  double stop_braking;          ///< for a stop that is seen in good time
  double firm_braking;          ///< the most that is comfortable, with some in reserve
  double turning_radius;        ///< the least that a route may have, so that steering is left to correct with
  double walking_pace;          ///< m/s; speeds below this all count as slow
  double patience;              ///< s without moving, after which a route is searched for again
};

}  // namespace riskway
