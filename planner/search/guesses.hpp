#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "planner/model/plan.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"
#include "planner/reference/reference.hpp"

namespace riskway {

/// A drivable plan from which a solver may start.
struct Guess {
  std::string name;
  int side = 0;  ///< of the reference: 1 left, -1 right, 0 ahead
  Plan plan;
};

/// An offset from the reference and a speed to head for.
struct Aim {
  double offset = 0;  ///< m to the left
  std::string_view pace;
  double speed_share = 1;    ///< of the corridor's speed
  double braking_share = 1;  ///< of the vehicle's limit
  double swerve = 0;         ///< rad to the left of the present heading; unless 0, it replaces the path and the offset
};

/// What is left of `last` after `elapsed` seconds, driven from the present state.
Plan continued(const Plan& last, double elapsed, const Vehicle& vehicle, const VehicleState& ego,
               const Horizon& horizon);

/// Aims that span the road, or the open plane, at several speeds. The risk field is flat away from obstacles and deep
/// inside them, so a solver finds only the way round that its guess already takes. On the open plane there are
/// also swerves, which get out of someone's way wherever the goal is.
std::vector<Aim> fan_of_aims(const Task& task, const Reference& reference, const VehicleState& ego,
                             const Horizon& horizon);

/// Follows an aim with a simple controller, and returns toward the goal as it nears.
Guess head_for(const Aim& aim, const Vehicle& vehicle, const Reference& reference, const VehicleState& ego,
               const Horizon& horizon);

/// The horizon in steps of at most a period. Only a period of each plan is driven, so a stop that was spread over a
/// longer step would be put off from cycle to cycle.
Horizon braking_horizon(const PlannerSettings& settings);

/// Stops at `deceleration` while keeping the present offset from a lane or a path, or else straightening out.
Plan braking_plan(const Vehicle& vehicle, const Reference& reference, const VehicleState& ego, const Horizon& horizon,
                  double deceleration);

/// The same along the path that `plan` takes.
Plan braking_along(const Plan& plan, const Vehicle& vehicle, const Horizon& horizon, double deceleration);

}  // namespace riskway
