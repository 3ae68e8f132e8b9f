#include "sim/formats/scenario_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sim/formats/floor_plan/ros_map.hpp"
#include "sim/formats/importers.hpp"
#include "sim/formats/recording/recording_file.hpp"
#include "sim/formats/scenario_file.hpp"
#include "sim/formats/toml/document.hpp"
#include "sim/formats/toml/read_recording.hpp"
#include "sim/formats/toml/sections.hpp"
#include "sim/formats/toml/write_document.hpp"

namespace riskway {
namespace {

/// The node, or the elements of its list, as far as they are text.
std::vector<toml::node*> texts_in(toml::node& node) {
  if (node.is_string()) return {&node};
  std::vector<toml::node*> texts;
  if (toml::array* list = node.as_array()) {
    for (toml::node& element : *list) {
      if (element.is_string()) texts.push_back(&element);
    }
  }
  return texts;
}

/// Replaces every `file` in and below `node` with what `path_of` makes of it.
template <class PathOf>
void rewrite_paths(toml::node& node, const PathOf& path_of) {
  if (toml::array* array = node.as_array()) {
    for (toml::node& element : *array) rewrite_paths(element, path_of);
  }
  if (!node.is_table()) return;
  for (auto&& [key, value] : *node.as_table()) {
    for (toml::node* path : key == "file" ? texts_in(value) : std::vector<toml::node*>())
      *path->as_string() = path_of(*path).string();
    if (key != "parameters") rewrite_paths(value, path_of);
  }
}

/// A single table is a list of one.
std::vector<toml::table*> tables_in(toml::node* node) {
  if (node == nullptr) return {};
  if (node->is_table()) return {node->as_table()};
  std::vector<toml::table*> tables;
  if (node->is_array_of_tables()) {
    for (toml::node& entry : *node->as_array()) tables.push_back(entry.as_table());
  }
  return tables;
}

}  // namespace

void make_paths_absolute(toml::table& document) {
  rewrite_paths(document, [](const toml::node& path) { return weakly_canonical(absolute(file_named_by(path))); });
}

ScenarioText ScenarioText::flattened(const std::filesystem::path& file, std::span<const std::string> overrides) {
  toml::table document = load_document(file, overrides);
  // An imported file has a name of its own.
  if (std::ranges::none_of(importers, [&](const Importer& importer) { return document.contains(importer.table); }))
    document.insert("name", file.stem().string());
  make_paths_absolute(document);
  return {document_text(document), file};
}

std::vector<Parameter> ScenarioText::parameters(std::span<const std::string> overrides, const ShareOf& share_of) const {
  return read_parameters(parse_document(toml, file, overrides), share_of);
}

ScenarioText ScenarioText::with(std::span<const std::string> overrides) const {
  return {document_text(parse_document(toml, file, overrides)), file};
}

bool ScenarioText::has(std::string_view key) const {
  return static_cast<bool>(parse_document(toml, file, {}).at_path(key));
}

std::vector<std::string> ScenarioText::entries(const std::string& table) const {
  toml::table document = parse_document(toml, file, {});
  std::vector<std::string> ids;
  for (const toml::table* entry : tables_in(document.get(table))) {
    if (table == "parameters") {
      for (const auto& parameter : *entry) ids.emplace_back(parameter.first.str());
    } else {
      ids.push_back((*entry)["id"].value_or(std::string()));
    }
  }
  return ids;
}

ScenarioText ScenarioText::without(const std::string& table, const std::string& entry) const {
  toml::table document = parse_document(toml, file, {});
  toml::array kept;
  for (toml::table* one : tables_in(document.get(table))) {
    if (table == "parameters") one->erase(entry);
    if (table == "parameters" ? !one->empty() : (*one)["id"].value_or(std::string()) != entry) kept.push_back(*one);
  }
  if (kept.empty()) {
    document.erase(table);
  } else if (table != "parameters") {
    document.insert_or_assign(table, std::move(kept));
  }
  return {document_text(document), file};
}

std::vector<std::filesystem::path> ScenarioText::data_files() const {
  toml::table document = parse_document(toml, file, {});
  std::vector<std::filesystem::path> files;
  if (const toml::node* map = document["map"]["file"].node()) files.push_back(ros_map_image(file_named_by(*map)));
  if (const toml::node* recorded = document["recording"]["file"].node()) {
    for (const std::filesystem::path& table : recording_files(*recorded)) {
      files.push_back(table);
      std::ranges::copy_if(meta_files_of(table), std::back_inserter(files),
                           [](const auto& meta) { return exists(meta); });
    }
    document.erase("recording");
  }
  rewrite_paths(document, [&](const toml::node& path) { return files.emplace_back(file_named_by(path)); });
  return files;
}

std::map<std::string, std::string> ScenarioText::world(const std::map<std::string, std::string>& hashes) const {
  toml::table document = parse_document(toml, file, {});
  for (const char* key :
       {"name", "description", "seed", "duration", "parameters", "planner", "prediction", "sensor", "expect"})
    document.erase(key);
  if (toml::table* ego = document["ego"].as_table()) {
    for (const char* key : {"vehicle", "dynamics", "cruise_speed"}) ego->erase(key);
    if (ego->empty()) document.erase("ego");
  }
  rewrite_paths(document, [&](const toml::node& node) {
    const std::filesystem::path path = node.value_or(std::string());
    return hashes.contains(path) ? std::filesystem::path(hashes.at(path)) : path.filename();
  });
  std::map<std::string, std::string> parts;
  for (const auto& [key, node] : document) {
    toml::table part;
    part.insert(key, node);
    parts[std::string(key.str())] = document_text(part);
  }
  return parts;
}

std::string ScenarioText::placed_in(const std::filesystem::path& folder) const {
  toml::table document = parse_document(toml, file, {});
  rewrite_paths(document, [&](const toml::node& path) { return proximate(file_named_by(path), folder); });
  return document_text(document);
}

std::vector<std::string> fixing(std::span<const Parameter> parameters) {
  std::vector<std::string> overrides;
  for (const Parameter& parameter : parameters) {
    if (parameter.spread != Spread::none) overrides.push_back(fmt::format("{}={}", parameter.name, parameter.value));
  }
  return overrides;
}

}  // namespace riskway
