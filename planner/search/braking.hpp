#pragma once

#include "planner/model/plan.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"
#include "planner/reference/reference.hpp"

namespace riskway {

/// The horizon in steps of at most a period. Only a period of each plan is driven, so a stop that was spread over a
/// longer step would be put off from cycle to cycle.
Horizon braking_horizon(const PlannerSettings& settings);

/// Stops at `deceleration` while keeping the present offset from a lane or a path, or else straightening out.
Plan braking_plan(const Vehicle& vehicle, const Reference& reference, const VehicleState& ego, const Horizon& horizon,
                  double deceleration);

/// The same along the path that `plan` takes.
Plan braking_along(const Plan& plan, const Vehicle& vehicle, const Horizon& horizon, double deceleration);

}  // namespace riskway
