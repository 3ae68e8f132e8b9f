#pragma once

#include <vector>

#include "sim/formats/toml/table_reader.hpp"

namespace riskway {

/// Takes the map, the traffic, the vehicle, the start, the goal and the duration from the file and one of its problems.
FinishImport import_commonroad(const NamedTable& table, Scenario& scenario);

/// The keys of `[commonroad]`, with their defaults.
std::vector<Setting> commonroad_keys();

}  // namespace riskway
