#pragma once

#include "sim/scenario/mission.hpp"
#include "sim/storyboard/entity.hpp"

namespace riskway::storyboard {

struct EgoMission {
  Mission mission;
  double reach = unlimited;  ///< m after which the ego needs another, as the way goes on
};

/// Where and how fast the storyboard would drive `ego` in the next `duration` seconds, if nothing more happened.
/// `speed` is the real one. `rules` may be null.
EgoMission mission_of(Entity ego, double speed, Scene scene, double duration, const Map& map);

}  // namespace riskway::storyboard
