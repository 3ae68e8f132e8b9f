#pragma once

// Any number of settings, from any number of campaigns, on the cases that they all have.

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "sim/experiments/campaign/campaign.hpp"
#include "sim/experiments/comparison/comparison.hpp"

namespace riskway {

/// Of one setting, in one scenario or in all. Its own intervals are about these scenarios alone.
struct SettingFigures {
  std::int64_t runs = 0;
  Estimate passed;
  Estimate collision;
  Estimate goal;
  Estimate error;      ///< of the runs without a result
  Estimate trip_time;  ///< NaN if no run reaches the goal
  Estimate score;
  std::vector<Estimate> columns;        ///< as the benchmark names them
  std::vector<Difference> differences;  ///< from the baseline, which has none

  [[nodiscard]] const Difference& difference(std::string_view name) const;
  /// The names of the measures that are flagged.
  [[nodiscard]] std::vector<std::string> regressions() const;
};

struct ComparedSetting {
  std::size_t campaign = 0;
  std::int64_t number = 0;  ///< in that campaign
  std::string name;
  /// Its name in two parts, of which the second gives the last varied number, if there is one. Settings that differ
  /// only in that are one curve.
  std::string curve;
  std::string point;
  double place = 0;  ///< that number
  SettingFigures overall{};
  std::vector<SettingFigures> scenarios{};
};

struct ComparedRun {
  std::size_t setting = 0;
  std::int64_t run = 0;
};

/// The baseline's run of a case, and another setting's.
struct DifferingRuns {
  std::size_t scenario = 0;
  std::array<ComparedRun, 2> runs;
};

struct Benchmark {
  CompareOptions options;
  std::vector<std::filesystem::path> folders;
  std::vector<Campaign> campaigns;
  std::vector<std::string> scenarios;
  std::vector<std::string> columns;       ///< beyond the usual ones: the injury risk if there is any, and the options'
  std::vector<ComparedSetting> settings;  ///< the baseline first
  std::vector<DifferingRuns> differing;   ///< the most first
  std::vector<std::string> warnings;

  [[nodiscard]] bool has_regression() const;
};

/// Pairs the runs that have the same scenario, seed and sampled parameters. `baseline` is a setting's name, or empty
/// for the first. Throws InputError if a campaign is unfinished, or if there is nothing to pair.
Benchmark compare_campaigns(std::span<const std::string> folders, const std::string& baseline,
                            const CompareOptions& options);

std::string benchmark_text(const Benchmark& benchmark);
std::string benchmark_document(const Benchmark& benchmark);

/// Writes the tables, the figure, the document and the report. `program` is what to call riskway. Throws InputError if
/// a file of the user's would be lost.
void write_benchmark(const Benchmark& benchmark, const std::filesystem::path& folder, const std::string& program);

}  // namespace riskway
