#include <fmt/format.h>

#include "sim/formats/toml/sections.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {
namespace {

Expectation read_bounds(const NamedTable& bounds, Expectation expectation) {
  const auto& [table, name, scope] = bounds;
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

Expectation read_expectation(const toml::node& node, const Metric& example, const ExpressionScope& scope) {
  const std::string name = "expect." + example.key;
  Expectation expectation{.key = example.key, .equals = {}, .above = {}, .below = {}};
  if (example.key == "outcome") {
    expectation.equals = one_of(node, name, std::vector<std::string>(outcome_names.begin(), outcome_names.end()));
  } else if (std::holds_alternative<std::string>(example.value)) {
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

std::vector<Expectation> read_expectations(const NamedTable& root) {
  const std::optional<NamedTable> table = root.subtable("expect");
  std::vector<Expectation> expectations;
  if (!table || !table->has("outcome"))
    expectations.push_back({"outcome", std::string(name_of(Outcome::goal)), {}, {}});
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
    if (const toml::node* node = table->table.at_path(example.key).node()) {
      expectations.push_back(read_expectation(*node, example, root.scope));
    }
  }
  return expectations;
}

}  // namespace riskway
