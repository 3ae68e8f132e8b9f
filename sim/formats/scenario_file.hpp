#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <span>
#include <string>

#include "sim/scenario/scenario.hpp"

namespace riskway {

/// The document of a TOML file with those that it extends, or the one that a file of another format stands for, with
/// the overrides applied. Throws InputError.
toml::table load_document(const std::filesystem::path& file, std::span<const std::string> overrides);

/// The table that names a file which has only a map, by its extension. It is empty for any other file.
std::string_view map_table_of(const std::filesystem::path& file);

/// The document that names the file in that table.
toml::table standing_for(const std::filesystem::path& file, std::string_view table);

/// Makes every `file` in it absolute.
void make_paths_absolute(toml::table& document);

/// Changes the scenario by the document's settings, as `apply_settings` does by overrides.
void apply_document(Scenario& scenario, const toml::table& document);

}  // namespace riskway
