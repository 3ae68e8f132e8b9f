#pragma once

#include "planner/objective/clearance.hpp"
#include "planner/objective/courtesy.hpp"
#include "planner/objective/discomfort.hpp"
#include "planner/objective/expected_harm.hpp"
#include "planner/objective/lane_keeping.hpp"
#include "planner/objective/lane_progress.hpp"
#include "planner/objective/time_to_goal.hpp"

namespace riskway {

/// The terms of what the planner minimises, all in seconds.
struct Objective {
  Objective(const Task& task, const PlannerSettings& settings, const DrivingStyle& style)
      : time(task, style),
        path(task.vehicle),
        lane_progress(task, style),
        lane{task.vehicle, settings.avoidance.margin_time},
        rules{task.vehicle.length / 2, style.bend_braking},
        harm(task, settings),
        courtesy(task.vehicle, settings),
        clearance{style, task.vehicle.length},
        discomfort(task.vehicle, settings.weights.comfort) {}

  // Off the lanes.
  TimeToGoal time;
  PathKeeping path;
  // Along a lane.
  LaneProgress lane_progress;
  LaneKeeping lane;
  // Everywhere.
  RuleBreaking rules;
  ExpectedHarm harm;
  Courtesy courtesy;
  Clearance clearance;
  Discomfort discomfort;
};

}  // namespace riskway
