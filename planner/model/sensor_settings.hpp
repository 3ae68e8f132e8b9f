#pragma once

#include "planner/model/field_of_view.hpp"

namespace riskway {

/// How the ego sees others and itself. Noises are standard deviations, and those of a detection are drawn afresh each
/// cycle.
struct SensorSettings {
  double position_noise = 0;  ///< m on each axis
  double speed_noise = 0;     ///< m/s
  double heading_noise = 0;   ///< rad
  double range = 0;           ///< m from the sensor to a footprint; 0 for no limit
  bool occlusion = false;
  double dropout = 0;         ///< probability of missing an actor in a cycle
  double memory = 1;          ///< s for which a missed actor is taken to keep its velocity
  double delay = 0;           ///< s from observing to acting
  double hidden_rate = 0.01;  ///< people for each m^2 that is out of sight, behind something or outside the opening
  double field_of_view = 2 * pi;
  Eigen::Vector2d position = Eigen::Vector2d::Zero();  ///< in the ego's frame
  double false_rate = 0;                               ///< 1/s
  double ego_position_noise = 0;                       ///< m on each axis; it drifts slowly, like the next
  double ego_heading_noise = 0;
  int lidar_beams = 0;
  double lidar_range = 30;  ///< m

  [[nodiscard]] FieldOfView view() const {
    return {range > 0 ? range : FieldOfView().range, occlusion, field_of_view, position};
  }
  [[nodiscard]] bool has_blind_spots() const { return occlusion || !view().is_all_round(); }
  [[nodiscard]] bool can_miss() const { return range > 0 || has_blind_spots() || dropout > 0; }
  [[nodiscard]] bool is_perfect() const {
    return !can_miss() &&
           position_noise + speed_noise + heading_noise + false_rate + ego_position_noise + ego_heading_noise == 0;
  }
};

}  // namespace riskway
