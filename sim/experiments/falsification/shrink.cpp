#include "sim/experiments/falsification/shrink.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/experiments/falsification/attempts.hpp"

namespace riskway {
namespace {

/// Whether the run has no result, ends in an accident that is not expected, or comes too near to someone.
bool is_caused_by_traffic(const Counterexample& example) {
  const bool is_accident =
      example.outcome == name_of(Outcome::collision) || example.outcome == name_of(Outcome::off_road);
  return std::ranges::any_of(example.broken, [&](const std::string& key) {
    return (key == "outcome" && is_accident) || key == example.outcome || key == "min_clearance" || key == "min_ttc";
  });
}

/// Whether an expectation asks for events or for an encounter, which the entry may bring about.
bool is_expected(const Scenario& scenario, std::string_view table, const std::string& entry) {
  return std::ranges::any_of(scenario.expectations, [&](const Expectation& expectation) {
    const std::string& key = expectation.key;
    if (key == "events") return table == "event";
    if (key == "nearest_actor" && table == "crowd") return true;
    if (key == "nearest_actor") return table == "actor" && expectation.equals == MetricValue(entry);
    if (key == "outcome") return expectation.accepts(name_of(Outcome::collision));
    return (key == "min_clearance" || key == "min_ttc") && (expectation.below || expectation.equals);
  });
}

class Shrinker {
 public:
  Shrinker(const ScenarioText& scenario, Counterexample& example, const FalsifyOptions& options)
      : text(scenario.with(fixing(example.parameters))), example_(example), options_(options) {
    if (passes(scenario)) example.passing = scenario.parameters();
  }

  bool drop_entries() {
    bool has_shrunk = false;
    for (const char* table : {"event", "actor", "crowd", "flow", "region", "lane", "parameters"}) {
      for (const std::string& entry : text.entries(table)) {
        const ScenarioText smaller = text.without(table, entry);
        if (stays_passable(smaller, table, entry) && take_if_failing(smaller)) has_shrunk = true;
      }
    }
    return has_shrunk;
  }

  /// Takes people off the end of each crowd, in ever smaller numbers. Those who stay keep their places.
  void thin_crowds() {
    for (const std::string& id : text.entries("crowd")) {
      const Scenario scenario = text.read();
      const auto crowd = std::ranges::find(scenario.crowds, id, &Crowd::id);
      if (crowd == scenario.crowds.end()) continue;
      int count = crowd->count;
      for (int fewer = count / 2; fewer > 0;) {
        const ScenarioText smaller = text.with(std::array{fmt::format("crowd.{}.count={}", id, count - fewer)});
        const bool is_taken = stays_passable(smaller, "crowd", id) && take_if_failing(smaller);
        if (is_taken) count -= fewer;
        fewer = is_taken ? std::min(fewer, count - 1) : fewer / 2;
      }
    }
  }

  /// All the way, or else by bisection, on values with few digits.
  void move_toward(const Parameter& usual) {
    if (std::ranges::count(text.entries("parameters"), usual.name) == 0) return;
    double& failing = std::ranges::find(example_.parameters, usual.name, &Parameter::name)->value;
    const auto take = [&](double value) {
      const bool fails =
          value == failing || take_if_failing(text.with(std::array{fmt::format("{}={}", usual.name, value)}));
      if (fails) failing = value;
      return fails;
    };
    if (take(usual.value) || usual.spread == Spread::values) return;
    double passing = usual.value;
    for (int halvings = 0; halvings < 5; ++halvings) {
      const auto decimals = static_cast<int>(std::ceil(-std::log10(std::abs(failing - passing) / 4)));
      const double middle = std::stod(fmt::format("{:.{}f}", (failing + passing) / 2, std::clamp(decimals, 0, 20)));
      if (!take(middle)) passing = middle;
    }
    const std::vector<double>& bounds = usual.spread == Spread::uniform ? usual.numbers : usual.bounds;
    for (const int digits : {2, 3, 4, 6}) {
      const double rounded = std::stod(fmt::format("{:.{}g}", failing, digits));
      const bool is_in_range = bounds.empty() || Range{bounds[0], bounds[1]}.holds(rounded);
      if (is_in_range && take(rounded)) return;
    }
  }

  ScenarioText text;

 private:
  [[nodiscard]] Row run(const ScenarioText& scenario, std::span<const std::string> overrides = {}) const {
    const std::function<Scenario()> read = [&] { return scenario.read(overrides); };
    return try_all(std::span(&read, 1), options_).front();
  }

  [[nodiscard]] bool passes(const ScenarioText& scenario, std::span<const std::string> overrides = {}) const {
    return run(scenario, overrides).at("passed") == true;
  }

  [[nodiscard]] bool stays_passable(const ScenarioText& smaller, std::string_view table,
                                    const std::string& entry) const {
    // One that an expression uses cannot be dropped. One that sets an OpenSCENARIO file's goes back to its default.
    if (table == "parameters") return true;
    if (!example_.passing) return is_caused_by_traffic(example_) && !is_expected(text.read(), table, entry);
    std::vector<Parameter> values = *example_.passing;
    const std::vector<std::string> names = smaller.entries("parameters");
    std::erase_if(values, [&](const Parameter& value) { return std::ranges::count(names, value.name) == 0; });
    return passes(smaller, fixing(values));
  }

  bool take_if_failing(const ScenarioText& smaller) {
    const Row row = run(smaller);
    if (!has_failed(row) || row.at("outcome") != example_.outcome || broken_in(row) != example_.broken) return false;
    text = smaller;
    example_.problems = row.at("problems");
    return true;
  }

  Counterexample& example_;
  const FalsifyOptions& options_;
};

}  // namespace

ScenarioText shrink(const ScenarioText& scenario, Counterexample& example, const FalsifyOptions& options) {
  Shrinker shrinker(scenario, example, options);
  while (shrinker.drop_entries()) {
  }
  shrinker.thin_crowds();
  for (const Parameter& usual : scenario.parameters()) {
    if (usual.spread != Spread::none) shrinker.move_toward(usual);
  }
  while (shrinker.drop_entries()) {
  }
  return shrinker.text;
}

}  // namespace riskway
