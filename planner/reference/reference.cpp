#include "planner/reference/reference.hpp"

#include <algorithm>

namespace riskway {

Stop stop_at(double station, double ego_station, double ego_speed, double usual_braking) {
  constexpr double shortest_stop = 0.5;  // m
  return {station, std::max(usual_braking, square(ego_speed) / (2 * std::max(station - ego_station, shortest_stop)))};
}

double overrun_for(double max_speed, double braking) { return square(0.7 * max_speed) / (2 * braking); }

}  // namespace riskway
