#pragma once

// The paper's two searches, over knots and over weights. Each takes one PMF or a series with equal numbers of cells.

#include <cstddef>
#include <span>
#include <vector>

#include "riskmap/fit_metrics.hpp"

namespace riskway {

struct FitTrial {
  FitOptions options;
  FitMetrics metrics;  ///< combined over the series
};

struct KnotSearch {
  std::vector<FitTrial> trials;
  int undetermined = 0;  ///< combinations that the cells cannot determine, and that `trials` leaves out
  std::size_t chosen = 0;
};

/// Fits without smoothing at every pair of knot counts and of the degrees 2 and 3.
///
/// The paper chooses by MSE and growth of the support, and gives no rule. Ours takes the trials whose RMS error is
/// within 1 % of the PMF's RMS mass of the least; of those, the ones whose support changes by at most 2 percentage
/// points more than the least; and of those, the one with the fewest coefficients.
/// Throws std::invalid_argument if no combination can be determined.
KnotSearch search_knots(std::span<const Pmf> pmfs, std::span<const int> knots_x, std::span<const int> knots_y,
                        Edges edges);

struct WeightSweep {
  std::vector<FitTrial> trials;
  /// The trials that no other beats in both MSE and TV, from the least MSE to the least TV.
  std::vector<std::size_t> front;
  /// The trial on the front that is nearest to the ideal, once the front is scaled to span 0 to 1 in both.
  std::size_t balanced = 0;

  [[nodiscard]] std::size_t min_mse() const { return front.front(); }
  [[nodiscard]] std::size_t min_tv() const { return front.back(); }
};

/// Fits with every set of weights that are multiples of 0.5 and sum to 10, as all of the paper's do; the rest comes
/// from `options`. Throws std::invalid_argument if none can be fitted.
WeightSweep sweep_weights(std::span<const Pmf> pmfs, const FitOptions& options);

/// Finds the front and its balanced trial. There must be a trial.
WeightSweep with_pareto_front(std::vector<FitTrial> trials);

}  // namespace riskway
