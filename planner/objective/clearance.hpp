#pragma once

#include <algorithm>

#include "planner/model/driving_style.hpp"
#include "planner/objective/node.hpp"

namespace riskway {

/// What it costs a second to have one corner close to what stands. No more of a gap is wanted than the route itself
/// has, so a narrow passage costs nothing to go through.
struct Clearance {
  DrivingStyle style;
  double length;                 ///< of the body (m)
  double closeness_price = 0.6;  ///< within the wanted gap
  double lane_share = 0.17;      ///< of that along a lane, which knows nothing of the gaps beside it
  double near_miss_price = 1;    ///< keeps plans off the hard limit, where the next cycle has no room to move

  /// Passing something costs by the metre as well as by the second, or a fast car would hardly give it any room.
  template <class T>
  [[nodiscard]] T rate(const PlanNode& node, const T& gap, double speed) const {
    const Corridor& corridor = *node.reference.corridor;
    const double room = corridor.gap_at(node.near_station);
    const double wanted = std::min(style.wanted_gap(speed), room);
    const double near = std::min(2 * style.least_gap + style.gap_time * speed, room);
    return (1 + speed / length) *
           ((corridor.has_edges() ? lane_share : 1) * closeness_price * cubed_excess(1 - gap / wanted) +
            near_miss_price * cubed_excess(1 - gap / near));
  }
};

}  // namespace riskway
