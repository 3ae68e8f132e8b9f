#pragma once

#include <cstdint>

#include "riskmap/fit.hpp"

namespace riskway::paper {

/// Mean squared errors of maps against the true PMF, averaged over PMFs that were sampled from it.
struct AutoWeightsTrial {
  int samples = 0;  ///< in each PMF
  int repeats = 0;
  double automatic = 0;
  double best_fixed = 0;  ///< the least that one set of weights reaches, found in hindsight with the truth at hand
  FitWeights best_weights;
  double unsmoothed = 0;
  double balanced = 0;  ///< with the weights 2.5, 7.5, 0

  [[nodiscard]] double excess() const { return automatic / best_fixed - 1; }
};

/// Counts `samples` draws from `truth` into a PMF, `repeats` times. `auto_weights` sees only those PMFs.
AutoWeightsTrial try_auto_weights(const Pmf& truth, const FitOptions& options, int samples, int repeats,
                                  std::uint64_t seed);

}  // namespace riskway::paper
