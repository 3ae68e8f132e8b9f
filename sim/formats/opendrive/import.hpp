#pragma once

#include <vector>

#include "sim/formats/toml/table_reader.hpp"
#include "sim/map/opendrive/network.hpp"

namespace riskway {

/// Gives the scenario the map of a file's network. Throws InputError.
void take_map(const opendrive::Network& network, const std::filesystem::path& file, bool has_general_priority,
              Scenario& scenario);

FinishImport import_opendrive(const NamedTable& table, Scenario& scenario);

/// The keys of `[opendrive]`.
std::vector<Setting> opendrive_keys();

}  // namespace riskway
