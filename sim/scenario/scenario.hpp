#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "planner/planner.hpp"
#include "sim/evaluation/expectation.hpp"
#include "sim/prediction/predictor.hpp"
#include "sim/scenario/actor.hpp"
#include "sim/scenario/input.hpp"
#include "sim/scenario/recording.hpp"

namespace riskway {

/// The newest scenario format that this version reads.
inline constexpr int scenario_format = 1;

/// Everything that decides a run. It does not depend on the file that it was read from.
struct Scenario {
  int format = scenario_format;
  std::string name;
  double duration = 0;  ///< s
  std::int64_t seed = 1;
  Task task;
  VehicleState ego;           ///< at the start
  std::vector<Actor> actors;  ///< written and recorded, each with its own id
  std::optional<RecordingSource> recording;
  PlannerSettings planner;
  PredictionSettings prediction;
  std::vector<Expectation> expectations;
  std::vector<std::string> warnings;  ///< what was assumed or changed while reading the files that it names
};

/// Reads a TOML scenario and the files that it names. Each override is "KEY=VALUE", as for `--set`.
/// Throws InputError, which names the file, line and key.
Scenario read_scenario(const std::filesystem::path& file, std::span<const std::string> overrides = {});

}  // namespace riskway
