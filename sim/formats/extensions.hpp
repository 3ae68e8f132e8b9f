#pragma once

#include <filesystem>
#include <string>

namespace riskway {

/// Whether it is the extension of TOML, or of a format that is imported.
bool has_scenario_extension(const std::filesystem::path& file);

/// Whether it is that of another encoding of such a format, which is not read.
bool has_unread_extension(const std::filesystem::path& file);

/// Whether it is an OpenSCENARIO file that holds only parts for others.
bool is_catalog(const std::filesystem::path& file);

/// ".toml, .xml", for the help.
std::string scenario_extensions();

}  // namespace riskway
