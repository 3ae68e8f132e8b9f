#include "sim/log/run_folder.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <utility>

#include "riskmap/vector_target.hpp"
#include "sim/base/input.hpp"
#include "sim/base/output_file.hpp"
#include "sim/log/json.hpp"
#include "sim/log/solution_xml.hpp"
#include "sim/log/tracks_csv.hpp"

namespace riskway {
namespace {

constexpr std::string_view summary_file = "summary.json";
constexpr std::string_view tracks_file = "tracks.csv";
constexpr std::string_view log_file = "run.jsonl";
constexpr std::string_view solution_file = "solution.xml";
constexpr std::string_view log_opening = R"({"record":"header","format":)";

FileLock locked_folder(const std::filesystem::path& folder) {
  make_folder(folder);
  FileLock lock(folder, FileLock::Mode::if_free);
  if (lock.is_held()) return lock;
  throw InputError(
      fmt::format("another riskway command is writing to {}; wait for it, or choose another folder", folder.string()));
}

/// Whether it belongs to the run in the folder. Other programs write solutions too, and version 0.1 did not mark its
/// own.
bool has_own_solution(const std::filesystem::path& folder) {
  std::string header;
  std::getline(std::ifstream(folder / log_file), header);
  const bool is_unmarked = header.find(R"("riskway":"0.1.)") != std::string::npos;
  return header.find(R"("commonroad":{)") != std::string::npos &&
         is_replaceable(folder / solution_file, is_unmarked
                                                    ? "<?xml version=\"1.0\"?>\n<CommonRoadSolution benchmark_id=\"KS"
                                                    : solution_opening);
}

void clear_folder(const std::filesystem::path& folder, bool writes_solution) {
  check_replaceable(folder / log_file, log_opening, "a run");
  // A user's recording may have the same columns, so tracks are ours only beside our log.
  check_replaceable(folder / tracks_file, exists(folder / log_file) ? tracks_header : "\n", "a run");
  check_replaceable(folder / summary_file, fmt::format("{{\n  \"format\": {},\n  \"scenario\":", summary_format),
                    "a run");
  // The solution and the report of the earlier run would pass for this one's.
  if (has_own_solution(folder)) std::filesystem::remove(folder / solution_file);
  if (writes_solution) check_replaceable(folder / solution_file, "\n", "this folder's run");
  if (is_replaceable(folder / report_file, report_opening)) std::filesystem::remove(folder / report_file);
  for (const std::string_view name : {summary_file, tracks_file, log_file}) std::filesystem::remove(folder / name);
}

}  // namespace

void remove_run(const std::filesystem::path& folder) {
  clear_folder(folder, /*writes_solution=*/false);
  std::error_code is_not_empty;
  std::filesystem::remove(folder, is_not_empty);
}

RunFolder::RunFolder(std::filesystem::path folder, const Scenario& scenario, LogDetail detail)
    : folder_(std::move(folder)),
      lock_(locked_folder(folder_)),
      vehicle_(scenario.task.vehicle),
      commonroad_(scenario.commonroad),
      detail_(detail) {
  clear_folder(folder_, commonroad_.has_value());
  const Json header{{"record", "header"},
                    {"format", log_format},
                    {"riskway", RISKWAY_VERSION},
                    {"vector_target", vector_target()},
                    {"detail", detail == LogDetail::full ? "full" : "compact"},
                    {"scenario", scenario_json(scenario)}};
  write(log_, log_file, json_text(header) + "\n");
  write(tracks_, tracks_file, tracks_header);
}

void RunFolder::write(std::ofstream& stream, std::string_view name, std::string_view text) const {
  if (!stream.is_open()) stream.open(folder_ / name, std::ios::binary);
  if (!(stream << text << std::flush)) throw OutputError(folder_ / name, errno);
}

void RunFolder::add_state(const Observation& state) {
  write(tracks_, tracks_file, track_rows(state, vehicle_));
  last_state_ = state;
}

void RunFolder::add_cycle(const CycleRecord& record) {
  write(log_, log_file, cycle_text(record, vehicle_, detail_ == LogDetail::full, logged_legs_.get()) + "\n");
  if (record.decision.route) logged_legs_ = record.decision.route->legs;
}

void RunFolder::finish(const Summary& summary) {
  Json end{{"record", "end"}};
  end.update(observation_json(last_state_));
  end["summary"] = summary_json(summary);
  write(log_, log_file, json_text(end) + "\n");
  if (commonroad_) write_file(folder_ / solution_file, solution_document(*commonroad_, summary.ride.steps));
  write_file(folder_ / summary_file, summary_document(summary));
}

}  // namespace riskway
