#include <fmt/format.h>

#include <cmath>

#include "sim/formats/toml/sections.hpp"

namespace riskway {
namespace {

void read_option_table(const toml::table& table, const std::string& key, int depth, UserTable& options);

UserValue option_in(const toml::node& node, const std::string& key, int depth) {
  constexpr int deepest = 32;  // the log's reader takes twice that
  if (depth > deepest) throw error_at(node, key, fmt::format("it is nested over {} deep", deepest));
  if (const auto* truth = node.as_boolean()) return truth->get();
  if (const auto* whole = node.as_integer()) return whole->get();
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* number = node.as_floating_point(); number != nullptr && std::isfinite(number->get()))
    return number->get();
  if (const toml::table* table = node.as_table()) {
    UserTable options;
    read_option_table(*table, key, depth + 1, options);
    return options;
  }
  if (!node.is_array())
    throw error_at(node, key, "must be a finite number, text, true or false, or a list or table of those");
  std::vector<UserValue> list;
  list.reserve(node.as_array()->size());
  for (const toml::node& element : *node.as_array()) list.push_back(option_in(element, key, depth + 1));
  return list;
}

void read_option_table(const toml::table& table, const std::string& key, int depth, UserTable& options) {
  for (const auto& [name, node] : table)
    options.set(name.str(), option_in(node, fmt::format("{}.{}", key, name.str()), depth));
}

}  // namespace

void read_planner_options(const NamedTable& root, UserTable& options) {
  const std::string key = "planner.options";
  const toml::node* node = root.table.at_path(key).node();
  if (node == nullptr) return;
  if (!node->is_table()) throw error_at(*node, key, "must be a table, as in planner.options.margin = 0.5");
  read_option_table(*node->as_table(), key, 0, options);
}

}  // namespace riskway
