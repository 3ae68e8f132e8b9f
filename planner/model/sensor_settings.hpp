#pragma once

#include "planner/model/observation.hpp"

namespace riskway {

/// How the ego sees others. Noises are standard deviations, drawn afresh each cycle. It knows its own state exactly.
struct SensorSettings {
  double position_noise = 0;  ///< m on each axis
  double speed_noise = 0;     ///< m/s
  double heading_noise = 0;   ///< rad
  double range = 0;           ///< m from the ego's centre to a footprint; 0 for no limit
  bool occlusion = false;
  double dropout = 0;         ///< probability of missing an actor in a cycle
  double memory = 1;          ///< s for which a missed actor is taken to keep its velocity
  double delay = 0;           ///< s from observing to acting
  double hidden_rate = 0.01;  ///< people for each m^2 that is out of sight, if there is occlusion

  [[nodiscard]] FieldOfView view() const { return {range > 0 ? range : FieldOfView().range, occlusion}; }
  [[nodiscard]] bool can_miss() const { return range > 0 || occlusion || dropout > 0; }
  [[nodiscard]] bool is_perfect() const { return !can_miss() && position_noise + speed_noise + heading_noise == 0; }
};

}  // namespace riskway
