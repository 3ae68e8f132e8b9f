#pragma once

#include "sim/metrics/summary.hpp"

namespace riskway {

/// A smaller time to collision loses that part of the score (s).
inline constexpr double least_scored_ttc = 0.95;
/// Asking someone for harder braking is a missed yield (m/s^2).
inline constexpr double bearable_braking = 2;
/// A shorter time gap costs score (s).
inline constexpr double ample_time_gap = 1;

/// From 0 to 1, built like nuPlan's closed-loop score: a weighted mean, times a factor for each kind of failure.
/// docs/verdicts.md lists the differences.
double score_of(const Summary& summary);

}  // namespace riskway
