#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <optional>

#include "planner/geometry/obstacles.hpp"
#include "planner/map/map.hpp"
#include "planner/map/route.hpp"
#include "planner/model/goal.hpp"
#include "planner/model/vehicle.hpp"

namespace riskway {

/// What the ego is asked to do.
struct Task {
  Vehicle vehicle;
  std::optional<Route> route;  ///< without one, the plane is open
  Goal goal;
  double cruise_speed = 1;  ///< m/s
  FixedObstacles fixed{};
  std::shared_ptr<const Map> map = empty_map();  ///< never null

  /// About how long the ego needs to get out of harm's way (s): the time to stop from its cruise speed, within limits,
  /// as it is never instant and at speed a swerve is quicker.
  [[nodiscard]] double reaction_time() const { return std::clamp(cruise_speed / vehicle.max_braking, 0.6, 2.0); }
};

}  // namespace riskway
