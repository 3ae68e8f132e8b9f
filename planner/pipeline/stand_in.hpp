#pragma once

#include <string>

#include "planner/model/plan.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"

namespace riskway {

/// A decision that needs no planner, and hardly any time. It goes on with `last`, which began `elapsed` before `start`,
/// if `may_go_on` and that touches no wall and nobody ahead who keeps their velocity. Otherwise it brakes along that
/// plan's way: gently if that passes the same check.
Decision stand_in(const Plan& last, double elapsed, bool may_go_on, const Observation& start, const Task& task,
                  const PlannerSettings& settings, const std::string& reason);

}  // namespace riskway
