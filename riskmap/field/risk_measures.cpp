#include "riskmap/risk_measures.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace riskway {
namespace {

/// One straight piece of a path.
struct PathLeg {
  PathPoint from;
  PathPoint to;

  [[nodiscard]] Eigen::Vector2d at(double time) const {
    return from.position + (time - from.time) / (to.time - from.time) * (to.position - from.position);
  }
};

double count_on(const IntensityMap& map, const PathLeg& leg, double time, double radius) {
  // Where a disk holds nothing, its integral is rounding of either sign.
  return std::max(0.0, expected_count({&map, 1}, time, leg.at(time), radius).value);
}

/// Two-point Gauss rules from `begin` to `end`, between which the map has no slice. A disk's count changes over the
/// larger of a fraction of its radius and the knot spacing, so the pieces are that long in the map's frame.
double swept_between_slices(const IntensityMap& map, const PathLeg& leg, double begin, double end, double radius) {
  constexpr double max_pieces = 1e6;
  const SliceBlend blend = map.blend_at((begin + end) / 2);
  const Spline& before = blend.before->density;
  const Spline& after = blend.after->density;
  const double finest = std::min({before.x.spacing(), before.y.spacing(), after.x.spacing(), after.y.spacing()});
  const Pose first = map.pose_at(begin);
  const Pose last = map.pose_at(end);
  const Eigen::Vector2d first_offset = leg.at(begin) - first.position;
  const Eigen::Vector2d last_offset = leg.at(end) - last.position;
  const double travel = (last_offset - first_offset).norm() + std::abs(wrap_angle(last.heading - first.heading)) *
                                                                  std::max(first_offset.norm(), last_offset.norm());
  const double pieces = std::clamp(std::ceil(travel / std::max(radius / 16, finest / 2)), 1.0, max_pieces);
  const double step = (end - begin) / pieces;
  double sum = 0;
  for (int piece = 0; piece < pieces; ++piece) {
    for (const double side : {-1.0, 1.0}) {
      sum += count_on(map, leg, begin + step * (piece + 0.5 + side / std::sqrt(12.0)), radius);
    }
  }
  return sum * step / 2;
}

double leg_exposure(const IntensityMap& map, const PathLeg& leg, double radius, TimeRule rule) {
  if (rule == TimeRule::trapezoid) {
    return (count_on(map, leg, leg.from.time, radius) + count_on(map, leg, leg.to.time, radius)) *
           (leg.to.time - leg.from.time) / 2;
  }
  double sum = 0;
  double begin = leg.from.time;
  for (const MapSlice& slice : map.slices) {
    if (slice.time <= begin || slice.time >= leg.to.time) continue;
    sum += swept_between_slices(map, leg, begin, slice.time, radius);
    begin = slice.time;
  }
  return sum + swept_between_slices(map, leg, begin, leg.to.time, radius);
}

}  // namespace

double exposure(std::span<const IntensityMap> maps, std::span<const PathPoint> path, double radius, TimeRule rule) {
  if (!std::isfinite(radius) || radius <= 0) throw std::invalid_argument("a disk's radius must be positive");
  if (path.size() < 2) throw std::invalid_argument("a path needs at least two points");
  double sum = 0;
  for (std::size_t k = 1; k < path.size(); ++k) {
    const PathLeg leg{path[k - 1], path[k]};
    const double duration = leg.to.time - leg.from.time;
    if (!std::isfinite(duration) || duration <= 0 || !(leg.to.position - leg.from.position).allFinite()) {
      throw std::invalid_argument("a path needs finite points at increasing times");
    }
    for (const IntensityMap& map : maps) sum += leg_exposure(map, leg, radius, rule);
  }
  return sum;
}

std::vector<double> count_distribution(std::span<const double> probabilities) {
  std::vector<double> chances{1};
  for (const double probability : probabilities) {
    chances.push_back(0);
    for (std::size_t k = chances.size() - 1; k > 0; --k) {
      chances[k] = (1 - probability) * chances[k] + probability * chances[k - 1];
    }
    chances[0] *= 1 - probability;
  }
  return chances;
}

RiskMeasures risk_measures(std::span<const double> exposures, double duration, double alpha) {
  if (std::isnan(alpha) || alpha <= 0 || alpha >= 1) throw std::invalid_argument("alpha must be between 0 and 1");
  if (!std::isfinite(duration) || duration <= 0) throw std::invalid_argument("the duration must be positive");
  RiskMeasures risk;
  std::vector<double> probabilities;
  for (const double seconds : exposures) {
    if (!std::isfinite(seconds) || seconds < 0) throw std::invalid_argument("an exposure must not be negative");
    probabilities.push_back(std::min(1.0, seconds / duration));
    risk.poisson += seconds;
    risk.log_p_safe += std::log1p(-probabilities.back());
  }
  // Summing from the top keeps a tiny tail from vanishing beside 1.
  const std::vector<double> chances = count_distribution(probabilities);
  const double worst_share = 1 - alpha;
  double tail = 0;    // P(C > value at risk)
  double excess = 0;  // E[max(0, C - value at risk)]
  int& level = risk.value_at_risk;
  for (level = static_cast<int>(exposures.size()); level > 0; --level) {
    if (tail + chances[level] > worst_share * (1 + 1e-12)) break;
    tail += chances[level];
    excess += tail;
  }
  risk.cvar = level + excess / worst_share;
  if (tail > 0) risk.tail_mean = level + excess / tail;
  return risk;
}

}  // namespace riskway
