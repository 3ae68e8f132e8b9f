#pragma once

#include <cstdint>
#include <optional>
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
  // Each of these is NaN where the campaign does not have it.
  double score = 0;
  double injury_risk = 0;
  std::vector<double> columns{};  ///< as the options name them
};

struct CompareOptions {
  double level = 0.05;                 ///< the largest chance of any false alarm
  double tolerance = 0.01;             ///< the share by which a mean may get worse
  std::vector<std::string> columns{};  ///< further keys of the summary, which are not tested
};

/// Two settings' runs of one case.
struct RunPair {
  const RunResult* first = nullptr;
  const RunResult* second = nullptr;
  std::optional<std::size_t> fixed_case{};  ///< if it has no randomness, a number that its pairs of other seeds share
};

/// The pairs of a group may be alike, and the groups count as a sample.
using RunGroups = std::vector<std::vector<RunPair>>;

struct Difference {
  std::string name;
  std::string unit;  ///< "%" for a rate
  std::int64_t pairs = 0;
  double first = 0;
  Estimate change;     ///< the second less the first
  double p_value = 1;  ///< against a second that is no worse
  double weight = 0;   ///< its share of the level; 0 if it is not tested
  bool is_regression = false;
};

/// Of the second runs, by the name of a measure or a column. Its value is NaN if no run has one.
Estimate mean_of(std::string_view name, const RunGroups& groups, const CompareOptions& options);

/// Each measure, and then each column. Only a new failure in a fixed case is flagged.
std::vector<Difference> differences_of(const RunGroups& groups, const CompareOptions& options);

/// Marks those whose p-values pass Holm's weighted method, which holds the chance of any false alarm to the level.
void flag_regressions(std::vector<Difference*> differences, double level);

}  // namespace riskway
