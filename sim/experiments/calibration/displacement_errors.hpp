#pragma once

#include "planner/prediction/place.hpp"
#include "planner/prediction/predictor.hpp"
#include "sim/experiments/calibration/recorded_moments.hpp"

namespace riskway {

/// The number of futures of which the best is taken, as is usual for ETH and UCY.
inline constexpr int best_of = 20;

/// The mean and the last distance from a recorded path (m).
struct DisplacementErrors {
  double ade = 0;  ///< of the likeliest manoeuvre's mean
  double fde = 0;
  double min_ade = 0;  ///< of the best of the futures that are drawn, each taken for itself
  double min_fde = 0;
};

/// The prediction was made at `time`. If it gives no more than `best_of` samples, all of them count.
DisplacementErrors displacement_errors(const Prediction& prediction, const Subject& subject, double time,
                                       const PredictionSetup& setup, const Place& place);

}  // namespace riskway
