#pragma once

#include <string>
#include <vector>

#include "planner/plan.hpp"
#include "planner/route.hpp"
#include "planner/task.hpp"

namespace riskway {

/// A drivable plan from which a solver may start.
struct Guess {
  std::string name;
  Plan plan;
};

/// What is left of `last` after `elapsed` seconds, driven from the present state.
Plan continued(const Plan& last, double elapsed, const Vehicle& vehicle, const VehicleState& ego,
               const Horizon& horizon);

/// A fan of plans, each of which heads for one offset from the route at one speed. The risk field is flat away from
/// obstacles and deep inside them, so a solver finds only the way round that its guess already takes.
std::vector<Guess> fan_of_guesses(const Task& task, const Route& route, const VehicleState& ego,
                                  const Horizon& horizon);

/// Stops at `deceleration` while keeping the present offset along a road, or straightening out on the open plane.
Plan braking_plan(const Vehicle& vehicle, const Route& route, const VehicleState& ego, const Horizon& horizon,
                  double deceleration);

}  // namespace riskway
