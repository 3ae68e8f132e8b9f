#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "sim/base/statistics.hpp"

namespace riskway {

/// What is compared of one run. Comfort, time and jerk count only if it reached the goal.
struct RunResult {
  bool collided = false;
  bool reached_goal = false;
  bool comfortable = false;
  double time = 0;
  double max_jerk = 0;
  bool passed = true;
  bool left_road = false;
  bool has_error = false;  ///< it crashed, hung or was refused
  double score = 0;        ///< NaN in a campaign of version 0.1
};

struct CompareOptions {
  double level = 0.05;      ///< the largest chance of any false alarm
  double tolerance = 0.01;  ///< the share by which a mean may grow
};

struct Difference {
  std::string name;
  std::string unit;  ///< empty for a rate
  std::int64_t pairs = 0;
  double first = 0;
  Estimate change;  ///< the second less the first; more is worse
  double p_value = 1;
  bool is_regression = false;
};

/// Takes pairs of runs on the same case, and tests whether the second ones are worse.
class Comparison {
 public:
  explicit Comparison(const CompareOptions& options) : options_(options) {}

  void add(const RunResult& first, const RunResult& second);

  /// Holm's method holds the tests together to the level.
  [[nodiscard]] std::vector<Difference> differences() const;

  /// Over some scenarios, with none flagged. Several count as a sample of scenarios, whose runs may be alike.
  static std::vector<Difference> differences_over(std::span<const Comparison> scenarios);
  /// The same for the score, of which more is better. It is not tested.
  static Difference score_over(std::span<const Comparison> scenarios);

 private:
  struct PairedRate {
    PairedCounts counts;
    std::int64_t in_first = 0;
    void add(bool first, bool second);
  };
  struct PairedMean {
    Tally first;
    Tally change;
    Tally excess;  // over the tolerance
    void add(double first_value, double second_value, double tolerance);
  };

  static Difference rate_over(std::span<const Comparison> scenarios, const char* name,
                              PairedRate Comparison::* measure);
  static Difference mean_over(std::span<const Comparison> scenarios, const char* name, const char* unit,
                              PairedMean Comparison::* measure);

  CompareOptions options_;
  PairedRate failures_;
  PairedRate errors_;
  PairedRate collisions_;
  PairedRate departures_;
  PairedRate misses_;
  PairedRate discomfort_;
  PairedMean time_;
  PairedMean jerk_;
  PairedMean score_;
};

/// Marks those whose p-values pass Holm's method, which holds the chance of any false alarm to the level.
void flag_regressions(std::vector<Difference*> differences, double level);

}  // namespace riskway
