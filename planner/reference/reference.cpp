#include "planner/reference/reference.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {

Stop stop_at(double station, double ego_station, double ego_speed, double usual_braking) {
  constexpr double shortest_stop = 0.5;  // m
  return {station, std::max(usual_braking, square(ego_speed) / (2 * std::max(station - ego_station, shortest_stop)))};
}

Guide::Point Guide::line_at(double station) const {
  const auto after = std::ranges::upper_bound(line, station, {}, &Point::station);
  if (after == line.begin() || after == line.end())
    return {station, (after == line.end() ? line.back() : *after).offset};
  const Point& before = *(after - 1);
  const double share = (station - before.station) / (after->station - before.station);
  return {station, std::lerp(before.offset, after->offset, share), std::lerp(before.slope, after->slope, share)};
}

double overrun_for(double max_speed, double braking) { return square(0.7 * max_speed) / (2 * braking); }

}  // namespace riskway
