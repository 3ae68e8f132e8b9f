#pragma once

#include <functional>
#include <memory>
#include <span>

#include "planner/model/ocp.hpp"
#include "planner/ocp/keep_out.hpp"
#include "planner/planner.hpp"

namespace riskway {

/// Is shown each problem, with its guess and multipliers, before it is solved.
using ProblemObserver = std::function<void(const Ocp&, const Trajectory&, std::span<const StageMultipliers>)>;

/// The receding-horizon planner. It solves the driving problem from the last plan, and from further guesses when that
/// plan is in trouble or may be stale. It drives the cheapest solution that passes the footprint check, and brakes when
/// there is none. On the risk field it also keeps a risk budget. It uses the threads of the caller's oneTBB arena, and
/// its results do not depend on their number. Throws std::invalid_argument for an unknown solver.
std::unique_ptr<Planner> make_ocp_planner(const Task& task, const PlannerSettings& settings,
                                          ProblemObserver observer = {}, Avoidance avoidance = Avoidance::risk_field);

}  // namespace riskway
