#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "sim/formats/read_scenario.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// A scenario as one TOML text that extends nothing, with its expressions and distributions still in it.
/// Everything here throws InputError.
struct ScenarioText {
  std::string toml;
  std::filesystem::path file;  ///< what messages call it

  /// With the files that it extends and the overrides worked in. Paths to data become absolute.
  static ScenarioText flattened(const std::filesystem::path& file, std::span<const std::string> overrides);

  [[nodiscard]] Scenario read(std::span<const std::string> overrides = {}) const {
    return parse_scenario(toml, file, overrides);
  }

  /// Their defaults, or the quantiles that `share_of` gives, without reading the rest.
  [[nodiscard]] std::vector<Parameter> parameters(std::span<const std::string> overrides = {},
                                                  const ShareOf& share_of = {}) const;

  [[nodiscard]] ScenarioText with(std::span<const std::string> overrides) const;

  [[nodiscard]] bool has(std::string_view key) const;

  /// The ids in a list of tables such as `actor`, or the names in `parameters`.
  [[nodiscard]] std::vector<std::string> entries(const std::string& table) const;
  [[nodiscard]] ScenarioText without(const std::string& table, const std::string& entry) const;

  /// The recordings, maps and occupancy files that it names, and a floor plan's image.
  [[nodiscard]] std::vector<std::filesystem::path> data_files() const;

  /// What the ego has to cope with, as text under each top-level key: all but the ego's own make-up and settings, and
  /// how a run is judged. A data file is known by its entry in `hashes`, wherever it lies.
  [[nodiscard]] std::map<std::string, std::string> world(const std::map<std::string, std::string>& hashes) const;

  /// The text for a file in `folder`, with paths from there.
  [[nodiscard]] std::string placed_in(const std::filesystem::path& folder) const;
};

/// The overrides that fix those parameters that have a distribution at their values, to the last digit.
std::vector<std::string> fixing(std::span<const Parameter> parameters);

}  // namespace riskway
