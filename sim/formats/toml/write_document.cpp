#include "sim/formats/toml/write_document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <vector>

namespace riskway {
namespace {

using Entry = std::pair<std::string, const toml::node*>;

std::string string_text(const std::string& text) {
  std::ostringstream stream;
  stream << toml::toml_formatter(toml::value(text), toml::format_flags::allow_unicode_strings);
  return stream.str();
}

/// With the keys as TOML writes them. Those that say what a table is come first.
std::vector<Entry> entries_of(const toml::table& table) {
  constexpr std::array<std::string_view, 12> first{"format",  "name",       "id",   "type", "when", "do",
                                                   "default", "parameters", "road", "lane", "ego",  "goal"};
  std::vector<Entry> entries;
  for (const auto& [key, node] : table) {
    const bool is_bare = !key.empty() && std::ranges::all_of(key.str(), [](unsigned char letter) {
      return std::isalnum(letter) != 0 || letter == '_';
    });
    entries.emplace_back(is_bare ? std::string(key.str()) : string_text(std::string(key.str())), &node);
  }
  std::ranges::stable_sort(entries, {}, [&](const Entry& entry) { return std::ranges::find(first, entry.first); });
  return entries;
}

std::string inline_text(const toml::node& node) {
  std::vector<std::string> parts;
  if (const toml::table* table = node.as_table()) {
    for (const auto& [key, value] : entries_of(*table)) parts.push_back(key + " = " + inline_text(*value));
    return fmt::format("{{ {} }}", fmt::join(parts, ", "));
  }
  if (const toml::array* array = node.as_array()) {
    for (const toml::node& element : *array) parts.push_back(inline_text(element));
    return fmt::format("[{}]", fmt::join(parts, ", "));
  }
  if (const auto* text = node.as_string()) return string_text(text->get());
  if (const auto* number = node.as_floating_point()) return fmt::format("{}", number->get());
  std::ostringstream stream;
  stream << toml::toml_formatter(node);
  return stream.str();
}

std::string table_lines(const toml::table& table, const std::string& prefix, bool keeps_tables_whole) {
  std::string lines;
  for (const auto& [key, value] : entries_of(table)) {
    lines += value->is_table() && !keeps_tables_whole ? table_lines(*value->as_table(), prefix + key + ".", false)
                                                      : fmt::format("{}{} = {}\n", prefix, key, inline_text(*value));
  }
  return lines;
}

}  // namespace

std::string document_text(const toml::table& document) {
  std::string values;
  std::string tables;
  for (const auto& [key, node] : entries_of(document)) {
    if (node->is_table()) {
      tables +=
          fmt::format("\n[{}]\n{}", key, table_lines(*node->as_table(), "", key == "parameters" || key == "expect"));
    } else if (node->is_array_of_tables()) {
      for (const toml::node& entry : *node->as_array()) {
        tables += fmt::format("\n[[{}]]\n{}", key, table_lines(*entry.as_table(), "", false));
      }
    } else {
      values += fmt::format("{} = {}\n", key, inline_text(*node));
    }
  }
  return values + tables;
}

}  // namespace riskway
