#include "sim/metrics/score.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

double collision_factor(const Summary& summary) {
  if (summary.outcome == Outcome::off_road) return 0;
  if (summary.outcome != Outcome::collision || !summary.ride.at_fault) return 1;
  return summary.ride.conduct.has_touched_object ? 0.5 : 0;
}

double direction_factor(const Conduct& conduct) {
  constexpr double tolerated = 2;  // m in a second
  constexpr double most = 6;
  if (conduct.wrong_way_in_a_second > most) return 0;
  return conduct.wrong_way_in_a_second > tolerated ? 0.5 : 1;
}

}  // namespace

double score_of(const Summary& summary) {
  constexpr double least_progress = 0.2;
  constexpr double worst_excess = 2.23;  // m/s over the limit, throughout
  const Ride& ride = summary.ride;
  const Conduct& conduct = ride.conduct;
  if (ride.progress < least_progress) return 0;
  const double speed = std::max(0.0, 1 - conduct.speeding_distance / (worst_excess * std::max(summary.time, 1e-9)));
  const double mean =
      (5 * ride.progress + (conduct.has_had_close_call ? 0 : 5) + 4 * speed + (ride.is_comfortable() ? 2 : 0)) / 16;
  return mean * collision_factor(summary) * direction_factor(conduct) * std::pow(0.5, conduct.violations.size());
}

}  // namespace riskway
