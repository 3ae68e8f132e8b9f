#include "sim/experiments/regression/baseline.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <map>
#include <sstream>

#include "sim/base/file_lock.hpp"
#include "sim/base/input.hpp"
#include "sim/base/json.hpp"
#include "sim/base/output_file.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {
namespace {

constexpr int max_baseline_megabytes = 1000;

/// What the driving was like. Solver statistics may change freely, and the time to collision jumps at a near miss.
constexpr std::array recorded_metrics{"outcome",
                                      "time",
                                      "min_clearance",
                                      "distance",
                                      "progress",
                                      "min_speed",
                                      "max_speed",
                                      "at_fault",
                                      "fallbacks",
                                      "events",
                                      "max_acceleration",
                                      "max_braking",
                                      "max_lateral_acceleration",
                                      "score",
                                      "red_lights_run",
                                      "stops_missed",
                                      "yields_missed",
                                      "speeding_time",
                                      "wrong_way_time"};

/// Rows of t, x, y.
using Rows = std::vector<std::array<double, 3>>;
using Tracks = std::map<std::string, Rows>;

struct Tolerance {
  double absolute = 0;
  double relative = 0;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Tolerance, absolute, relative)

struct Tolerances {
  double position = 0.05;  // m
  Tolerance metrics{0.05, 0.02};
  Tolerance metrics_on_other_targets{0.25, 0.1};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Tolerances, position, metrics, metrics_on_other_targets)

struct RunRecord {
  std::string vector_target;
  std::map<std::string, nlohmann::json> metrics;
  Tracks tracks;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunRecord, vector_target, metrics, tracks)

/// To the millimetre. An id may hold commas, so the fields after it are counted from the end.
Tracks read_tracks(const std::filesystem::path& file) {
  const auto number_at = [](const std::string& line, std::size_t at) {
    return std::round(1000 * std::stod(line.substr(at))) / 1000;
  };
  Tracks tracks;
  std::istringstream lines(read_text_file(file, max_baseline_megabytes));
  std::string line;
  for (std::getline(lines, line); std::getline(lines, line);) {
    std::array<std::size_t, 9> comma{line.size()};
    for (std::size_t k = 1; k < comma.size(); ++k) comma[k] = line.rfind(',', comma[k - 1] - 1);
    const std::size_t id_start = line.find(',') + 1;
    tracks[line.substr(id_start, comma[8] - id_start)].push_back(
        {number_at(line, 0), number_at(line, comma[6] + 1), number_at(line, comma[5] + 1)});
  }
  return tracks;
}

RunRecord read_run(const std::filesystem::path& folder) {
  const auto summary = nlohmann::json::parse(read_text_file(folder / "summary.json", max_baseline_megabytes));
  RunRecord run{summary.at("vector_target"), {}, read_tracks(folder / "tracks.csv")};
  for (const char* key : recorded_metrics) run.metrics[key] = summary.at(key);
  return run;
}

struct Deviation {
  double time = std::numeric_limits<double>::infinity();
  std::string how;
};

/// How far `rows` is from the point at its time. Runs may end a moment apart, so a track may be that much shorter.
double gap_to(const Rows& rows, const std::array<double, 3>& point) {
  constexpr double moment = 0.101;  // s
  const double time = point[0];
  if (rows.empty() || time < rows.front()[0] - moment || time > rows.back()[0] + moment) return INFINITY;
  const auto after = std::ranges::lower_bound(rows, time, {}, [](const auto& row) { return row[0]; });
  if (after == rows.end() || time < rows.front()[0]) return 0;
  const auto& before = after == rows.begin() ? *after : *(after - 1);
  const double share = (*after)[0] > before[0] ? (time - before[0]) / ((*after)[0] - before[0]) : 0;
  return std::hypot(std::lerp(before[1], (*after)[1], share) - point[1],
                    std::lerp(before[2], (*after)[2], share) - point[2]);
}

void find_deviation(const Tracks& these, const Tracks& those, double tolerance, Deviation& first) {
  const Rows none;
  for (const auto& [id, rows] : these) {
    const auto other = those.find(id);
    for (const auto& row : rows) {
      const double gap = gap_to(other == those.end() ? none : other->second, row);
      if (gap <= tolerance || row[0] >= first.time) continue;
      first = {row[0], std::isfinite(gap)
                           ? fmt::format("'{}' is {:.3f} m away, and {:g} m is allowed", id, gap, tolerance)
                           : fmt::format("'{}' is in only one of the runs", id)};
    }
  }
}

void compare_metrics(const RunRecord& recorded, const RunRecord& run, const Tolerance& tolerance,
                     std::vector<std::string>& problems) {
  for (const auto& [key, expected] : recorded.metrics) {
    const auto found = run.metrics.find(key);
    if (found == run.metrics.end()) continue;
    const nlohmann::json& actual = found->second;
    if (expected.is_number() && actual.is_number()) {
      // The score runs only from 0 to 1, and no violation is a matter of rounding.
      const double absolute = key == "score" ? tolerance.absolute / 5 : tolerance.absolute;
      const double allowed = std::ranges::count(violation_counts, key) > 0
                                 ? 0
                                 : absolute + tolerance.relative * std::abs(expected.get<double>());
      if (std::abs(actual.get<double>() - expected.get<double>()) <= allowed) continue;
      problems.push_back(fmt::format("{} should be {:.4g} ± {:.2g}, as in the baseline, but is {:.4g}", key,
                                     expected.get<double>(), allowed, actual.get<double>()));
    } else if (expected != actual) {
      problems.push_back(
          fmt::format("{} should be {}, as in the baseline, but is {}", key, expected.dump(), actual.dump()));
    }
  }
}

std::string case_key(const std::filesystem::path& scenario, const std::filesystem::path& baseline) {
  const std::string key =
      std::filesystem::proximate(scenario, std::filesystem::absolute(baseline).parent_path()).generic_string();
  return Json::parse(json_text(key));
}

}  // namespace

struct Baseline::Contents {
  Tolerances tolerances;
  std::map<std::string, RunRecord> cases;
  std::map<std::string, RunRecord> recorded{};  // since it was read
};

Baseline::Baseline(std::filesystem::path file, bool may_be_new)
    : file_(std::move(file)), contents_(std::make_unique<Contents>()) {
  if (std::error_code ignored; !std::filesystem::exists(file_, ignored)) {
    if (may_be_new) return;
    throw InputError(fmt::format("{}: there is no such baseline; record it with --update", file_.string()));
  }
  const std::string text = read_text_file(file_, max_baseline_megabytes);
  if (text.empty() && may_be_new) return;
  try {
    const auto json = nlohmann::json::parse(text);
    if (json.at("content") != "baseline") throw InputError(file_.string() + ": this is not a baseline");
    if (const double format = json.at("format"); format != baseline_format) {
      throw InputError(fmt::format("{}: its format is {}, which needs a newer riskway", file_.string(), format));
    }
    *contents_ = {json.at("tolerances"), json.at("cases")};
  } catch (const nlohmann::json::exception& error) {
    const std::string_view why = error.what();
    throw InputError(fmt::format("{}: this is not a baseline:{}", file_.string(), why.substr(why.find(']') + 1)));
  }
}

Baseline::~Baseline() = default;

void Baseline::compare(CaseResult& result) const {
  if (!result.has_run()) return;
  const std::string key = case_key(result.file, file_);
  const auto found = contents_->cases.find(key);
  if (found == contents_->cases.end()) {
    result.problems.push_back(fmt::format("the baseline has no record of {}; add it with --update", key));
  } else if (const RunRecord run = read_run(result.folder); run.vector_target == found->second.vector_target) {
    Deviation deviation;
    find_deviation(found->second.tracks, run.tracks, contents_->tolerances.position, deviation);
    find_deviation(run.tracks, found->second.tracks, contents_->tolerances.position, deviation);
    if (!deviation.how.empty()) {
      result.problems.push_back(
          fmt::format("the tracks deviate from the baseline at {:g} s: {}", deviation.time, deviation.how));
    }
    compare_metrics(found->second, run, contents_->tolerances.metrics, result.problems);
  } else {
    result.notes.push_back(
        fmt::format("recorded on the vector target {} and run on {}: compared outcome and metrics only",
                    found->second.vector_target, run.vector_target));
    compare_metrics(found->second, run, contents_->tolerances.metrics_on_other_targets, result.problems);
  }
  if (result.problems.empty() || result.verdict == Verdict::failed) return;
  result.verdict = Verdict::failed;
  result.repeat = result.repeat_test;
}

void Baseline::record(const CaseResult& result) {
  if (result.has_run()) contents_->recorded[case_key(result.file, file_)] = read_run(result.folder);
}

// A line for each case keeps the file small and its diffs readable.
void Baseline::save() const {
  // Another command may have recorded other cases meanwhile. Only a file that exists can be locked.
  if (file_.has_parent_path()) make_folder(file_.parent_path());
  std::ofstream(file_, std::ios::app).close();
  const FileLock lock(file_, FileLock::Mode::wait);
  Contents latest = std::move(*Baseline(file_, /*may_be_new=*/true).contents_);
  for (const auto& [key, run] : contents_->recorded) latest.cases[key] = run;
  std::string text = fmt::format("{{\"format\": {}, \"content\": \"baseline\",\n\"tolerances\": {},\n\"cases\": {{",
                                 baseline_format, nlohmann::json(latest.tolerances).dump());
  for (const auto& [key, run] : latest.cases) {
    text += fmt::format("{}\n{}: {}", text.ends_with('{') ? "" : ",", json_text(key), nlohmann::json(run).dump());
  }
  write_file(file_, text + "\n}}\n");
}

}  // namespace riskway
