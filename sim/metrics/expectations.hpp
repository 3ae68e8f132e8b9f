#pragma once

#include <span>
#include <vector>

#include "planner/model/settings.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {

/// What no run with these settings can measure.
std::vector<Unmeasured> unmeasured_with(const PlannerSettings& planner, bool has_actors, bool has_obstacles);

/// The same for a run that has ended, whose shortest plan lasted so many seconds.
std::vector<Unmeasured> unmeasured_in(const Summary& summary, const PlannerSettings& planner, double shortest_plan);

/// How far a run of at most `duration` is from breaking each bound; 0 or less if it does. An expected outcome hangs on
/// the clearance and on the time left. An exact value has no margin.
std::vector<double> margins_of(const Summary& summary, std::span<const Expectation> expectations, double duration);

/// Fills in the summary's unmet expectations, each with the expected and the actual value, and its warnings.
void judge(Summary& summary, std::span<const Expectation> expectations);

}  // namespace riskway
