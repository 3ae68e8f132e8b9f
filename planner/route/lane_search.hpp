#pragma once

#include <functional>

#include "planner/geometry/road.hpp"
#include "planner/model/goal.hpp"

namespace riskway {

struct LaneRoute {
  Road road;
  bool reaches_goal = false;
  Eigen::Vector2d goal = Eigen::Vector2d::Zero();  ///< where it enters the window's area, or ends without one
};

/// The first station of a lane, from a given one on, that cannot be passed; infinite if there is none.
using Closures = std::function<double(const Lane& lane, double from)>;

/// The shortest way through the map's lanes from `start` into the window's area, with smooth lane changes, and then on
/// as straight as it can until it is `length` long. If there is no area or no way to it, it only goes on. The map needs
/// lanes that are linked end to start. The result is the map with that way as its centreline.
LaneRoute find_lane_route(const Road& map, const VehicleState& start, const GoalWindow& window, double length,
                          const Closures& closures = {});

}  // namespace riskway
