#pragma once

#include <functional>
#include <span>
#include <vector>

#include "planner/map/route.hpp"
#include "planner/model/goal.hpp"

namespace riskway {

struct LaneRoute {
  Route route;
  bool reaches_goal = false;
  Eigen::Vector2d goal = Eigen::Vector2d::Zero();  ///< where it enters the last window's area, or ends without one
};

/// The first station of a lane, from a given one on, that cannot be passed; infinite if there is none.
using Closures = std::function<double(const Lane& lane, double from)>;

/// What a route to the goal has to lead through: its first window, or the circles that are left of its via points and
/// then its own.
std::vector<GoalWindow> windows_toward(const Goal& goal, int via_passed = 0);

/// The shortest way through the map's lanes from `start` into the area of each window in turn, with smooth lane
/// changes, and then on as straight as it can for `length`. If there is no area or no way to it, it only goes on. The
/// route's band is `width` wide.
LaneRoute find_lane_route(const std::shared_ptr<const Map>& map, double width, const VehicleState& start,
                          std::span<const GoalWindow> windows, double length, const Closures& closures = {});

}  // namespace riskway
