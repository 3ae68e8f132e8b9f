#include "sim/formats/toml/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "sim/formats/toml/document.hpp"

namespace riskway {
namespace {

std::string dotted(std::string_view table, std::string_view key) {
  return table.empty() ? std::string(key) : fmt::format("{}.{}", table, key);
}

const std::string& text_of(const toml::node& node, std::string_view key) {
  if (!node.is_string()) throw error_at(node, key, fmt::format("must be text in quotes, not {}", kind_of(node)));
  return node.as_string()->get();
}

/// The key that a value is read for.
struct Place {
  std::string key;
  const ExpressionScope& scope;
};

Expression expression_of(const toml::node& node, std::string_view key, const ExpressionScope& scope) {
  try {
    return parse_expression(text_of(node, key), scope);
  } catch (const std::invalid_argument& error) {
    throw error_at(node, key, error.what());
  }
}

void store(const toml::node& node, const Place& at, const NumberField& field) {
  const double value = finite_number(node, at.key, at.scope);
  if (value < field.lowest || value > field.highest) {
    throw error_at(node, at.key, fmt::format("must be from {:g} to {:g}, not {}", field.lowest, field.highest, value));
  }
  *field.value = value * field.scale;
}

template <class Integer>
void store(const toml::node& node, const Place& at, const IntegerField<Integer>& field) {
  constexpr double exact_below = 9e15;
  const double written = finite_number(node, at.key, at.scope);
  if (!node.is_integer() && (written != std::floor(written) || std::abs(written) > exact_below)) {
    throw error_at(node, at.key, fmt::format("must be a whole number, not {}", written));
  }
  const std::int64_t value = node.is_integer() ? node.as_integer()->get() : static_cast<std::int64_t>(written);
  if (value < field.lowest || value > field.highest) {
    throw error_at(node, at.key, fmt::format("must be from {} to {}, not {}", field.lowest, field.highest, value));
  }
  *field.value = static_cast<Integer>(value);
}

void store(const toml::node& node, const Place& at, const TextField& field) {
  *field.value = field.choices.empty() ? text_of(node, at.key) : one_of(node, at.key, field.choices);
  if (field.value->empty()) throw error_at(node, at.key, "must not be empty");
  if (std::ranges::any_of(*field.value, [](unsigned char letter) { return std::iscntrl(letter) != 0; })) {
    throw error_at(node, at.key, "must not hold line breaks, tabs or other control characters");
  }
}

void store(const toml::node& node, const Place& at, Eigen::Vector2d* point) {
  const toml::array* pair = node.as_array();
  if (pair == nullptr || pair->size() != 2) throw error_at(node, at.key, "a point must be two numbers, [x, y]");
  for (int axis = 0; axis < 2; ++axis) {
    store((*pair)[axis], at, NumberField{&(*point)[axis], -max_coordinate, max_coordinate});
  }
}

/// A repeated point adds nothing to a line, and is dropped.
void store(const toml::node& node, const Place& at, const PointsField& field) {
  std::vector<Eigen::Vector2d>* points = field.value;
  if (!node.is_array()) throw error_at(node, at.key, "must be a list of points, [[x, y], ...]");
  points->clear();
  for (const toml::node& element : *node.as_array()) {
    Eigen::Vector2d point;
    store(element, at, &point);
    if (points->empty() || (point - points->back()).norm() > 1e-6) points->push_back(point);
  }
  if (points->size() < field.fewest) {
    throw error_at(node, at.key, fmt::format("needs {} or more different points", field.fewest));
  }
}

void store(const toml::node& node, const Place& at, bool* truth) { *truth = truth_of(node, at.key); }

void store(const toml::node& node, const Place& at, const ChoiceField& field) {
  const std::vector<std::string> names(field.names.begin(), field.names.end());
  *field.index = static_cast<std::uint8_t>(std::ranges::find(names, one_of(node, at.key, names)) - names.begin());
}

void store(const toml::node& node, const Place& at, std::vector<double>* numbers) {
  if (!node.is_array() || node.as_array()->empty()) throw error_at(node, at.key, "must be a list of numbers, [a, b]");
  for (const toml::node& element : *node.as_array()) numbers->push_back(finite_number(element, at.key, at.scope));
}

void store(const toml::node& node, const Place& at, std::vector<std::string>* ids) {
  if (!node.is_array()) {
    store(node, at, TextField{&ids->emplace_back(), {}});
    return;
  }
  for (const toml::node& element : *node.as_array()) store(element, at, TextField{&ids->emplace_back(), {}});
}

void store(const toml::node& node, const Place& at, Expression* expression) {
  if (node.is_boolean()) {
    *expression = Expression::constant(truth_of(node, at.key) ? 1 : 0);
  } else {
    *expression = node.is_string() ? expression_of(node, at.key, at.scope)
                                   : Expression::constant(finite_number(node, at.key, at.scope));
  }
}

void store(const toml::node& node, const Place& at, PointExpression* point) {
  const toml::array* pair = node.as_array();
  if (pair == nullptr || pair->size() != 2) throw error_at(node, at.key, "a point must be two numbers, [x, y]");
  for (std::size_t axis = 0; axis < 2; ++axis) store((*pair)[axis], at, &(*point)[axis]);
}

void store(const toml::node& node, const Place& at, Track* track) {
  if (!node.is_array() || node.as_array()->empty())
    throw error_at(node, at.key, "must be a list of rows, [[t, x, y], ...]");
  for (const toml::node& element : *node.as_array()) {
    std::vector<double> row;
    store(element, at, &row);
    const bool has_heading = track->empty() ? row.size() == 4 : track->front().heading.has_value();
    if (row.size() != (has_heading ? 4 : 3) ||
        std::ranges::any_of(row, [](double v) { return std::abs(v) > max_coordinate; })) {
      throw error_at(element, at.key,
                     "all rows must be [t, x, y], or all [t, x, y, heading_deg], with numbers up to 1e8");
    }
    if (!track->empty() && row[0] < track->back().time + 1e-4)
      throw error_at(element, at.key, "the times must increase");
    track->push_back({row[0], {row[1], row[2]}, has_heading ? std::optional(row[3] * degree) : std::nullopt});
  }
}

std::string_view last_part(std::string_view key) { return key.substr(key.rfind('.') + 1); }

/// The nearest of the keys in the same table, unless the word is exactly the name of a key in another.
std::string suggestion(std::string_view table, std::string_view word, std::span<const std::string> known) {
  const std::string prefix = dotted(table, "");
  std::vector<std::string> siblings;
  const std::string* misplaced = nullptr;
  for (const std::string& key : known) {
    if (key.starts_with(prefix))
      siblings.push_back(key.substr(prefix.size(), key.find('.', prefix.size()) - prefix.size()));
    if (last_part(key) == word &&
        (misplaced == nullptr || (key.starts_with(prefix) && !misplaced->starts_with(prefix)))) {
      misplaced = &key;
    }
  }
  const std::string sibling = nearest_spelling(word, siblings);
  return misplaced != nullptr && sibling.find(word) == std::string::npos ? *misplaced : prefix + sibling;
}

void refuse_unknown_keys(const toml::table& table, const std::string& name, std::span<const std::string> known) {
  for (const auto& [word, node] : table) {
    const std::string key = dotted(name, word.str());
    // A quoted key with a dot is one name, not a path.
    const bool plain = word.str().find('.') == std::string_view::npos;
    if (plain && std::ranges::find(known, key) != known.end()) continue;
    if (!plain || std::ranges::none_of(known, [&](const std::string& other) { return other.starts_with(key + "."); })) {
      throw InputError(fmt::format("{}: unknown key {}; did you mean '{}'?", origin_of(node),
                                   quoted_input(plain ? key : dotted(name, fmt::format("\"{}\"", word.str()))),
                                   suggestion(name, word.str(), known)));
    }
    if (!node.is_table()) throw error_at(node, key, fmt::format("must be a table, [{}], not {}", key, kind_of(node)));
    refuse_unknown_keys(*node.as_table(), key, known);
  }
}

}  // namespace

InputError error_at(const toml::node& node, std::string_view key, std::string_view problem) {
  return InputError{fmt::format("{}: {}: {}", origin_of(node), key, problem)};
}

std::string_view kind_of(const toml::node& node) {
  if (node.is_string()) return "text";
  if (node.is_number()) return "a number";
  if (node.is_boolean()) return "true or false";
  if (node.is_array()) return "a list";
  return node.is_table() ? "a table" : "a date or time";
}

bool truth_of(const toml::node& node, std::string_view key) {
  if (!node.is_boolean()) throw error_at(node, key, fmt::format("must be true or false, not {}", kind_of(node)));
  return node.as_boolean()->get();
}

double finite_number(const toml::node& node, std::string_view key, const ExpressionScope& scope) {
  if (node.is_integer()) return static_cast<double>(node.as_integer()->get());
  if (!node.is_floating_point() && !node.is_string()) {
    throw error_at(node, key, fmt::format("must be a number, not {}", kind_of(node)));
  }
  const auto computed = [&] { return Evaluator(expression_of(node, key, {.parameters = scope.parameters}))(); };
  const double value = node.is_string() ? computed() : node.as_floating_point()->get();
  if (!std::isfinite(value)) throw error_at(node, key, fmt::format("must be a finite number, not {}", value));
  return value;
}

std::string one_of(const toml::node& node, std::string_view key, std::span<const std::string> choices) {
  const std::string& text = text_of(node, key);
  const auto found = std::ranges::find(choices, lower_case(text), lower_case);
  if (found != choices.end()) return *found;
  throw error_at(node, key,
                 fmt::format("{} is not one of {}; did you mean '{}'?", quoted_input(text), fmt::join(choices, ", "),
                             nearest_spelling(text, choices)));
}

namespace {

/// The key's node, or else the table: a default that was filled in stands nowhere.
const toml::node& written_at(const toml::table& table, std::string_view key) {
  const toml::node* node = table.at_path(key).node();
  return node != nullptr && !origin_of(*node).empty() ? *node : table;
}

}  // namespace

InputError NamedTable::error(std::string_view key, std::string_view problem) const {
  std::string_view present = key;
  while (!has(present) && present.find('.') != std::string_view::npos) present = present.substr(0, present.rfind('.'));
  return error_at(written_at(table, present), dotted(name, key), problem);
}

void NamedTable::read(const std::vector<Setting>& settings, std::span<const std::string> read_elsewhere) const {
  std::vector<std::string> known(read_elsewhere.begin(), read_elsewhere.end());
  for (const Setting& setting : settings) known.push_back(dotted(name, setting.key));
  refuse_unknown_keys(table, name, known);
  read(settings, Others::ignored);
}

void NamedTable::read(const std::vector<Setting>& settings, Others /*others*/) const {
  for (const Setting& setting : settings) {
    if (const toml::node* node = table.at_path(setting.key).node()) {
      std::visit([&](const auto& field) { store(*node, {dotted(name, setting.key), scope}, field); }, setting.field);
    } else if (setting.when_absent == required) {
      throw error(setting.key, fmt::format("this key is required. {}", setting.meaning));
    }
  }
}

std::optional<NamedTable> NamedTable::subtable(const std::string& key) const {
  const toml::node* node = table.get(key);
  if (node == nullptr) return std::nullopt;
  if (!node->is_table())
    throw error(key, fmt::format("must be a table, [{}], not {}", dotted(name, key), kind_of(*node)));
  return NamedTable{*node->as_table(), dotted(name, key), scope, &table};
}

std::vector<NamedTable> NamedTable::subtables(const std::string& key) const {
  const toml::node* node = table.get(key);
  if (node == nullptr || (node->is_array() && node->as_array()->empty())) return {};
  if (node->is_table()) return {{*node->as_table(), dotted(name, key), scope}};
  if (!node->is_array_of_tables())
    throw error(key, fmt::format("write each as a table headed [[{}]]", dotted(name, key)));
  std::vector<NamedTable> tables;
  for (const toml::node& element : *node->as_array()) tables.push_back({*element.as_table(), dotted(name, key), scope});
  return tables;
}

std::filesystem::path NamedTable::file(std::string_view key) const { return file_named_by(*table.get(key)); }

void NamedTable::claim_id(const std::string& id, IdOrigins& origins) const {
  const auto [first, is_new] = origins.emplace(id, origin_of(written_at(table, "id")));
  if (is_new) return;
  throw error("id", fmt::format("duplicate id {}, first used at {}; give each {} its own", quoted_input(id),
                                first->second, name));
}

void NamedTable::check_reference(std::string_view key, std::string_view kind, std::span<const std::string> ids) const {
  const std::string id = table[key].value_or(std::string());
  if (has(key) && std::ranges::count(ids, id) == 0) throw error(key, unknown_name(kind, id, ids));
}

}  // namespace riskway
