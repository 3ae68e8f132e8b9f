#pragma once

// Where to look in a run.

#include <optional>

#include "sim/log/run_log.hpp"

namespace riskway {

/// When a run first missed an expectation, as far as its log tells, or else when it ended. Nothing if it passed.
std::optional<double> failure_time(const RunLog& log);

/// That of a collision, or else of the plan with the highest risk cost.
double riskiest_time(const RunLog& log);

/// The last cycle that was planned before the failure, or the first of the fallbacks that end in it. In a run that
/// passed, the riskiest. -1 without cycles.
int decisive_cycle(const RunLog& log);

}  // namespace riskway
