#include <fmt/format.h>

#include "sim/formats/toml/sections.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {
namespace {

constexpr std::string_view any_value = "any";

Expectation read_bounds(const NamedTable& bounds, Expectation expectation) {
  const auto& [table, name, scope, parent] = bounds;
  constexpr double any = std::numeric_limits<double>::max();
  double above = 0;
  double below = 0;
  bounds.read({{"above", NumberField{&above, -any, any}, "", ""}, {"below", NumberField{&below, -any, any}, "", ""}});
  if (table.empty()) throw error_at(table, name, "give a bound, as in { above = 0.3 } or { below = 12 }");
  if (bounds.has("above")) expectation.above = above;
  if (bounds.has("below")) expectation.below = below;
  if (table.size() == 2 && above >= below)
    throw error_at(table, name, "no number is both above and below these bounds");
  return expectation;
}

Expectation read_outcomes(const toml::node& node, const std::string& name, Expectation expectation) {
  std::vector<std::string> names(outcome_names.begin(), outcome_names.end());
  if (const toml::array* list = node.as_array()) {
    if (list->empty()) throw error_at(node, name, "list at least one outcome");
    for (const toml::node& outcome : *list) expectation.one_of.push_back(one_of(outcome, name, names));
    return expectation;
  }
  names.emplace_back(any_value);
  expectation.equals = one_of(node, name, names);
  return expectation;
}

/// What a run must do unless its scenario says otherwise. CommonRoad has its own rules of validity.
std::vector<Expectation> default_expectations(const Scenario& scenario) {
  std::vector<Expectation> all{{"outcome", std::string(name_of(Outcome::goal)), {}, {}}};
  if (const double budget = scenario.planner.budget.run; budget > 0) all.push_back({"budget_spent", {}, {}, budget});
  if (scenario.commonroad || (!scenario.task.map->has_rules && scenario.task.map->lanes.size() < 2)) return all;
  for (const std::string_view key : violation_counts) {
    if (scenario.task.map->has_rules || key == "yields_missed") all.push_back({std::string(key), 0.0, {}, {}});
  }
  return all;
}

Expectation read_expectation(const toml::node& node, const Metric& example, const ExpressionScope& scope) {
  const std::string name = "expect." + example.key;
  Expectation expectation{.key = example.key, .equals = {}, .above = {}, .below = {}};
  if (example.key == "outcome") return read_outcomes(node, name, expectation);
  if (std::holds_alternative<std::string>(example.value)) {
    if (!node.is_string()) throw error_at(node, name, fmt::format("must be text in quotes, not {}", kind_of(node)));
    expectation.equals = node.as_string()->get();
  } else if (std::holds_alternative<bool>(example.value)) {
    expectation.equals = truth_of(node, name);
  } else if (node.is_table()) {
    return read_bounds({*node.as_table(), name, scope}, expectation);
  } else {
    expectation.equals = finite_number(node, name, scope);
  }
  return expectation;
}

}  // namespace

std::vector<Expectation> read_expectations(const NamedTable& root, const Scenario& scenario) {
  const std::optional<NamedTable> table = root.subtable("expect");
  std::vector<Expectation> expectations = default_expectations(scenario);
  if (!table) return expectations;
  if (table->has("passed")) throw table->error("passed", "this is the result of the expectations, so it cannot be one");
  Summary example_summary;
  if (root.has("recording.ego")) example_summary.recorded.emplace();
  const std::vector<Metric> examples = metrics_of(example_summary);
  std::vector<std::string> keys;
  keys.reserve(examples.size());
  for (const Metric& example : examples) keys.push_back("expect." + example.key);
  table->read({}, keys);
  for (const Metric& example : examples) {
    const toml::node* node = table->table.at_path(example.key).node();
    if (node == nullptr) continue;
    std::erase_if(expectations, [&](const Expectation& usual) { return usual.key == example.key; });
    const bool may_be_text = std::holds_alternative<std::string>(example.value) && example.key != "outcome";
    if (may_be_text || lower_case(node->value_or(std::string())) != any_value)
      expectations.push_back(read_expectation(*node, example, root.scope));
  }
  return expectations;
}

}  // namespace riskway
