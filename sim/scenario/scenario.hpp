#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/map/lane_network.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"
#include "sim/scenario/actor.hpp"
#include "sim/scenario/crowd.hpp"
#include "sim/scenario/event.hpp"
#include "sim/scenario/expectation.hpp"
#include "sim/scenario/flow.hpp"
#include "sim/scenario/parameter.hpp"
#include "sim/scenario/settings.hpp"
#include "sim/scenario/signal.hpp"

namespace riskway {

namespace storyboard {
struct Storyboard;
}  // namespace storyboard

class Peer;

/// The newest scenario format that this version reads.
inline constexpr int scenario_format = 1;

/// The kind of planner or predictor that is a program of its own.
inline constexpr std::string_view process_kind = "process";

/// Those programs, each with its arguments. No file can set them.
struct Programs {
  std::vector<std::string> planner;
  std::vector<std::string> predictor;
  double timeout = 10;  ///< s for one answer
  // Each takes the place of a command, for a language that runs in this process.
  std::function<std::unique_ptr<Peer>()> make_planner{};
  std::function<std::unique_ptr<Peer>()> make_predictor{};
};

inline constexpr std::array<std::string_view, 8> recording_formats{"eth",         "csv", "obsmat", "sdd",
                                                                   "interaction", "dut", "highd",  "ind"};

/// Our names for what a recording's columns hold.
inline constexpr std::array<std::string_view, 14> recording_columns{
    "t", "frame", "id", "x", "y", "type", "shape", "heading", "heading_deg", "speed", "vx", "vy", "length", "width"};

/// Which recorded road users to replay.
struct RecordingSource {
  std::string file;  ///< as the scenario names it; a list is joined with commas
  std::string format = "eth";
  double start = 0;                                             ///< s; the recording's time at which the run begins
  double radius = 0.2;                                          ///< m, of each person
  double frame_rate = 0;                                        ///< 1/s; 0 for the format's
  double scale = 0;                                             ///< m for a unit of the file; 0 for the format's
  std::array<std::string, recording_columns.size()> columns{};  ///< the file's name for each; empty for the format's
  std::string type{};                                           ///< of those that have none; empty for the format's
  std::string ego{};                                            ///< the id of the one whose place the ego takes
  bool reactive = false;

  std::optional<Actor> replaced{};  ///< that one, from the files
};

/// The CommonRoad file that a scenario takes its map and traffic from.
struct CommonRoadSource {
  std::string file;           ///< as the scenario names it
  std::int64_t problem = -1;  ///< the planning problem's id; negative for the first
  int vehicle = 2;
  bool reactive = false;

  // From the file.
  std::string benchmark_id;
  std::string version;
  int first_step = 0;
  int lanelets = 0;
  int dynamic_obstacles = 0;
  int static_obstacles = 0;
  int problems = 0;
};

/// The OpenSCENARIO file that a scenario takes its road and its storyboard from.
struct OpenScenarioSource {
  std::string file;  ///< as the scenario names it
  std::string ego;
  bool scripted = false;
  bool keeps_to_limits = false;
  std::int64_t case_number = -1;  ///< of a variation file; negative for none
  std::vector<double> quantiles;

  // From the file.
  std::vector<std::string> files;  ///< all that were read
  std::shared_ptr<const storyboard::Storyboard> storyboard;
};

/// Everything that decides a run. It does not depend on the file that it was read from.
struct Scenario {
  int format = scenario_format;
  std::string name;
  double duration = 0;  ///< s
  std::int64_t seed = 1;
  std::vector<Parameter> parameters;
  Task task;
  VehicleState ego;  ///< at the start
  DynamicsSettings dynamics;
  std::vector<Actor> actors;  ///< written, recorded and placed, each with its own id
  std::optional<RecordingSource> recording;
  std::optional<CommonRoadSource> commonroad;
  std::vector<Region> regions;
  std::vector<Event> events;
  SensorSettings sensor;
  PlannerSettings planner;
  PredictionSettings prediction;
  Programs programs;
  std::vector<Expectation> expectations;
  std::vector<std::string> warnings;  ///< what was assumed or changed while reading the files that it names
  TrafficSettings traffic;
  std::vector<SignalCycle> signals{};  ///< for each stop line of the map
  std::vector<Flow> flows{};
  std::optional<OpenScenarioSource> openscenario{};
  std::vector<Crowd> crowds{};  ///< their people are among the actors
  std::multimap<std::string, std::string>
      lights{};  ///< the ids of the stop lines, by those of an imported map's lights

  /// Whether vehicles are drawn during the run, beside the actors.
  [[nodiscard]] bool has_drawn_traffic() const { return !flows.empty() || traffic.vehicles > 0; }
};

}  // namespace riskway
