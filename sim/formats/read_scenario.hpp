#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "sim/base/input.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

enum class ParameterChoice : std::uint8_t {
  defaults,
  drawn,  ///< by the seed, from their distributions; those that an override sets stay as set
};

/// Reads a TOML scenario, or a CommonRoad one if it ends in .xml, and the files that it names. Each override is
/// "KEY=VALUE", as for `--set`. Throws InputError, which names the file, line and key.
Scenario read_scenario(const std::filesystem::path& file, std::span<const std::string> overrides = {},
                       ParameterChoice choice = ParameterChoice::defaults);

/// A scenario without a task, if the file has only a map: an OpenDRIVE, Lanelet2 or ROS one. Throws InputError.
std::optional<Scenario> read_map_alone(const std::filesystem::path& file, std::span<const std::string> overrides = {});

/// Applies overrides to the settings of a scenario that has been read. Throws InputError.
void apply_settings(Scenario& scenario, std::span<const std::string> overrides);

/// The same as `read_scenario`, for TOML text that extends nothing, as if it stood in `file`.
Scenario parse_scenario(std::string_view text, const std::filesystem::path& file,
                        std::span<const std::string> overrides = {});

}  // namespace riskway
