#include "sim/metrics/entry.hpp"

#include "planner/rules/lane_traffic.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

double LaneEntering::braking_for(double now, double station) const {
  const double safety_time = is_merge ? 0.5 : 1;
  const double span = now - time + safety_time;
  const double room = station - front;
  if (speed <= 0 || speed * span <= room) return 0;
  return speed * span > 2 * room ? braking_to_stop(speed, room) : 2 * (speed * span - room) / square(span);
}

}  // namespace riskway
