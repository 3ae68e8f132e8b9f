#pragma once

#include <vector>

#include "sim/formats/toml/table_reader.hpp"

namespace riskway {

FinishImport import_lanelet2(const NamedTable& table, Scenario& scenario);

/// The keys of `[lanelet2]`.
std::vector<Setting> lanelet2_keys();

}  // namespace riskway
