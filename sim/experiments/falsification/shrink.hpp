#pragma once

#include "sim/experiments/falsification/falsify.hpp"

namespace riskway {

/// Drops events, actors, regions, lanes and parameters, and moves the parameters toward their defaults, for as long as
/// the run has the same outcome and breaks the same expectations. Returns the scenario with the values fixed.
///
/// What is dropped must not be what a run needs in order to pass, or no planner could pass the result. So the smaller
/// scenario must still pass with values that passed before. If none are known, things are dropped only from a failure
/// that an emptier scene cannot cause, and only if no expectation names them.
ScenarioText shrink(const ScenarioText& scenario, Counterexample& example, const FalsifyOptions& options);

}  // namespace riskway
