#pragma once

// Planners to compare with. The two kinds of MPC with keep-out zones are the OCP planner with another `Avoidance`.

#include <memory>

#include "planner/planner.hpp"

namespace riskway {

/// The paper's problem, unchanged, in a receding horizon: one disk, risk in seconds, speed and steering as inputs, a
/// straight guess, and an end point that is fixed where cruising along the route would lead. It knows no road edges,
/// and the vehicle follows its inputs as fast as it can. `weights.risk` scales its risk against its control cost.
std::unique_ptr<Planner> make_paper_planner(const Task& task, const PlannerSettings& settings);

/// Ranks sampled plans by the OCP planner's own cost on the same risk field, and uses no derivative.
std::unique_ptr<Planner> make_sampling_planner(const Task& task, const PlannerSettings& settings);

}  // namespace riskway
