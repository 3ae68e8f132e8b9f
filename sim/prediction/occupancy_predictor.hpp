#pragma once

#include <memory>

#include "sim/prediction/predictor.hpp"
#include "sim/scenario/actor.hpp"

namespace riskway {

/// Predicts by `others`, except for the actors that have an occupancy file. Their maps are fitted once, and each cycle
/// moves and turns them to where the actor is then. Throws InputError if a file's times do not cover the horizon.
std::unique_ptr<Predictor> with_occupancy_files(std::unique_ptr<Predictor> others, const OccupancySources& sources,
                                                const PredictionSetup& setup);

}  // namespace riskway
