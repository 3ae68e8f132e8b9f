#include "planner/reference/lane_scan.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

using Ranges = std::vector<Range>;

bool overlap(const Range& a, const Range& b) { return a.low <= b.high && b.low <= a.high; }

/// The offsets at which a body of `shape` would touch an edge, in order and apart.
Ranges taken_offsets(const Pose& frame, const Shape& shape, std::span<const Edge> edges) {
  Ranges taken;
  for (const Edge& edge : edges) {
    const Eigen::Vector2d from = frame.to_local(edge.from);
    const Eigen::Vector2d to = frame.to_local(edge.to);
    const Range abreast{-shape.half_length - edge.radius, shape.half_length + edge.radius};
    if (!overlap(abreast, {std::min(from.x(), to.x()), std::max(from.x(), to.x())})) continue;
    const auto clipped = [&](const Eigen::Vector2d& end, const Eigen::Vector2d& other) {
      return abreast.holds(end.x())
                 ? end.y()
                 : std::lerp(end.y(), other.y(), (abreast.nearest(end.x()) - end.x()) / (other.x() - end.x()));
    };
    const auto [low, high] = std::minmax({clipped(from, to), clipped(to, from)});
    const double reach = shape.width() / 2 + edge.radius;
    taken.push_back({low - reach, high + reach});
  }
  std::ranges::sort(taken, {}, &Range::low);
  Ranges merged;
  for (const Range& range : taken) {
    if (merged.empty() || range.low > merged.back().high) merged.push_back(range);
    merged.back().high = std::max(merged.back().high, range.high);
  }
  return merged;
}

/// The gaps between the taken offsets that lie within `room` and join one of the earlier gaps.
Ranges gaps_after(const Ranges& earlier, const Ranges& taken, const Range& room) {
  Ranges gaps;
  for (std::size_t k = 0; k <= taken.size(); ++k) {
    const Range gap{k > 0 ? std::max(room.low, taken[k - 1].high) : room.low,
                    k < taken.size() ? std::min(room.high, taken[k].low) : room.high};
    const auto joins = [&](const Range& other) { return overlap(gap, other); };
    if (gap.low <= gap.high && std::ranges::any_of(earlier, joins)) gaps.push_back(gap);
  }
  return gaps;
}

}  // namespace

LaneScan scan_lane(const Corridor& corridor, const Surroundings& surroundings, const Vehicle& vehicle, double gap,
                   const CorridorPlace<double>& ego, double until) {
  LaneScan scan;
  if (surroundings.empty()) return scan;
  const double step = vehicle.length / 4;
  const double slack = vehicle.width / 4;
  const Shape body = vehicle.footprint().grown(gap);
  std::vector<Edge> edges;
  Ranges gaps{{ego.offset - vehicle.width, ego.offset + vehicle.width}};
  // The stations are the same in every cycle, so that what is found stays put.
  for (double station = step * std::ceil(ego.station / step); station < until && !scan.block; station += step) {
    const Pose frame = corridor.pose_at(station);
    const CorridorPlace<double> place = corridor.locate(frame.position, station);
    const Range room{vehicle.width / 2 - place.right, place.left - vehicle.width / 2};
    surroundings.find_near(frame.position, body.reach() + std::max(place.left, place.right), edges);
    Ranges taken = taken_offsets(frame, body, edges);
    std::erase_if(taken, [&](const Range& range) { return !overlap(range, room); });
    for (const Range& range : taken) {
      const Range near{room.low - vehicle.width, room.high + vehicle.width};
      const Range offsets{near.nearest(range.low), near.nearest(range.high)};
      const auto goes_on = std::ranges::find_if(scan.leads, [&](const Lead& lead) {
        return lead.stations.high > station - step && std::abs(lead.offsets.low - offsets.low) < slack &&
               std::abs(lead.offsets.high - offsets.high) < slack;
      });
      Lead& lead =
          goes_on != scan.leads.end() ? *goes_on : scan.leads.emplace_back(Lead{{station - step / 2}, offsets});
      lead.stations.high = station + step / 2;
      lead.offsets = {std::min(lead.offsets.low, offsets.low), std::max(lead.offsets.high, offsets.high)};
    }
    const double last_offset = gaps.front().nearest(ego.offset);
    gaps = taken.empty() ? Ranges{{}} : gaps_after(gaps, taken, room);
    if (!gaps.empty()) continue;
    const Footprint there{corridor.pose_at(station, last_offset), body};
    scan.block = {station - step / 2, std::string(surroundings.nearest(there, place.left + place.right).id)};
  }
  return scan;
}

}  // namespace riskway
