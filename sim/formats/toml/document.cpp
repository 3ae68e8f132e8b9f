#include "sim/formats/toml/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "sim/formats/toml/inheritance.hpp"
#include "sim/formats/toml/table_reader.hpp"

namespace riskway {
namespace {

constexpr int max_scenario_megabytes = 32;
constexpr int max_key_depth = 64;
constexpr std::string_view override_prefix = "--set ";

/// The index just past the string or comment that starts at `start`.
std::size_t skip_text(std::string_view text, std::size_t start) {
  if (text[start] == '#') return std::min(text.find('\n', start), text.size());
  const std::string triple(3, text[start]);
  const bool multi_line = text.substr(start).starts_with(triple);
  const std::string_view closer = std::string_view(triple).substr(0, multi_line ? 3 : 1);
  for (std::size_t k = start + closer.size(); k < text.size(); ++k) {
    if (text[k] == '\\' && text[start] == '"') {
      ++k;
    } else if (text.substr(k).starts_with(closer)) {
      return multi_line ? std::min(text.find_first_not_of(text[start], k), text.size()) : k + 1;
    }
  }
  return text.size();
}

/// toml++ recurses once for each dot of a key, without a limit, and would overflow the stack.
void check_key_depth(std::string_view text, const std::string& origin) {
  int dots = 0;
  for (std::size_t k = 0; k < text.size();) {
    const char letter = text[k];
    k = letter == '#' || letter == '"' || letter == '\'' ? skip_text(text, k) : k + 1;
    if (letter == '\n' || letter == ',' || letter == '=') dots = 0;
    if (letter == '.' && ++dots > max_key_depth) {
      const auto line = 1 + std::ranges::count(text.substr(0, k), '\n');
      throw InputError(fmt::format("{}:{}: a key has more than {} parts", origin, line, max_key_depth));
    }
  }
}

/// A table whose one key, `value`, has the argument as its origin.
toml::table parse_override_value(const std::string& value, const std::string& origin) {
  check_key_depth(value, origin);
  try {
    toml::table parsed = toml::parse("value = " + value, std::string(origin));
    if (parsed.size() == 1) return parsed;
  } catch (const toml::parse_error&) {  // NOLINT(bugprone-empty-catch): so it is text
  }
  try {
    return toml::parse("value = '''" + value + "'''", std::string(origin));
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}: {}", origin, error.description()));
  }
}

/// The table whose id starts `key`, which loses that part. Ids may hold dots.
toml::table& table_by_id(toml::array& tables, std::string_view& key, const std::string& origin) {
  std::vector<std::string> ids;
  toml::table* found = nullptr;
  std::size_t longest = 0;
  for (toml::node& node : tables) {
    const std::string& id = ids.emplace_back(node.at_path("id").value_or(std::string()));
    if (id == key) throw InputError(fmt::format("{}: add the key to set, as in '{}.speed'", origin, id));
    if (id.size() <= longest || !key.starts_with(id + ".")) continue;
    found = node.as_table();
    longest = id.size();
  }
  if (found == nullptr) {
    const std::string_view wanted = key.substr(0, key.rfind('.'));
    throw InputError(fmt::format("{}: nothing has the id {}; did you mean {}?", origin, quoted_input(wanted),
                                 quoted_input(nearest_spelling(wanted, ids))));
  }
  key.remove_prefix(longest + 1);
  return *found;
}

/// Strips `parameters.` from the key of a declared parameter, and returns their table. A misspelt one is refused, as it
/// would declare a new parameter and change nothing.
toml::table* parameters_with(toml::table& document, std::string_view& key, const std::string& origin) {
  constexpr std::string_view prefix = "parameters.";
  toml::table* parameters = document["parameters"].as_table();
  const std::string_view path = key.starts_with(prefix) ? key.substr(prefix.size()) : key;
  const std::string_view name = key.starts_with(prefix) ? path.substr(0, path.find('.')) : key;
  std::vector<std::string> names;
  if (parameters != nullptr) {
    if (parameters->contains(name)) {
      key = path;
      return parameters;
    }
    for (const auto& entry : *parameters) names.emplace_back(entry.first.str());
  }
  if (key.starts_with(prefix)) throw InputError(fmt::format("{}: {}", origin, unknown_name("parameter", name, names)));
  return nullptr;
}

/// With an OpenSCENARIO file, a name that is no key stands for a parameter of that file. A distribution for one goes to
/// the scenario's own parameters.
toml::table* imported_parameters_with(toml::table& document, std::string_view key, const toml::node& value) {
  constexpr std::array<std::string_view, 5> keys{"format", "name", "duration", "seed", "extends"};
  toml::table* imported = document["openscenario"].as_table();
  if (imported == nullptr || key.find('.') != std::string_view::npos || std::ranges::count(keys, key) > 0)
    return nullptr;
  if (value.is_array() || (value.is_table() && !value.at_path("default"))) return nullptr;
  return (value.is_table() ? document : *imported).emplace<toml::table>("parameters").first->second.as_table();
}

void apply_override(toml::table& document, const std::string& argument) {
  const std::string origin = std::string(override_prefix) + quoted_input(argument);
  const std::size_t equals = argument.find('=');
  if (equals == std::string::npos || equals == 0) throw InputError(origin + ": write it as KEY=VALUE");
  std::string_view key = std::string_view(argument).substr(0, equals);
  while (key.ends_with(' ')) key.remove_suffix(1);
  if (std::ranges::count(key, '.') > max_key_depth) throw InputError(origin + ": the key has too many parts");

  toml::table parsed = parse_override_value(argument.substr(equals + 1), origin);
  toml::table* table = parameters_with(document, key, origin);
  if (table == nullptr) table = imported_parameters_with(document, key, *parsed.get("value"));
  std::string_view name = table != nullptr ? "parameters" : "";
  if (table == nullptr) table = &document;
  for (std::size_t dot = key.find('.'); dot != std::string_view::npos; dot = key.find('.')) {
    const std::string_view part = key.substr(0, dot);
    key.remove_prefix(dot + 1);
    toml::node& child = table->emplace<toml::table>(part).first->second;
    if (name != "expect") name = child.is_array_of_tables() ? "entry" : part;
    table = child.is_array_of_tables() ? &table_by_id(*child.as_array(), key, origin) : child.as_table();
    if (table == nullptr) throw InputError(fmt::format("{}: {} is a value, not a table", origin, quoted_input(part)));
  }
  // Moving a node keeps its origin; copying would lose it.
  toml::table changes;
  const bool is_table = parsed.get("value")->is_table();
  parsed.get("value")->visit([&](auto& node) { (is_table ? changes : *table).insert_or_assign(key, std::move(node)); });
  merge_tables(*table, changes, name);
}

toml::table parse_toml(std::string_view text, const std::filesystem::path& file) {
  check_key_depth(text, file.string());
  try {
    return toml::parse(text, file.string());
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}:{}: not valid TOML: {}", file.string(), error.source().begin.line, error.description()));
  }
}

}  // namespace

toml::table parse_toml_file(const std::filesystem::path& file) {
  return parse_toml(read_text_file(file, max_scenario_megabytes), file);
}

void check_format(const toml::table& document) {
  const toml::node* node = document.get("format");
  if (node == nullptr)
    throw error_at(document, "format", fmt::format("start the file with: format = {}", scenario_format));
  if (const double format = finite_number(*node, "format", {}); format > scenario_format) {
    throw error_at(*node, "format",
                   fmt::format("this version of riskway reads formats up to {}, not {}", scenario_format, format));
  }
}

toml::table overridden(toml::table document, std::span<const std::string> overrides) {
  for (const std::string& argument : overrides) apply_override(document, argument);
  if (const toml::node* extends = document.get("extends"))
    throw error_at(*extends, "extends", "only a file can give this");
  return with_crowd_ids(std::move(document));
}

toml::table parse_document(std::string_view text, const std::filesystem::path& file,
                           std::span<const std::string> overrides) {
  toml::table document = parse_toml(text, file);
  check_format(document);
  return overridden(std::move(document), overrides);
}

std::filesystem::path file_named_by(const toml::node& node) {
  const std::string name = node.value_or(std::string());
  const toml::source_path_ptr& source = node.source().path;
  return source && !source->starts_with(override_prefix) ? std::filesystem::path(*source).parent_path() / name
                                                         : std::filesystem::path(name);
}

std::string origin_of(const toml::node& node) {
  const toml::source_region& source = node.source();
  if (source.path) {
    return source.path->starts_with(override_prefix) ? *source.path
                                                     : fmt::format("{}:{}", *source.path, source.begin.line);
  }
  const toml::table* table = node.as_table();
  return table != nullptr && !table->empty() ? origin_of(table->cbegin()->second) : std::string();
}

}  // namespace riskway
