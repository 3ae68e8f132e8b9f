#include "sim/metrics/score.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

double outcome_factor(const Summary& summary) {
  if (summary.outcome == Outcome::goal) return 1;
  const bool has_done_harm =
      summary.outcome == Outcome::collision && summary.ride.at_fault && !summary.ride.conduct.has_touched_object;
  return has_done_harm || summary.outcome == Outcome::off_road ? 0 : 0.5;
}

double direction_factor(const Conduct& conduct) {
  constexpr double tolerated = 2;  // m in a second
  constexpr double most = 6;
  if (conduct.wrong_way_in_a_second > most) return 0;
  return conduct.wrong_way_in_a_second > tolerated ? 0.5 : 1;
}

/// It falls from 1 to 0.8 between the two values, and is 0.5 beyond.
double graded(double value, double harmless, double dangerous) {
  const double share = (value - harmless) / (dangerous - harmless);
  return share > 1 ? 0.5 : 1 - 0.2 * std::max(share, 0.0);
}

/// The worst of the three, as one act often shows in several.
double courtesy_factor(const Conduct& conduct) {
  return std::min({graded(conduct.imposed_braking, bearable_braking, 3),
                   graded(conduct.own_time_gap, ample_time_gap, 0.5), graded(conduct.passing_share, 1, 0.5)});
}

}  // namespace

double score_of(const Summary& summary) {
  constexpr double least_progress = 0.2;
  constexpr double full_pace = 0.9;
  constexpr double worst_excess = 2.23;  // m/s over the limit, throughout
  const Ride& ride = summary.ride;
  const Conduct& conduct = ride.conduct;
  if (ride.progress < least_progress) return 0;
  const double progress = ride.progress * std::min(1.0, ride.pace.share / full_pace);
  const double speed = std::max(0.0, 1 - conduct.speeding_distance / (worst_excess * std::max(summary.time, 1e-9)));
  const double mean =
      (5 * progress + (conduct.has_had_close_call ? 0 : 5) + 4 * speed + (ride.is_comfortable() ? 2 : 0)) / 16;
  return mean * outcome_factor(summary) * direction_factor(conduct) * courtesy_factor(conduct) *
         std::pow(0.5, conduct.violations.size());
}

}  // namespace riskway
