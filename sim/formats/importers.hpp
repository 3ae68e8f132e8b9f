#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "sim/formats/commonroad/import.hpp"
#include "sim/formats/lanelet2/import.hpp"
#include "sim/formats/opendrive/import.hpp"
#include "sim/formats/openscenario/import.hpp"

namespace riskway {

/// A reader of another scenario format. A TOML scenario imports such a file with `file = "..."` in the reader's table.
/// Commands also take the file directly, by its extension.
struct Importer {
  std::string_view table;
  std::string_view extension;  ///< in lower case, and of no other reader; empty if the file is no whole scenario
  /// Fills the scenario from the file; the TOML keys then override that. It and the function that it returns throw
  /// InputError.
  FinishImport (*import_file)(const NamedTable& table, Scenario& scenario);
  std::vector<Setting> (*keys)();       ///< of its table, for the reference
  std::string_view unread_extension{};  ///< of an encoding that the reader refuses by name
  std::string_view map_extension{};     ///< of a file that has only the road
};

inline constexpr std::array importers{Importer{"commonroad", ".xml", import_commonroad, commonroad_keys, ".pb"},
                                      Importer{"opendrive", "", import_opendrive, opendrive_keys, "", ".xodr"},
                                      Importer{"lanelet2", "", import_lanelet2, lanelet2_keys, "", ".osm"},
                                      Importer{"openscenario", ".xosc", import_openscenario, openscenario_keys}};

}  // namespace riskway
