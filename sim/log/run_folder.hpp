#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "sim/base/file_lock.hpp"
#include "sim/pipeline/cycle_record.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

inline constexpr int log_format = 1;

inline constexpr std::string_view report_file = "report.html";
inline constexpr std::string_view report_opening = "<!DOCTYPE html>\n<!-- The report of a riskway run -->\n";

enum class LogDetail : std::uint8_t {
  compact,
  full,  ///< with every PMF and map
};

/// Writes summary.json, tracks.csv and run.jsonl. Each record is on disk when its call returns, so a run that is
/// killed leaves a log that is whole up to its last cycle, and no summary. A failed write throws OutputError.
class RunFolder {
 public:
  /// Creates the folder, and replaces an earlier run in it. Throws InputError if the folder cannot be made, is in use
  /// by another command, or holds a file of one of those names that is not from a run.
  RunFolder(std::filesystem::path folder, const Scenario& scenario, LogDetail detail);

  void add_state(const Observation& state);
  void add_cycle(const CycleRecord& record);
  void finish(const Summary& summary);

 private:
  void write(std::ofstream& stream, std::string_view name, std::string_view text) const;

  std::filesystem::path folder_;
  FileLock lock_;
  Vehicle vehicle_;
  std::optional<CommonRoadSource> commonroad_;
  LogDetail detail_;
  std::ofstream tracks_;
  std::ofstream log_;
  Observation last_state_;
  std::shared_ptr<const std::vector<RouteLeg>> logged_legs_;  // held, so that no later route gets its address
};

/// The text of summary.json.
std::string summary_document(const Summary& summary);

/// Removes what a run has written, and the folder unless something else is in it.
void remove_run(const std::filesystem::path& folder);

}  // namespace riskway
