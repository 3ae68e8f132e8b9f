#pragma once

// The paper's three readings of a trajectory's risk. All start from each obstacle's exposure.

#include <Eigen/Core>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "riskmap/intensity_map.hpp"

namespace riskway {

struct PathPoint {
  double time = 0;  ///< s, on the maps' clock
  Eigen::Vector2d position = Eigen::Vector2d::Zero();
};

enum class TimeRule : std::uint8_t {
  swept,      ///< Along straight lines between the points, finely enough that no obstacle slips through.
  trapezoid,  ///< At the points alone, as in the paper's OCP.
};

/// The Poisson integral (s): over time, of the expected number of obstacle centres within `radius` of the path.
/// Throws std::invalid_argument unless the radius is positive and there are two or more points at increasing times.
double exposure(std::span<const IntensityMap> maps, std::span<const PathPoint> path, double radius,
                TimeRule rule = TimeRule::swept);

/// Entry k is the probability that exactly k of some independent events occur: the Poisson-binomial distribution.
std::vector<double> count_distribution(std::span<const double> probabilities);

struct RiskMeasures {
  double poisson = 0;     ///< s; the sum of the exposures
  double log_p_safe = 0;  ///< the natural logarithm of the probability that no obstacle collides
  int value_at_risk = 0;  ///< the least count of collisions that is not exceeded with probability alpha
  double cvar = 0;        ///< Rockafellar and Uryasev's: the mean count over the worst 1 - alpha of outcomes
  /// The paper's CVaR, the mean of the counts above the value at risk. None if there cannot be such a count.
  std::optional<double> tail_mean;

  [[nodiscard]] double p_safe() const { return std::exp(log_p_safe); }
  [[nodiscard]] double p_collision() const { return 0 - std::expm1(log_p_safe); }
};

/// As in the paper, each obstacle collides independently, with the probability exposure / duration, or 1 if that is
/// more. This is the share of the time that it spends in the disk, and so far less than the chance of ever touching.
/// Throws std::invalid_argument unless 0 < alpha < 1, the duration is positive and no exposure is negative.
RiskMeasures risk_measures(std::span<const double> exposures, double duration, double alpha);

}  // namespace riskway
