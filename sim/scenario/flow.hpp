#pragma once

#include <array>
#include <string>

#include "sim/scenario/behaviour.hpp"
#include "sim/scenario/settings.hpp"

namespace riskway {

/// Vehicles that enter at the start of a lane at random times, and leave where their way ends.
struct Flow {
  std::string id;
  std::string lane;
  double vehicles_per_hour = 0;
  double speed = 0;           ///< m/s; the mean of their cruise speeds
  double speed_spread = 0.1;  ///< their standard deviation, as a share of that
  double start = 0;           ///< s; one that starts at 0 has filled its lane already
  double end = 86'400;
  std::array<double, actor_type_count> mix{1};  ///< a weight for each ActorType
  /// Its lane is where they all go, if it is not empty.
  Behaviour behaviour{.kind = BehaviourKind::idm,
                      .lane = {},
                      .waypoints = {},
                      .idm = {},
                      .changes_lanes = true,
                      .turn_share = 0.2,
                      .leaves_at_end = true};
};

}  // namespace riskway
