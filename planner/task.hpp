#pragma once

#include <Eigen/Core>
#include <optional>

#include "planner/road.hpp"
#include "planner/vehicle.hpp"

namespace riskway {

/// Reached when the centre of the ego's footprint is within `radius` of `position`.
struct Goal {
  Eigen::Vector2d position = Eigen::Vector2d::Zero();
  double radius = 1;
};

/// What the ego is asked to do. It does not change during a run.
struct Task {
  Vehicle vehicle;
  std::optional<Road> road;  ///< Without one the plane is open.
  Goal goal;
  double cruise_speed = 1;  ///< m/s
};

}  // namespace riskway
