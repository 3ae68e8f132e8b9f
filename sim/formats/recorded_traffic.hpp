#pragma once

// The inputs of the commands that study recordings. Everything here throws InputError.

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "sim/formats/scenario_text.hpp"

namespace riskway {

/// A recording itself, or a TOML file that has a [recording] and no ego, as the start of a scenario's text. Nothing for
/// any other scenario.
std::optional<ScenarioText> recording_text(const std::filesystem::path& file, std::span<const std::string> overrides);

/// All of such a recording, on its own clock, in a scenario without a task; or else the scenario.
Scenario read_recorded_traffic(const std::filesystem::path& file, std::span<const std::string> overrides);

}  // namespace riskway
