#pragma once

#include "planner/model/plan.hpp"
#include "planner/model/task.hpp"

namespace riskway {

/// The plan's state at a time within it. The plan needs a control.
VehicleState planned_state(const Plan& plan, const Vehicle& vehicle, double time);

/// How long after `now`, which is its start, the plan reaches the goal and so ends the run; `limit` if not before.
double time_to_goal(const Plan& plan, const Task& task, double now, double limit, int via_passed = 0);

}  // namespace riskway
