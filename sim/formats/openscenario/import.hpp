#pragma once

#include "sim/formats/openscenario/logical_scenario.hpp"
#include "sim/formats/toml/table_reader.hpp"

namespace riskway {

/// Takes the road, the entities and the storyboard from the file.
FinishImport import_openscenario(const NamedTable& table, Scenario& scenario);

/// The file of that table, with the parameters that the table fixes. Throws InputError.
openscenario::LogicalScenario logical_scenario_in(const NamedTable& table);

/// The keys of `[openscenario]`.
std::vector<Setting> openscenario_keys();

}  // namespace riskway
