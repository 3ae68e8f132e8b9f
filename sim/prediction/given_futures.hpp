#pragma once

// Futures that a user gives: as occupancy files here, and as samples or Gaussians through `FutureFitter`.

#include <memory>

#include "planner/prediction/future_fitter.hpp"
#include "sim/occupancy/occupancy.hpp"
#include "sim/prediction/predictor.hpp"
#include "sim/scenario/actor.hpp"

namespace riskway {

/// Throws std::invalid_argument unless the slices reach from node 1 to the last node. A single slice holds for ever.
void check_covers(const Occupancy& occupancy, const Horizon& horizon);

/// A user's PMFs as maps on the horizon's nodes, in the file's frame, for an actor that starts with `heading`.
///
/// Each node gets a window of its own, placed at the mean and turned the way that the mean travels. Between the file's
/// times, both slices are carried to the interpolated pose and then blended. Throws as `check_covers` does.
Manoeuvre occupancy_manoeuvre(const Occupancy& occupancy, const PredictionSetup& setup, double heading = 0);

/// Predicts by `others`, except for the actors that have an occupancy file. Their maps are fitted once, and each cycle
/// moves and turns them to where the actor is then. Throws InputError if a file's times do not cover the horizon.
std::unique_ptr<Predictor> with_occupancy_files(std::unique_ptr<Predictor> others, const OccupancySources& sources,
                                                const PredictionSetup& setup);

}  // namespace riskway
