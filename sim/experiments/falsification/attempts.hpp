#pragma once

// The runs with which failures are sought and shrunk.

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "sim/experiments/campaign/results.hpp"
#include "sim/experiments/falsification/falsify.hpp"

namespace riskway {

/// The keys of the expectations that the run misses, or the outcome of a run without a result.
std::vector<std::string> broken_in(const Row& row);

/// In the order of `reads`. It starts no more once one has failed, so the last may be null.
std::vector<Row> try_all(std::span<const std::function<Scenario()>> reads, const FalsifyOptions& options);

}  // namespace riskway
