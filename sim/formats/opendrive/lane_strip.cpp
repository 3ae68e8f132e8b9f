#include "sim/formats/opendrive/lane_strip.hpp"

#include <cmath>
#include <optional>
#include <stdexcept>

#include "planner/base/limits.hpp"
#include "planner/geometry/outline.hpp"
#include "planner/geometry/simplify.hpp"
#include "sim/base/input.hpp"

namespace riskway::opendrive {
namespace {

/// A lane that is narrower than this at an end of its section opens or closes there (m).
constexpr double narrowest_lane = 2;

/// A lane that opens or closes beside another.
struct Taper {
  int beside = 0;
  double full_width = 0;
};

double width_at(const Road& road, double section, int lane, double s) {
  const Range t = road.borders_at(section, lane, s);
  return t.high - t.low;
}

std::optional<Taper> taper_of(const Road& road, double section, int lane) {
  constexpr int samples = 16;
  const auto next = road.sections.upper_bound(section);
  const double end = next != road.sections.end() ? next->first : road.length;
  double widest = 0;
  for (int k = 0; k <= samples; ++k)
    widest = std::max(widest, width_at(road, section, lane, std::lerp(section, end, 1.0 * k / samples)));
  const double tip = width_at(road, section, lane, section) < width_at(road, section, lane, end) ? section : end;
  if (width_at(road, section, lane, tip) >= std::min(narrowest_lane, widest / 2)) return std::nullopt;
  const Section& lanes = road.sections.at(section);
  const int outward = lane > 0 ? 1 : -1;
  for (const int beside : {lane - outward, lane + outward}) {
    if (lanes.contains(beside) && lanes.at(beside).use == LaneUse::driving &&
        width_at(road, section, beside, tip) >= narrowest_lane)
      return Taper{beside, widest};
  }
  return std::nullopt;
}

/// No vehicle fits into the tip of a taper. So the centreline goes over to the neighbour's, as the width goes to 0.
double centre_at(const Road& road, double section, int lane, const std::optional<Taper>& taper, double s) {
  const Range own = road.borders_at(section, lane, s);
  if (!taper) return (own.low + own.high) / 2;
  const Range other = road.borders_at(section, taper->beside, s);
  const double apart = (taper->full_width + other.high - other.low) / 2;
  return (other.low + other.high) / 2 + (lane - taper->beside) * apart * (own.high - own.low) / taper->full_width;
}

/// As few as keep the centre and both borders within 3 mm.
std::vector<CrossSection> thinned(const std::vector<CrossSection>& cuts) {
  constexpr double tolerance = 0.003;   // m
  constexpr std::size_t longest = 200;  // samples to a piece, so that a piece is near to few points
  const auto off = [](const Eigen::Vector2d& from, const Eigen::Vector2d& to, const Eigen::Vector2d& point) {
    return (nearest_on(from, to, point) - point).norm();
  };
  const auto error = [&](std::size_t first, std::size_t last, std::size_t k) {
    return std::max({off(cuts[first].left, cuts[last].left, cuts[k].left),
                     off(cuts[first].centre, cuts[last].centre, cuts[k].centre),
                     off(cuts[first].right, cuts[last].right, cuts[k].right)});
  };
  std::vector<CrossSection> kept;
  for (const std::size_t k : kept_samples(cuts.size(), tolerance, longest, error)) kept.push_back(cuts[k]);
  return kept;
}

}  // namespace

LineSamples samples_of(const Road& road, const Range& s) {
  constexpr double usual_step = 0.25;  // m
  const int steps = static_cast<int>(std::ceil((s.high - s.low) / usual_step));
  LineSamples samples;
  for (int k = 0; k <= steps; ++k) {
    const double at = std::lerp(s.low, s.high, 1.0 * k / steps);
    samples.emplace_back(at, road.pose_at(at));
  }
  return samples;
}

LaneStrip strip_of(const Road& road, double section, int id, const LineSamples& samples) {
  const std::optional<Taper> taper = taper_of(road, section, id);
  std::vector<CrossSection> cuts;
  double width = 0;
  for (const auto& [s, pose] : samples) {
    const Range t = road.borders_at(section, id, s);
    cuts.push_back({pose.to_world({0, t.low}), pose.to_world({0, centre_at(road, section, id, taper, s)}),
                    pose.to_world({0, t.high})});
    width += (t.high - t.low) / static_cast<double>(samples.size());
    const bool is_in_world = cuts.back().centre.norm() < max_coordinate && t.high - t.low < 1000;
    if (!is_in_world) throw std::invalid_argument("a lane of the road " + quoted_input(road.id) + " is out of bounds");
  }
  return {thinned(cuts), taper ? taper->full_width : width};
}

}  // namespace riskway::opendrive
