#pragma once

#include "sim/scenario/scenario.hpp"

namespace riskway {

/// Five seconds on a street, with default settings, in which the ego has to pass a slow car while cars, trucks,
/// bicycles and pedestrians stay within its reach. A larger count only adds actors to those of a smaller one.
Scenario traffic_scenario(int actors, std::int64_t seed);

}  // namespace riskway
