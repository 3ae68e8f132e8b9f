#include "sim/formats/extensions.hpp"

#include <algorithm>

#include "sim/formats/importers.hpp"

namespace riskway {

bool has_scenario_extension(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  return extension == ".toml" ||
         (!extension.empty() && std::ranges::count(importers, extension, &Importer::extension) > 0);
}

bool has_unread_extension(const std::filesystem::path& file) {
  return file.has_extension() &&
         std::ranges::count(importers, lower_case(file.extension().string()), &Importer::unread_extension) > 0;
}

bool is_catalog(const std::filesystem::path& file) {
  try {
    return lower_case(file.extension().string()) == ".xosc" &&
           XmlFile(file, openscenario::max_file_megabytes).root().has("Catalog");
  } catch (const InputError&) {
    return false;
  }
}

std::string scenario_extensions() {
  std::string text = ".toml";
  for (const Importer& importer : importers) {
    if (!importer.extension.empty()) text.append(", ").append(importer.extension);
  }
  return text;
}

}  // namespace riskway
