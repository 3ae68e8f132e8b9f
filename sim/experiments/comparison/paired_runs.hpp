#pragma once

#include <optional>
#include <vector>

#include "sim/experiments/comparison/benchmark.hpp"

namespace riskway {

struct CaseRun {
  std::int64_t seed = 0;
  std::size_t values = 0;  ///< a hash of the parameters that all campaigns sample, and of a variation file's case
  std::int64_t run = 0;
  RunResult result;
  std::optional<bool> is_random{};  ///< whether its seed changes the world or what is seen of it, if that is known
};

/// For each setting, its runs of one scenario. All have the same cases in the same order.
using ScenarioRuns = std::vector<std::vector<CaseRun>>;

/// Needs the benchmark's campaigns and settings, and gives it its scenarios. Throws InputError if no runs pair up.
std::vector<ScenarioRuns> read_paired_runs(Benchmark& benchmark);

}  // namespace riskway
