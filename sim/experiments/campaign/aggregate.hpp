#pragma once

// What a campaign's rows add up to. Its size does not depend on their number.

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "sim/base/statistics.hpp"
#include "sim/experiments/campaign/campaign.hpp"

namespace riskway {

/// Of some runs.
struct RunCounts {
  std::int64_t runs = 0;
  std::int64_t passed = 0;
  std::map<std::string, std::int64_t> outcomes;
  Tally trip_time;  ///< of those that reached the goal
  Tally value;      ///< of the parameter that they are grouped by

  [[nodiscard]] Estimate rate_of(const std::string& outcome) const;
  [[nodiscard]] Estimate pass_rate() const;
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
  std::vector<RunCounts> settings;
  /// For each sampled parameter, by tenths of its distribution, or by its listed values.
  std::vector<std::map<int, RunCounts>> parameters;
  std::vector<NotableRun> worst;
  double seconds = 0;  ///< that the runs themselves took
};

/// Writes results.csv, rates.json and report.html from the stored rows. `program` is what to call riskway in a command.
Aggregate collect_results(const std::filesystem::path& folder, const Campaign& campaign, const std::string& program);

/// The varied values of a setting, or "all runs".
std::string setting_name(const Campaign& campaign, std::int64_t setting);

std::string rates_document(const Campaign& campaign, const Aggregate& aggregate);
std::string rates_text(const Campaign& campaign, const Aggregate& aggregate);
std::string campaign_page(const Campaign& campaign, const Aggregate& aggregate);

/// "12.5 % (9.1 to 16.6)"
std::string rate_text(const Estimate& rate);
std::string seconds_text(const Tally& times);

}  // namespace riskway
