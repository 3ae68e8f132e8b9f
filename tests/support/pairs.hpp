#pragma once

#include <algorithm>
#include <deque>

#include "sim/experiments/comparison/comparison.hpp"

namespace riskway::test {

/// Made-up pairs of runs.
class Pairs {
 public:
  /// A pair that does not join the last group starts one.
  void add(const RunResult& first, const RunResult& second, bool joins = false) {
    if (!joins) groups.emplace_back();
    groups.back().push_back({&runs_.emplace_back(first), &runs_.emplace_back(second)});
  }

  [[nodiscard]] Difference difference(std::string_view name) const {
    const std::vector<Difference> all = differences_of(groups, {});
    return *std::ranges::find(all, name, &Difference::name);
  }

  [[nodiscard]] bool raise_an_alarm(const CompareOptions& options) const {
    std::vector<Difference> all = differences_of(groups, options);
    std::vector<Difference*> tests(all.size());
    std::ranges::transform(all, tests.begin(), [](Difference& one) { return &one; });
    flag_regressions(tests, options.level);
    return std::ranges::any_of(all, &Difference::is_regression);
  }

  RunGroups groups;

 private:
  std::deque<RunResult> runs_;
};

}  // namespace riskway::test
