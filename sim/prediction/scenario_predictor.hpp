#pragma once

#include <memory>

#include "sim/scenario/scenario.hpp"

namespace riskway {

/// What a run of `scenario` tells its predictor.
PredictionSetup prediction_setup(const Scenario& scenario);

/// The predictor that the scenario names, except for the actors that have an occupancy file. Their maps are fitted
/// once, and each cycle moves and turns them to where the actor is then.
/// Throws InputError if a file's times do not cover the horizon.
std::unique_ptr<Predictor> make_scenario_predictor(const Scenario& scenario, const PredictionSetup& setup);

}  // namespace riskway
