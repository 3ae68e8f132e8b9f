#pragma once

// What Florian Steppich and Matthias Gerdts report in "Probability-Based Collision Risk Evaluation of Trajectories for
// Optimal Control Problems with Moving Obstacles".

#include <array>
#include <cstdint>
#include <string_view>

#include "riskmap/fit.hpp"

namespace riskway::paper {

/// Indexes everything that comes in threes below.
enum WeightSet : std::uint8_t { min_mse, balanced, min_tv };
inline constexpr std::array<WeightSet, 3> weight_sets{min_mse, balanced, min_tv};
inline constexpr std::array<std::string_view, 3> weight_set_keys{"min_mse", "balanced", "min_tv"};
inline constexpr std::array<std::string_view, 3> weight_set_names{"min-MSE", "balanced", "min-TV"};

struct Statistics {
  double min = 0;
  double mean = 0;
  double deviation = 0;
  double median = 0;
  double max = 0;
};

struct PublishedCase {
  std::array<int, 2> knots;  ///< all cubic
  double support_growth;
  double mse;
  std::array<FitWeights, 3> weights;
};

inline constexpr PublishedCase published_tc1{{25, 15}, 0.0077, 4.00e-10, {{{10, 0, 0}, {1.5, 8.5, 0}, {0.5, 9.5, 0}}}};
inline constexpr PublishedCase published_tc2{{40, 40}, 0.10, 1.13e-7, {{{10, 0, 0}, {2, 8, 0}, {0.5, 9.5, 0}}}};
inline constexpr PublishedCase published_tc3{{20, 25}, 0.024, 1.04e-8, {{{10, 0, 0}, {2.5, 7.5, 0}, {0.5, 8.5, 1}}}};

/// M5
inline constexpr std::array<Statistics, 3> published_iterations{
    {{43, 74.80, 45.12, 63, 250}, {35, 53.75, 21.90, 50, 135}, {32, 45.05, 21.23, 39.5, 124}}};
/// M6, in a unit that the paper does not give
inline constexpr std::array<Statistics, 3> published_runtime{
    {{3.97, 8.23, 4.28, 7.16, 25.17}, {3.60, 5.53, 2.04, 5.14, 13.13}, {2.38, 4.09, 1.75, 3.58, 10.52}}};
/// M7
inline constexpr std::array<Statistics, 3> published_objective{{{6.169e-5, 1.347e-3, 2.055e-3, 1.280e-4, 6.261e-3},
                                                                {3.032e-4, 2.085e-3, 1.728e-3, 1.169e-3, 5.086e-3},
                                                                {1.172e-3, 2.119e-3, 6.684e-4, 1.945e-3, 3.271e-3}}};

/// The share of the mean under min-MSE that the weights of `set` save.
inline double saving(const std::array<Statistics, 3>& metric, WeightSet set) {
  return 1 - metric[set].mean / metric[min_mse].mean;
}

}  // namespace riskway::paper
