#pragma once

#include <memory>

#include "planner/mpc/multi_start.hpp"
#include "planner/planner.hpp"

namespace riskway {

/// riskway's own planner: a route, a reference along it, and the driving problem on the risk field, within a risk
/// budget if there is one. Throws std::invalid_argument for an unknown solver.
std::unique_ptr<Planner> make_ocp_planner(const Task& task, const PlannerSettings& settings,
                                          ProblemObserver observer = {});

/// The same on a Gaussian mixture in closed form, with the mean and covariance of each map's slice.
std::unique_ptr<Planner> make_gaussian_planner(const Task& task, const PlannerSettings& settings);

}  // namespace riskway
