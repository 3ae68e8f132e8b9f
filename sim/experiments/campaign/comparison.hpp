#pragma once

#include <cstdint>
#include <filesystem>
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

  CompareOptions options_;
  PairedRate failures_;
  PairedRate errors_;
  PairedRate collisions_;
  PairedRate departures_;
  PairedRate misses_;
  PairedRate discomfort_;
  PairedMean time_;
  PairedMean jerk_;
};

struct ComparedCampaigns {
  std::vector<Difference> differences;
  std::vector<std::string> warnings;
};

/// Pairs the runs that have the same seed and sampled parameters.
/// Throws InputError if a campaign is unfinished or has several settings, or if no runs pair up.
ComparedCampaigns compare_campaigns(const std::filesystem::path& first, const std::filesystem::path& second,
                                    const CompareOptions& options);

std::string comparison_text(const std::vector<Difference>& differences, const CompareOptions& options);
std::string comparison_document(const std::vector<Difference>& differences, const CompareOptions& options);

}  // namespace riskway
