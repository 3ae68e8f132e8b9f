#pragma once

// A run's folder, read back.

#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "planner/model/plan.hpp"
#include "sim/base/input.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/scenario/mission.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// Where a map's mean is at one time ahead, and its standard deviations along and across.
struct OutlinePoint {
  double time = 0;
  Pose pose;
  Eigen::Vector2d spread;
};

struct ManoeuvreOutline {
  std::string name;
  double weight = 0;
  std::vector<OutlinePoint> points;  ///< at least one
};

struct PredictionOutline {
  std::string actor_id;
  std::vector<ManoeuvreOutline> manoeuvres;
};

struct LoggedCycle {
  Observation observation;
  Decision decision;  ///< its candidates have states, but no controls
  std::optional<Audit> audit;
  std::optional<RunRisk> run_risk;
  Control control;
  std::vector<PredictionOutline> outlines;
  PhaseTimes times;
  bool is_scripted = false;                  ///< if so, a storyboard drove the ego, and there is no plan
  std::shared_ptr<const Mission> mission{};  ///< if a storyboard set one in this cycle
  std::vector<std::string> discovered{};     ///< the unmapped obstacles that were first seen in it
};

struct ExpectationResult {
  std::string key;
  std::string wanted;
  std::string actual = {};  ///< empty until the run has ended
  bool holds = false;
};

struct LoggedSummary {
  double time = 0;
  Outcome outcome = Outcome::timeout;
  bool passed = false;
  std::vector<Metric> metrics;  ///< the single values of summary.json, under dotted keys; its null is infinite
};

/// All that the folder holds so far. Bad content throws InputError, which names the file and the line.
class RunLog {
 public:
  explicit RunLog(const std::filesystem::path& folder);
  RunLog(RunLog&&) noexcept;
  RunLog& operator=(RunLog&&) noexcept;
  ~RunLog();

  /// Takes in what a run that is still going has written since. Returns whether there was anything.
  bool read_more();

  /// The maps and PMFs that `--log full` stored. They are large, so each cycle's are read when asked for.
  std::vector<Prediction> stored_predictions(int cycle);

  /// The run's last time, or that of the last whole cycle if it has not ended.
  [[nodiscard]] double end_time() const;
  /// The last cycle that had begun at `time`; -1 if there are no cycles.
  [[nodiscard]] int cycle_at(double time) const;
  /// The true state, with the poses and the ego's speed interpolated.
  [[nodiscard]] Observation state_at(double time) const;
  /// The true states of tracks.csv, in order of time. They lack the ego's steering and acceleration, and
  /// `via_passed`.
  [[nodiscard]] const std::vector<Observation>& states() const;

  Scenario scenario;  ///< the settings, task with its rules, lanes and regions, without actors and events
  std::set<std::string> occupancy_actors;  ///< the ids of those that a file predicted
  bool has_maps = false;                   ///< whether it is a full log
  std::string vector_target;
  std::vector<ExpectationResult> expectations;
  std::vector<LoggedCycle> cycles;
  std::vector<Happening> events;
  std::optional<LoggedSummary> summary;  ///< once the run has ended
  std::vector<Violation> violations;     ///< likewise

 private:
  void take(const std::string& line, std::streamoff offset);

  struct Files;
  std::unique_ptr<Files> files_;
  bool has_header_ = false;
};

/// Null if the actor is not there.
const ObservedActor* find_actor(const Observation& state, const std::string& id);

}  // namespace riskway
