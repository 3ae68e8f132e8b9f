#pragma once

#include "sim/occupancy/occupancy.hpp"
#include "sim/prediction/predictor.hpp"

namespace riskway {

/// Throws std::invalid_argument unless the slices reach from node 1 to the last node. A single slice holds for ever.
void check_covers(const Occupancy& occupancy, const Horizon& horizon);

/// A user's PMFs as maps on the horizon's nodes, in the file's frame, for an actor that starts with `heading`.
///
/// Each node gets a window of its own, placed at the mean and turned the way that the mean travels. Between the file's
/// times, both slices are carried to the interpolated pose and then blended. Throws as `check_covers` does.
Manoeuvre occupancy_manoeuvre(const Occupancy& occupancy, const PredictionSetup& setup, double heading = 0);

}  // namespace riskway
