#pragma once

// One run in a process of its own, which a crash or a hang ends alone.

#include <filesystem>
#include <functional>

#include "sim/experiments/campaign/results.hpp"
#include "sim/external/process_pool.hpp"

namespace riskway {

/// Reads a scenario and runs it. It writes the run's folder unless `log` is empty.
Job trial_job(std::function<Scenario()> read, std::filesystem::path log = {});

/// `outcome`, `passed`, `problems`, the summary's values, `margins` and `is_random`; for an error only the first three.
/// Throws std::runtime_error if the run could not write, as that says nothing about the run.
Row trial_row(const JobEnd& end);

}  // namespace riskway
