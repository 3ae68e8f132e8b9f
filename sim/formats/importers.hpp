#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "sim/formats/commonroad/import.hpp"

namespace riskway {

/// A reader of another scenario format. A TOML scenario names such a file as `file` in the reader's table, and the file
/// alone stands for a scenario that does nothing else.
struct Importer {
  std::string_view table;
  std::string_view extension;  ///< in lower case
  /// Makes what the file says the scenario's defaults. Throws InputError, as does what it returns.
  FinishImport (*import_file)(const NamedTable& table, Scenario& scenario);
  std::vector<Setting> (*keys)();  ///< of its table, for the reference
};

inline constexpr std::array importers{Importer{"commonroad", ".xml", import_commonroad, commonroad_keys}};

}  // namespace riskway
