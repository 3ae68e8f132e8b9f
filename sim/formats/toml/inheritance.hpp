#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string_view>

namespace riskway {

/// Parses a TOML file and lays it over the one that it `extends`, if any. Tables are merged, and so are the entries of
/// lists of tables that have the same id. Every node remembers its file and line. Throws InputError.
toml::table load_with_ancestors(const std::filesystem::path& file);

/// Lays `changes` over a table whose own key is `name`, as a file is laid over the one that it extends.
void merge_tables(toml::table& base, toml::table& changes, std::string_view name);

/// Names each crowd that has no id after its region, so that a later file, or an override, can name it.
toml::table with_crowd_ids(toml::table document);

}  // namespace riskway
