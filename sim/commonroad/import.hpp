#pragma once

#include "sim/commonroad/file.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// Sets the scenario's map, traffic, vehicle, start, goal and duration from the file and one of its problems.
/// Throws std::invalid_argument if the file has no such problem, or that has no goal.
void take_from(const CommonRoadFile& file, CommonRoadSource source, Scenario& scenario);

/// Gives the scenario its road, once its start and goal are settled.
void route_through(const CommonRoadFile& file, Scenario& scenario);

/// The text of solution.xml for a run whose states at each time step are `steps`.
std::string solution_document(const CommonRoadSource& source, std::span<const VehicleState> steps);

}  // namespace riskway
