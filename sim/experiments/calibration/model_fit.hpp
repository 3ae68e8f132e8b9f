#pragma once

// Fits a type's motion model by a likelihood that weighs rare misses, and keeps the parts that help on cases that were
// held out.

#include <span>
#include <string_view>

#include "sim/experiments/calibration/model_likelihood.hpp"

namespace riskway {

/// One part of the model, tried on top of those that were kept.
struct FitStep {
  std::string_view name;
  /// The mean logarithm of the density (1/m^2) at a later sample, with each half fitted on the other.
  double by_actors = 0;
  std::optional<double> by_files;  ///< nothing if all cases are from one
  bool is_kept = false;
  double score = 0;  ///< the mean of both by the fitted score, which decides
};

struct ModelFit {
  ActorType type = ActorType::car;
  int actors = 0;
  std::size_t samples = 0;
  std::vector<FitStep> steps;
  MotionModel model;  ///< of the kept parts, on all cases
};

/// Fewer say too little about the tails.
inline constexpr int fewest_fitted_actors = 10;

/// The cases are of one type, in the order of their actors. What is not fitted stays as in `start`.
ModelFit fit_motion_model(std::span<FitCase> cases, const MotionModel& start);

}  // namespace riskway
