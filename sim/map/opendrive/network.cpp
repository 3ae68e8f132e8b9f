#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {
namespace {

double value_at(const AlongRoad<Cubic>& records, double s) {
  const auto& [start, cubic] = record_at(records, s);
  return cubic.at(s - start);
}

}  // namespace

Pose Road::pose_at(double s) const {
  const auto& [start, geometry] = record_at(plan_view, s);
  const Pose local = geometry.curve.pose_at(s - start);
  return {geometry.start.to_world(local.position), geometry.start.heading + local.heading};
}

double Road::height_at(double s) const { return elevations.empty() ? 0 : value_at(elevations, s); }

int Road::direction_of(int lane, double s) const {
  const Section& section = section_at(s);
  const bool is_reversed = section.contains(lane) && section.at(lane).is_reversed;
  return ((lane < 0) != keeps_left) != is_reversed ? 1 : -1;
}

Range Road::borders_at(double section, int lane, double s) const {
  const int side = lane > 0 ? 1 : -1;
  // An offset that begins where the section ends belongs to the next one.
  const auto next = sections.upper_bound(section);
  const double within = next != sections.end() ? std::min(s, std::max(section, next->first - 1e-9)) : s;
  const bool is_offset = !lane_offsets.empty() && lane_offsets.begin()->first <= within;
  double inner = is_offset ? value_at(lane_offsets, within) : 0;
  double outer = inner;
  for (int k = side; k != lane + side; k += side) {
    const SectionLane& next_out = sections.at(section).at(k);
    const double value = value_at(next_out.widths, within);
    inner = outer;
    outer = next_out.is_border ? value : inner + side * std::max(0.0, value);
  }
  return {std::min(inner, outer), std::max(inner, outer)};
}

double Road::centre_at(int lane, double s) const {
  const double section = record_at(sections, s).first;
  if (lane == 0) return !lane_offsets.empty() && lane_offsets.begin()->first <= s ? value_at(lane_offsets, s) : 0;
  const auto [right, left] = borders_at(section, lane, s);
  return (right + left) / 2;
}

}  // namespace riskway::opendrive
