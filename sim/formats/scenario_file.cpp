#include "sim/formats/scenario_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sim/formats/importers.hpp"
#include "sim/formats/toml/document.hpp"
#include "sim/formats/toml/inheritance.hpp"

namespace riskway {
namespace {

const Importer* importer_of(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  const auto* found = std::ranges::find_if(importers, [&](const Importer& importer) {
    return !extension.empty() && (extension == importer.extension || extension == importer.unread_extension);
  });
  return found == importers.end() ? nullptr : found;
}

}  // namespace

// It is parsed rather than built, so that its nodes have the file as their origin.
toml::table standing_for(const std::filesystem::path& file, std::string_view table) {
  toml::table document = toml::parse(fmt::format("format = {}\n{}.file = ''", scenario_format, table), file.string());
  *document[table]["file"].as_string() = file.filename().string();
  return document;
}

std::string_view map_table_of(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".yaml" || extension == ".yml") return "map";
  const auto* found = std::ranges::find(importers, extension, &Importer::map_extension);
  return found == importers.end() || extension.empty() ? "" : found->table;
}

toml::table load_document(const std::filesystem::path& file, std::span<const std::string> overrides) {
  if (const std::string_view table = map_table_of(file); !table.empty())
    throw InputError(
        fmt::format("{}: this file has only the map; name it as {}.file in a scenario", file.string(), table));
  const Importer* importer = importer_of(file);
  return overridden(importer != nullptr ? standing_for(file, importer->table) : load_with_ancestors(file), overrides);
}

}  // namespace riskway
