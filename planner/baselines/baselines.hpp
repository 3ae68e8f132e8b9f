#pragma once

// Planners to compare with. They take their route and reference from the same stages as ours.

#include <memory>

#include "planner/planner.hpp"

namespace riskway {

/// MPC that keeps out of each actor's footprint on its likeliest path, grown by `rival_margin`.
std::unique_ptr<Planner> make_keep_out_planner(const Task& task, const PlannerSettings& settings);

/// MPC with a chance constraint of `chance_limit` on a Gaussian, for each actor and node.
std::unique_ptr<Planner> make_chance_planner(const Task& task, const PlannerSettings& settings);

/// The paper's problem, unchanged, in a receding horizon: one disk, risk in seconds, speed and steering as inputs, a
/// straight guess, and an end point that is fixed where cruising along the route would lead. It knows no road edges or
/// walls, and the vehicle follows its inputs as fast as it can. `weights.risk` scales its risk against its control
/// cost.
std::unique_ptr<Planner> make_paper_planner(const Task& task, const PlannerSettings& settings);

/// Ranks sampled plans by the OCP planner's own cost on the same risk field, and uses no derivative.
std::unique_ptr<Planner> make_sampling_planner(const Task& task, const PlannerSettings& settings);

}  // namespace riskway
