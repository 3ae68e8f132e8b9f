#pragma once

#include <vector>

#include "sim/formats/toml/table_reader.hpp"

namespace riskway {

/// Takes the lanes, their rules and the drivable area from the file.
FinishImport import_opendrive(const NamedTable& table, Scenario& scenario);

/// The keys of `[opendrive]`.
std::vector<Setting> opendrive_keys();

}  // namespace riskway
