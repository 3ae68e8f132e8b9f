#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "planner/planner.hpp"
#include "sim/commonroad/source.hpp"
#include "sim/evaluation/expectation.hpp"
#include "sim/prediction/predictor.hpp"
#include "sim/scenario/actor.hpp"
#include "sim/scenario/event.hpp"
#include "sim/scenario/input.hpp"
#include "sim/scenario/parameter.hpp"
#include "sim/scenario/recording.hpp"
#include "sim/sensing/sensor.hpp"
#include "sim/world/ego_dynamics.hpp"

namespace riskway {

/// The newest scenario format that this version reads.
inline constexpr int scenario_format = 1;

/// The kind of planner or predictor that is a program of its own.
inline constexpr std::string_view process_kind = "process";

/// Those programs, each with its arguments. No file can set them.
struct Programs {
  std::vector<std::string> planner;
  std::vector<std::string> predictor;
  double timeout = 10;  ///< s for one answer
};

/// Everything that decides a run. It does not depend on the file that it was read from.
struct Scenario {
  int format = scenario_format;
  std::string name;
  double duration = 0;  ///< s
  std::int64_t seed = 1;
  std::vector<Parameter> parameters;
  Task task;
  Lanes lanes;       ///< connected; the first is the road's own, if there is a road
  VehicleState ego;  ///< at the start
  DynamicsSettings dynamics;
  std::vector<Actor> actors;  ///< written and recorded, each with its own id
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
};

enum class ParameterChoice : std::uint8_t {
  defaults,
  drawn,  ///< by the seed, from their distributions; those that an override sets stay as set
};

/// Reads a TOML scenario, or a CommonRoad one if it ends in .xml, and the files that it names. Each override is
/// "KEY=VALUE", as for `--set`. Throws InputError, which names the file, line and key.
Scenario read_scenario(const std::filesystem::path& file, std::span<const std::string> overrides = {},
                       ParameterChoice choice = ParameterChoice::defaults);

/// Applies overrides to the settings of a scenario that has been read. Throws InputError.
void apply_settings(Scenario& scenario, std::span<const std::string> overrides);

/// The same as `read_scenario`, for TOML text that extends nothing, as if it stood in `file`.
Scenario parse_scenario(std::string_view text, const std::filesystem::path& file,
                        std::span<const std::string> overrides = {});

}  // namespace riskway
