#include "sim/experiments/comparison/comparison.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {

void Comparison::PairedRate::add(bool first, bool second) {
  ++counts.pairs;
  in_first += static_cast<int>(first);
  counts.only_first += static_cast<int>(first && !second);
  counts.only_second += static_cast<int>(second && !first);
}

void Comparison::PairedMean::add(double first_value, double second_value, double tolerance) {
  first.add(first_value);
  change.add(second_value - first_value);
  excess.add(second_value - (1 + tolerance) * first_value);
}

void Comparison::add(const RunResult& first, const RunResult& second) {
  failures_.add(!first.passed, !second.passed);
  errors_.add(first.has_error, second.has_error);
  departures_.add(first.left_road, second.left_road);
  collisions_.add(first.collided, second.collided);
  misses_.add(!first.reached_goal, !second.reached_goal);
  if (!std::isnan(first.score + second.score)) score_.add(first.score, second.score, 0);
  if (!first.reached_goal || !second.reached_goal) return;
  discomfort_.add(!first.comfortable, !second.comfortable);
  time_.add(first.time, second.time, options_.tolerance);
  jerk_.add(first.max_jerk, second.max_jerk, options_.tolerance);
}

Difference Comparison::rate_over(std::span<const Comparison> scenarios, const char* name,
                                 PairedRate Comparison::* measure) {
  PairedCounts all;
  double in_first = 0;
  std::vector<RatioPart> parts;
  for (const Comparison& scenario : scenarios) {
    const PairedCounts& counts = (scenario.*measure).counts;
    all = {all.pairs + counts.pairs, all.only_first + counts.only_first, all.only_second + counts.only_second};
    in_first += static_cast<double>((scenario.*measure).in_first);
    parts.push_back({counts.only_second - counts.only_first, counts.pairs});
  }
  const double pairs = all.pairs;
  if (scenarios.size() > 1 && pairs > 0) {
    const double variance = (all.only_first + all.only_second) / pairs - std::pow(ratio_of(parts), 2);
    // Where no pair differs, nothing shows how alike the runs of a scenario would be in one that does.
    const double count =
        variance > 1e-12 ? ClusteredMean(parts).effective_count(variance) : static_cast<double>(parts.size());
    const double share = count / pairs;
    all = {share * pairs, share * all.only_first, share * all.only_second};
  }
  return {name, "", std::llround(pairs), in_first / std::max(1.0, pairs), all.difference(), all.p_value()};
}

Difference Comparison::mean_over(std::span<const Comparison> scenarios, const char* name, const char* unit,
                                 PairedMean Comparison::* measure) {
  if (const PairedMean& only = scenarios.front().*measure; scenarios.size() == 1)
    return {name, unit, only.change.count(), only.first.average(), only.change.mean(), only.excess.p_value_above(0)};
  const auto parts_of = [&](Tally PairedMean::* tally) {
    std::vector<RatioPart> parts;
    for (const Comparison& scenario : scenarios) {
      const Tally& values = scenario.*measure.*tally;
      parts.push_back({values.average() * static_cast<double>(values.count()), static_cast<double>(values.count())});
    }
    return parts;
  };
  std::int64_t pairs = 0;
  for (const Comparison& scenario : scenarios) pairs += (scenario.*measure).change.count();
  return {name,
          unit,
          pairs,
          ratio_of(parts_of(&PairedMean::first)),
          ClusteredMean(parts_of(&PairedMean::change)).mean(),
          ClusteredMean(parts_of(&PairedMean::excess)).p_value()};
}

std::vector<Difference> Comparison::differences_over(std::span<const Comparison> scenarios) {
  return {rate_over(scenarios, "failed", &Comparison::failures_),
          rate_over(scenarios, "error", &Comparison::errors_),
          rate_over(scenarios, "collision", &Comparison::collisions_),
          rate_over(scenarios, "off_road", &Comparison::departures_),
          rate_over(scenarios, "goal_missed", &Comparison::misses_),
          mean_over(scenarios, "trip_time", "s", &Comparison::time_),
          rate_over(scenarios, "uncomfortable", &Comparison::discomfort_),
          mean_over(scenarios, "max_jerk", "m/s³", &Comparison::jerk_)};
}

Difference Comparison::score_over(std::span<const Comparison> scenarios) {
  return mean_over(scenarios, "score", "", &Comparison::score_);
}

std::vector<Difference> Comparison::differences() const {
  std::vector<Difference> all = differences_over({this, 1});
  std::vector<Difference*> tests(all.size());
  std::ranges::transform(all, tests.begin(), [](Difference& one) { return &one; });
  flag_regressions(tests, options_.level);
  return all;
}

void flag_regressions(std::vector<Difference*> differences, double level) {
  std::ranges::stable_sort(differences, {}, &Difference::p_value);
  for (std::size_t k = 0; k < differences.size(); ++k) {
    if (differences[k]->p_value > level / static_cast<double>(differences.size() - k)) return;
    differences[k]->is_regression = true;
  }
}

}  // namespace riskway
