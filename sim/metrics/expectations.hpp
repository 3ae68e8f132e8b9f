#pragma once

#include <span>
#include <string>
#include <vector>

#include "sim/metrics/summary.hpp"

namespace riskway {

/// For each expectation that does not hold, a sentence with the expected and the actual value.
std::vector<std::string> unmet_expectations(std::span<const Expectation> expectations, std::span<const Metric> metrics);

}  // namespace riskway
