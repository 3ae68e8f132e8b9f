#pragma once

// What a campaign's rows add up to. Its size does not depend on their number.

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sim/base/json.hpp"
#include "sim/base/statistics.hpp"
#include "sim/experiments/campaign/campaign.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {

/// Of some runs. Those of one case share their seed and parameters, so an interval counts a case once, with the mean of
/// its runs. Scenarios with one seed may draw alike, so their cases count once together.
class RunCounts {
 public:
  /// The runs of a case come one after another, and so do the cases of a draw. A case without randomness has none.
  void add(std::int64_t case_number, std::optional<std::int64_t> draw, const std::string& outcome, bool has_passed,
           double time);

  [[nodiscard]] Estimate rate_of(const std::string& outcome) const;
  [[nodiscard]] Estimate pass_rate() const { return rate(passed, ""); }
  /// Of the runs that reached the goal.
  [[nodiscard]] Tally trip_time() const;

  std::int64_t runs = 0;
  std::int64_t passed = 0;
  std::map<std::string, std::int64_t> outcomes;
  Tally value;  ///< of the parameter that they are grouped by

 private:
  /// The runs that count once together.
  struct Cluster {
    std::int64_t number = -1;
    double runs = 0;
    std::map<std::string, double> hits{};  ///< by outcome; the passes have no name
  };

  [[nodiscard]] Estimate rate(std::int64_t hits, const std::string& outcome) const;

  std::int64_t case_number_ = -1;
  Tally earlier_times_;  // one for each case
  Tally case_times_;
  std::array<Cluster, 2> open_;  // of a case, and of a draw
  std::map<std::string, ClusteredMean> closed_;
};

struct NotableRun {
  std::int64_t run = 0;
  std::array<double, 2> rank{};  ///< the lowest is the worst
  std::string outcome;
  double min_clearance = 0;
  std::string problems;
  std::string repeat;
};

struct Aggregate {
  RunCounts all;
  std::int64_t errors = 0;
  std::int64_t warned = 0;  ///< runs with a warning
  std::string first_warning;
  std::vector<std::string> warnings;  ///< about the campaign as a whole
  std::vector<RunCounts> settings;
  std::vector<RunCounts> scenarios;
  /// With one scenario: for each sampled parameter, by tenths of its distribution, or by its listed values.
  std::vector<std::map<int, RunCounts>> parameters;
  /// For each parameter of a variation file, by its values, unless it has many.
  std::map<std::string, std::map<Json, RunCounts>> by_value;
  std::vector<NotableRun> worst;
  double seconds = 0;  ///< that the runs themselves took
};

/// Writes results.csv, rates.json and report.html from the stored rows. `program` is what to call riskway in a command.
Aggregate collect_results(const std::filesystem::path& folder, const Campaign& campaign, const std::string& program);

std::string rates_document(const Campaign& campaign, const Aggregate& aggregate);
std::string rates_text(const Campaign& campaign, const Aggregate& aggregate);
std::string campaign_page(const Campaign& campaign, const Aggregate& aggregate);

/// "12.5 % (9.1 to 16.6)"
std::string rate_text(const Estimate& rate);
std::string seconds_text(const Tally& times);

}  // namespace riskway
