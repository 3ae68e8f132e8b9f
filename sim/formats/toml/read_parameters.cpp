#include <fmt/format.h>

#include <algorithm>

#include "sim/formats/toml/sections.hpp"

namespace riskway {
namespace {

/// Indexed by Spread, after `none`.
constexpr std::array<std::string_view, 4> spread_keys{"uniform", "normal", "values", "lognormal"};

/// Reads each parameter after those that it refers to.
class ParameterReader {
 public:
  ParameterReader(const toml::table& table, ShareOf share_of) : table_(table), share_of_(std::move(share_of)) {
    // So that a misspelt name can be matched with any of them.
    for (const auto& entry : table) scope_.parameters[std::string(entry.first.str())] = 0;
  }

  void read(const std::string& name) {
    constexpr std::size_t longest_chain = 100;
    const toml::node* node = table_.get(name);
    if (node == nullptr || std::ranges::count(parameters, name, &Parameter::name) > 0) return;
    const std::string key = "parameters." + name;
    if (!is_free_name(name) || name == "seed") {
      throw error_at(*node, key,
                     "a name has only letters, digits and _, and is not seed, time or a word of the language");
    }
    const bool is_circular = std::ranges::count(open_, name) > 0;
    open_.push_back(name);
    if (is_circular || open_.size() > longest_chain) {
      throw error_at(*node, key,
                     fmt::format("the parameters depend on each other {}: {}",
                                 is_circular ? "in a circle" : "too deeply", fmt::join(open_, " -> ")));
    }
    read_those_in(*node);
    open_.pop_back();

    Parameter parameter{name, 0, Spread::none, {}};
    if (node->is_table()) {
      read_table({*node->as_table(), key, scope_}, parameter);
    } else {
      parameter.value = finite_number(*node, key, scope_);
    }
    if (share_of_ && parameter.spread != Spread::none) parameter.value = parameter.quantile(share_of_(name));
    scope_.parameters[name] = parameter.value;
    parameters.push_back(parameter);
  }

  std::vector<Parameter> parameters;

 private:
  void read_those_in(const toml::node& node) {
    if (const auto* text = node.as_string()) {
      for (const std::string& name : names_in(text->get())) read(name);
    } else if (const auto* table = node.as_table()) {
      for (const auto& entry : *table) read_those_in(entry.second);
    } else if (const auto* array = node.as_array()) {
      for (const toml::node& element : *array) read_those_in(element);
    }
  }

  static void read_table(const NamedTable& table, Parameter& parameter) {
    DistributionLists lists;
    table.read(settings_of(parameter, lists));
    for (std::size_t k = 0; k < lists.size(); ++k) {
      if (!table.has(spread_keys[k])) continue;
      if (parameter.spread != Spread::none) throw table.error(spread_keys[k], "give only one distribution");
      parameter.spread = static_cast<Spread>(k + 1);
      parameter.numbers = lists[k];
    }
    const std::vector<double>& numbers = parameter.numbers;
    if (parameter.spread == Spread::uniform && (numbers.size() != 2 || numbers[0] > numbers[1])) {
      throw table.error("uniform", "write it as [lowest, highest]");
    }
    if (parameter.spread == Spread::normal && (numbers.size() != 2 || numbers[1] < 0)) {
      throw table.error("normal", "write it as [mean, standard deviation], of which the second is not negative");
    }
    if (parameter.spread == Spread::log_normal &&
        (numbers.size() != 2 || numbers[0] <= 0 || numbers[1] < 0 || numbers[1] > 50)) {
      throw table.error("lognormal",
                        "write it as [median, standard deviation of the logarithm], above 0 and from 0 to 50");
    }
    if (table.has("truncate")) check_bounds(table, parameter);
  }

  static void check_bounds(const NamedTable& table, const Parameter& parameter) {
    const std::vector<double>& bounds = parameter.bounds;
    if (parameter.spread != Spread::normal && parameter.spread != Spread::log_normal)
      throw table.error("truncate", "only a normal or lognormal parameter can be truncated");
    if (bounds.size() != 2 || bounds[0] >= bounds[1]) throw table.error("truncate", "write it as [lowest, highest]");
    if (parameter.spread == Spread::log_normal && bounds[1] <= 0)
      throw table.error("truncate", "a lognormal parameter has no values there");
  }

  const toml::table& table_;
  ShareOf share_of_;
  ExpressionScope scope_;
  std::vector<std::string> open_;
};

}  // namespace

std::vector<Parameter> read_parameters(const toml::table& document, const ShareOf& share_of) {
  const ExpressionScope empty;
  const std::optional<NamedTable> table = NamedTable{document, "", empty}.subtable("parameters");
  if (!table) return {};
  constexpr std::size_t most = 1000;
  if (table->table.size() > most)
    throw error_at(table->table, "parameters", fmt::format("there are more than the limit of {}", most));
  ParameterReader reader(table->table, share_of);
  for (const auto& entry : table->table) reader.read(std::string(entry.first.str()));
  std::ranges::sort(reader.parameters, {}, &Parameter::name);
  return reader.parameters;
}

}  // namespace riskway
