#pragma once

#include <memory>

#include "planner/planner.hpp"

namespace riskway {

/// The receding-horizon planner. It solves the driving problem from the last plan, and from further guesses when that
/// plan is in trouble or may be stale. It drives the cheapest solution that passes the footprint check, and brakes when
/// there is none. Throws std::invalid_argument for an unknown solver.
std::unique_ptr<Planner> make_ocp_planner(const Task& task, const PlannerSettings& settings);

}  // namespace riskway
