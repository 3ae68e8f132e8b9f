#pragma once

#include "sim/formats/toml/table_reader.hpp"

namespace riskway {

/// Reads `[[obstacle]]` and `[map]`. Needs the ego, the goal and the actors. Throws InputError, also for a start that
/// touches any of it.
void read_fixed_obstacles(const NamedTable& root, Scenario& scenario);

}  // namespace riskway
