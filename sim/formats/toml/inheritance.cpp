#include "sim/formats/toml/inheritance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "sim/formats/toml/document.hpp"
#include "sim/formats/toml/table_reader.hpp"

namespace riskway {
namespace {

/// Drops what an entry inherits but could not have together with its changes.
void drop_what_is_replaced(toml::table& base, const toml::table& changes) {
  const std::string behaviour = lower_case(changes["behaviour"].value_or(std::string()));
  const bool goes_its_own_way = behaviour == "keep_velocity" || behaviour == "random" || changes.contains("track");
  for (const char* key : {"phases", "offset"}) {
    if (changes.contains("rule") && lower_case(changes["rule"].value_or(std::string())) != "signal") base.erase(key);
  }
  if (changes.contains("track")) base.erase("position");
  if (changes.contains("position")) base.erase("track");
  if (changes.contains("position")) base.erase("corners");
  for (const char* key : {"position", "radius"}) {
    if (changes.contains("corners")) base.erase(key);
  }
  if (base["behaviour"] == "planner" && behaviour.empty()) return;  // it has both a lane and waypoints
  if (goes_its_own_way || behaviour == "social_force" || behaviour == "orca" || changes.contains("waypoints"))
    base.erase("lane");
  if (goes_its_own_way || behaviour == "follow_lane" || changes.contains("lane")) base.erase("waypoints");
}

/// So that a later file, or an override, can name them.
toml::table with_flow_ids(toml::table document) {
  if (toml::array* flows = document["flow"].as_array(); flows != nullptr && flows->is_array_of_tables()) {
    for (toml::node& flow : *flows) {
      if (const auto lane = flow.at_path("lane").value<std::string>()) flow.as_table()->insert("id", *lane);
    }
  }
  return document;
}

toml::table with_event_ids(toml::table document) {
  if (toml::array* events = document["event"].as_array(); events != nullptr && events->is_array_of_tables()) {
    for (std::size_t k = 0; k < events->size(); ++k)
      (*events)[k].as_table()->insert("id", fmt::format("event-{}", k + 1));
  }
  return document;
}

void merge_entries(toml::array& base, toml::array& changes) {
  std::map<std::string, toml::table*> inherited;
  for (toml::node& entry : base) inherited[entry.at_path("id").value_or(std::string())] = entry.as_table();
  inherited.erase("");
  for (toml::node& entry : changes) {
    // Each is changed once, so that an id that is written twice is still found out.
    if (const auto same = inherited.extract(entry.at_path("id").value_or(std::string()))) {
      drop_what_is_replaced(*same.mapped(), *entry.as_table());
      merge_tables(*same.mapped(), *entry.as_table(), "entry");
    } else {
      base.push_back(std::move(*entry.as_table()));
    }
  }
}

toml::table load_chain(const std::filesystem::path& file, std::vector<std::filesystem::path>& chain) {
  constexpr std::size_t longest_chain = 32;
  toml::table document = with_crowd_ids(with_flow_ids(parse_toml_file(file)));
  check_format(document);
  const toml::node* extends = document.get("extends");
  if (extends == nullptr) return with_event_ids(std::move(document));

  if (!extends->is_string()) throw error_at(*extends, "extends", "must be the path of one scenario, in quotes");
  const std::filesystem::path parent = file_named_by(*extends);
  std::error_code error;
  if (!std::filesystem::is_regular_file(parent, error)) {
    throw error_at(*extends, "extends", fmt::format("there is no file {}", parent.string()));
  }
  chain.push_back(file);
  std::string story;
  bool is_circular = false;
  for (const std::filesystem::path& earlier : chain) {
    story += earlier.string() + " -> ";
    is_circular = is_circular || std::filesystem::equivalent(earlier, parent, error);
  }
  if (is_circular || chain.size() > longest_chain) {
    throw error_at(*extends, "extends",
                   fmt::format("the scenarios extend each other {}: {}{}", is_circular ? "in a cycle" : "too deeply",
                               story, parent.string()));
  }
  toml::table merged = load_chain(parent, chain);
  merged.erase("name");
  merge_tables(merged, document, "");
  merged.erase("extends");
  return with_event_ids(std::move(merged));
}

}  // namespace

toml::table with_crowd_ids(toml::table document) {
  toml::array* crowds = document["crowd"].as_array();
  if (crowds == nullptr || !crowds->is_array_of_tables()) return document;
  std::map<std::string, int> counts;
  for (toml::node& crowd : *crowds) {
    const auto region = crowd.at_path("from").value<std::string>();
    if (!region || crowd.as_table()->contains("id")) continue;
    const int count = ++counts[*region];
    crowd.as_table()->insert("id", count == 1 ? *region : fmt::format("{}_{}", *region, count));
  }
  return document;
}

// Moving a node keeps its origin; copying would lose it.
void merge_tables(toml::table& base, toml::table& changes, std::string_view name) {
  // Half of an old distribution, or an old bound beside a new one, would be a surprise.
  const bool replaces_whole_values = name == "parameters" || name == "expect";
  for (auto&& entry : changes) {
    const std::string_view key = entry.first.str();
    toml::node& node = entry.second;
    toml::node* old = base.get(key);
    const bool is_group = name == "expect" && (key == "timing" || key == "comfort");
    const bool is_whole = name == "entry" ? key == "action" || key == "mix" : replaces_whole_values && !is_group;
    if (old != nullptr && old->is_table() && node.is_table() && !is_whole) {
      merge_tables(*old->as_table(), *node.as_table(), is_group ? name : key);
    } else if (old != nullptr && name.empty() && old->is_array_of_tables() && node.is_array_of_tables()) {
      merge_entries(*old->as_array(), *node.as_array());
    } else {
      node.visit([&](auto& value) { base.insert_or_assign(key, std::move(value)); });
    }
  }
}

toml::table load_with_ancestors(const std::filesystem::path& file) {
  std::vector<std::filesystem::path> chain;
  return load_chain(file, chain);
}

}  // namespace riskway
