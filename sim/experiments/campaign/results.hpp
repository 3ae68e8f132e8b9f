#pragma once

// A campaign's rows as they are stored: a file of JSON lines for each chunk, to which each run adds one.

#include <filesystem>
#include <functional>
#include <map>

#include "sim/base/json.hpp"
#include "sim/experiments/campaign/campaign.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {

namespace campaign_files {
inline constexpr std::string_view campaign = "campaign.json";
inline constexpr std::string_view scenario = "scenario.toml";
inline constexpr std::string_view scenarios = "scenarios";
inline constexpr std::string_view table = "results.csv";
inline constexpr std::string_view summary = "rates.json";
inline constexpr std::string_view report = "report.html";
inline constexpr std::string_view chunks = "chunks";
inline constexpr std::string_view logs = "runs";
inline constexpr std::string_view slurm = "slurm";
}  // namespace campaign_files

/// A run's values under their columns' names. It has at least `run`, `seed`, `outcome` and `passed`.
using Row = Json;

/// The outcomes of runs that have no summary. Those with the first two are tried again when a campaign is resumed.
inline constexpr std::array<std::string_view, 3> error_outcomes{"crashed", "hung", "refused"};
bool is_error(const Row& row);
bool is_settled(const Row& row);
/// A run that was refused has not failed.
bool has_failed(const Row& row);

/// NaN if the row has no such number. Truth counts as 1 or 0.
double number_at(const Row& row, const std::string& column);

/// Of the run's expectations; infinite where the row has none.
std::vector<double> margins_in(const Row& row);

/// One line of a CSV file.
std::string table_line(const std::vector<std::string>& columns, const Row& row);

std::filesystem::path chunk_file(const std::filesystem::path& folder, std::int64_t chunk);

/// The last row of each run of the chunk, by its number. A line that was cut short counts for nothing.
std::map<std::int64_t, Row> read_chunk(const std::filesystem::path& folder, const Campaign& campaign,
                                       std::int64_t chunk);

/// In the order of the runs, with one chunk in memory at a time.
void for_each_row(const std::filesystem::path& folder, const Campaign& campaign,
                  const std::function<void(const Row&)>& visit);

/// Adds rows to a chunk. It first waits until no other process does. Throws OutputError.
class ChunkWriter {
 public:
  ChunkWriter(const std::filesystem::path& folder, std::int64_t chunk);
  ChunkWriter(const ChunkWriter&) = delete;
  ChunkWriter& operator=(const ChunkWriter&) = delete;
  ~ChunkWriter();

  void add(const Row& row);

 private:
  std::filesystem::path file_;
  int descriptor_;
  bool is_in_line_ = false;
};

}  // namespace riskway
