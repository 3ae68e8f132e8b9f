#include "sim/experiments/comparison/comparison.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <ranges>

#include "sim/metrics/summary.hpp"

namespace riskway {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

enum class PairedTest : std::uint8_t {
  failure,  ///< the sign test, and any new one in a fixed case
  sign,
  rise,  ///< Student's test
  fall,
};

struct Measure {
  std::string name;
  std::string unit;
  bool is_share = false;  ///< whether its values are from 0 to 1
  PairedTest test = PairedTest::rise;
  double weight = 0;
  std::function<double(const RunResult&)> value_of;  ///< NaN if the run has none
};

// Accidents are rare, so their tests get most of the level.
std::vector<Measure> measures_for(const CompareOptions& options) {
  using Run = const RunResult&;
  const auto at_goal = [](auto value_of) {
    return [=](Run run) { return run.reached_goal ? static_cast<double>(std::invoke(value_of, run)) : no_value; };
  };
  std::vector<Measure> all{
      {"failed", "%", true, PairedTest::failure, 0.2, [](Run run) { return !run.passed; }},
      {"error", "%", true, PairedTest::failure, 0.04, &RunResult::has_error},
      {"collision", "%", true, PairedTest::failure, 0.5, &RunResult::collided},
      {"off_road", "%", true, PairedTest::failure, 0.04, &RunResult::left_road},
      {"goal_missed", "%", true, PairedTest::sign, 0.04, [](Run run) { return !run.reached_goal; }},
      {"injury_risk", "%", true, PairedTest::sign, 0.08, &RunResult::injury_risk},
      {"score", "", true, PairedTest::fall, 0.04, &RunResult::score},
      {"trip_time", "s", false, PairedTest::rise, 0.02, at_goal(&RunResult::time)},
      {"uncomfortable", "%", true, PairedTest::sign, 0.02, at_goal([](Run run) { return !run.comfortable; })},
      {"max_jerk", "m/s³", false, PairedTest::rise, 0.02, at_goal(&RunResult::max_jerk)}};
  const std::vector<Metric> metrics = options.columns.empty() ? std::vector<Metric>() : metrics_of({});
  for (std::size_t k = 0; k < options.columns.size(); ++k) {
    const auto metric = std::ranges::find(metrics, options.columns[k], &Metric::key);
    const bool is_truth = metric != metrics.end() && std::holds_alternative<bool>(metric->value);
    all.push_back({options.columns[k], "", is_truth, PairedTest::rise, 0, [k](Run run) { return run.columns[k]; }});
  }
  return all;
}

/// Over the pairs for which `value_of` gives a number.
template <class ValueOf>
ClusteredMean clustered(const RunGroups& groups, const ValueOf& value_of) {
  ClusteredMean mean;
  for (const std::vector<RunPair>& group : groups) {
    RatioPart part;
    for (const RunPair& pair : group) {
      if (const double value = value_of(pair); !std::isnan(value))
        part = {part.numerator + value, part.denominator + 1};
    }
    mean.add(part);
  }
  return mean;
}

/// The pairs count for as many independent ones as their groups are worth.
template <class Change>
double sign_p_value(const RunGroups& groups, const Change& change) {
  constexpr double negligible = 0.01;
  double better = 0;
  double worse = 0;
  const ClusteredMean signs = clustered(groups, [&](const RunPair& pair) {
    const double value = change(pair);
    if (std::isnan(value)) return value;
    if (std::abs(value) <= negligible) return 0.0;
    ++(value > 0 ? worse : better);
    return std::copysign(1.0, value);
  });
  if (worse == 0) return 1;
  const double variance = (better + worse) / signs.count() - signs.average() * signs.average();
  const double count = variance > 1e-12 ? signs.effective_count(variance) : static_cast<double>(groups.size());
  const double share = std::min(1.0, count / signs.count());
  return sign_test(share * better, share * worse);
}

/// In a case without randomness. If it hangs on the seed all the same, a planner draws, and the tests decide.
template <class Change>
bool has_new_failure(const RunGroups& groups, const Change& change) {
  std::map<std::size_t, bool> always_fails;
  for (const RunPair& pair : groups | std::views::join) {
    if (pair.fixed_case)
      always_fails.try_emplace(*pair.fixed_case, true).first->second &= !pair.second->passed && change(pair) > 0;
  }
  return std::ranges::any_of(always_fails, [](const auto& entry) { return entry.second; });
}

Difference difference_in(const Measure& measure, const RunGroups& groups, double tolerance) {
  const auto change = [&](const RunPair& pair) {
    return measure.value_of(*pair.second) - measure.value_of(*pair.first);
  };
  const auto first = [&](const RunPair& pair) {
    return std::isnan(change(pair)) ? no_value : measure.value_of(*pair.first);
  };
  const ClusteredMean changes = clustered(groups, change);
  Difference difference{measure.name,
                        measure.unit,
                        std::llround(changes.count()),
                        clustered(groups, first).average(),
                        measure.is_share ? changes.mean_within(-1, 1) : changes.mean(),
                        1,
                        measure.weight};
  if (measure.test == PairedTest::failure || measure.test == PairedTest::sign) {
    difference.p_value = sign_p_value(groups, change);
  } else if (measure.weight > 0) {
    const double sign = measure.test == PairedTest::rise ? 1 : -1;
    difference.p_value =
        clustered(groups, [&](const RunPair& pair) { return sign * change(pair) - tolerance * first(pair); }).p_value();
  }
  difference.is_regression = measure.test == PairedTest::failure && has_new_failure(groups, change);
  return difference;
}

}  // namespace

Estimate mean_of(std::string_view name, const RunGroups& groups, const CompareOptions& options) {
  const std::vector<Measure> measures = measures_for(options);
  const Measure& measure = measures.at(std::ranges::find(measures, name, &Measure::name) - measures.begin());
  const ClusteredMean values = clustered(groups, [&](const RunPair& pair) { return measure.value_of(*pair.second); });
  if (values.count() == 0) return {no_value, no_value, no_value};
  return measure.is_share ? values.mean_within(0, 1) : values.mean();
}

std::vector<Difference> differences_of(const RunGroups& groups, const CompareOptions& options) {
  std::vector<Difference> differences;
  for (const Measure& measure : measures_for(options))
    differences.push_back(difference_in(measure, groups, options.tolerance));
  return differences;
}

void flag_regressions(std::vector<Difference*> differences, double level) {
  std::erase_if(differences, [](const Difference* one) { return one->weight == 0; });
  std::ranges::stable_sort(differences, {}, [](const Difference* one) { return one->p_value / one->weight; });
  double weights = 0;
  for (const Difference* one : differences) weights += one->weight;
  for (Difference* one : differences) {
    if (one->p_value * weights > level * one->weight) return;
    one->is_regression = true;
    weights -= one->weight;
  }
}

}  // namespace riskway
