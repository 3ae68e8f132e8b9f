#pragma once

// Gives each stage its part of a scenario. No stage sees the whole.

#include <memory>

#include "planner/pipeline/pipeline.hpp"
#include "sim/scenario/scenario.hpp"
#include "sim/world/world.hpp"

namespace riskway {

WorldSetup world_setup(Scenario scenario);

/// With the task that the mission gives the ego, if there is one, and of the unmapped obstacles only the discovered.
Scenario as_known_to_ego(Scenario scenario, const Mission* mission, std::span<const std::string> discovered);

/// Of the ego's predictor.
PredictionSetup prediction_setup(const Scenario& scenario);
/// The same, without whole maps unless the scenario's predictor or planner needs them.
PredictionSetup planning_setup(const Scenario& scenario);

/// The predictor that the scenario names, with its occupancy files. Throws InputError.
std::unique_ptr<Predictor> make_scenario_predictor(const Scenario& scenario, const PredictionSetup& setup);

/// The planner that the scenario names. Throws InputError.
std::unique_ptr<Planner> make_ego_planner(const Scenario& scenario);

}  // namespace riskway
