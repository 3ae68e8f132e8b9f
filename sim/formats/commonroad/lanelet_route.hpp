#pragma once

#include <optional>
#include <span>

#include "planner/geometry/road.hpp"
#include "sim/formats/commonroad/file.hpp"
#include "sim/map/lanes.hpp"

namespace riskway {

/// One lane for each lanelet, in the same order.
Lanes lanes_of(std::span<const Lanelet> lanelets);

struct LaneletRoute {
  Road road;
  bool reaches_goal = false;
  Eigen::Vector2d goal = Eigen::Vector2d::Zero();  ///< where it enters the window's area, or ends without one
};

/// The shortest way from `start` through the window's area, with smooth lane changes, and then on as straight as it can
/// until it is `length` long. If there is no area or no way to it, it only goes on. All lanelets are drivable.
LaneletRoute find_route(std::span<const Lanelet> lanelets, const Lanes& lanes, const VehicleState& start,
                        const GoalWindow& window, double length);

}  // namespace riskway
