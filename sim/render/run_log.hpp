#pragma once

// A run's folder, read back.

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "sim/log/outline.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/render/growing_file.hpp"
#include "sim/render/logged_tracks.hpp"

namespace riskway::render {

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
  Control control;
  std::vector<PredictionOutline> outlines;
  PhaseTimes times;
  std::streamoff offset = 0;  ///< of its line in the log
};

struct ExpectationResult {
  std::string key;
  std::string wanted;
  std::string actual = {};  ///< empty until the run has ended
  bool holds = false;
};

struct Ending {
  double time = 0;
  std::string outcome;
  bool passed = false;
  std::vector<std::pair<std::string, std::string>> summary;  ///< its single values, under dotted keys
};

/// All that the folder holds so far. Bad content throws InputError, which names the file and the line.
class RunLog {
 public:
  explicit RunLog(const std::filesystem::path& folder);

  /// Takes in what a run that is still going has written since. Returns whether there was anything.
  bool read_more();

  /// The maps and PMFs that `--log full` stored. They are large, so each cycle's are read when asked for.
  std::vector<Prediction> stored_predictions(int cycle);

  /// The run's last time, or that of the last whole cycle if it has no ending.
  [[nodiscard]] double end_time() const;
  /// The last cycle that had begun at `time`; -1 if there are no cycles.
  [[nodiscard]] int cycle_at(double time) const;
  /// The true state, interpolated.
  [[nodiscard]] Observation state_at(double time) const;
  [[nodiscard]] const std::vector<Observation>& states() const { return tracks_.states(); }

  Scenario scenario;  ///< the settings, road, lanes and regions, without actors and events
  /// Of a goal that is not a circle. There are none if it asks for no place.
  std::optional<std::vector<std::vector<Eigen::Vector2d>>> goal_areas;
  std::set<std::string> occupancy_actors;
  bool has_maps = false;
  std::string vector_target;
  std::vector<ExpectationResult> expectations;
  std::vector<LoggedCycle> cycles;
  std::vector<Happening> happenings;
  std::optional<Ending> ending;

 private:
  void take(const GrowingFile::Line& line);

  GrowingFile records_;
  LoggedTracks tracks_;
  bool has_header_ = false;
};

/// Whether the ego's road is a band round the first lane. On a CommonRoad map, the lanes alone are the road.
inline bool has_road_band(const Scenario& scenario) {
  return scenario.task.road && !scenario.lanes.empty() && scenario.lanes.front().id == road_lane_id;
}

/// The time that the user gave with `option`. Throws InputError if it is outside the run.
double checked_time(const RunLog& log, std::string_view option, double time);

/// The cost term of that name in the plan that was chosen; nothing in a fallback.
std::optional<double> chosen_cost(const Decision& decision, std::string_view term);

/// The gap from the ego to the nearest actor; infinite without any.
double least_clearance(const Vehicle& vehicle, const Observation& state);

}  // namespace riskway::render
