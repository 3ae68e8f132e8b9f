#include "planner/route.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace riskway {

Router::Router(Task task) : task_(std::move(task)) {}

void Router::follow(const Road& road, const VehicleState& ego, double direction) {
  const Vehicle& vehicle = task_.vehicle;
  Road driven = road;
  if (direction < 0) {
    std::ranges::reverse(driven.centerline);
    std::swap(driven.left, driven.right);
  }
  const SpeedProfile profile{.cruise_speed = task_.cruise_speed,
                             .lateral_acceleration = 0.55 * vehicle.max_lateral_acceleration,
                             .deceleration = std::min(1.5, vehicle.max_braking / 2)};
  const auto corridor = std::make_shared<const Corridor>(driven, profile);
  const Eigen::Vector2d& goal = task_.goal.position;
  const CorridorPlace<double> place = corridor->locate(goal, corridor->nearest_station(goal, {0, 0}));
  const double ego_station = corridor->nearest_station(ego.pose.position, direction * unit_vector(ego.pose.heading));
  direction_ = direction;
  route_ = {corridor, ego_station, place.station, place.offset};
}

const Route& Router::update(const VehicleState& ego) {
  if (!task_.road) {
    const Eigen::Vector2d to_goal = task_.goal.position - ego.pose.position;
    const Pose start{ego.pose.position, std::atan2(to_goal.y(), to_goal.x())};
    route_ = {std::make_shared<const Corridor>(start, task_.cruise_speed), 0, to_goal.norm(), 0};
  } else {
    if (!route_.corridor) follow(*task_.road, ego, 1);
    const double centre_station = route_.corridor->locate(ego.pose.position, route_.ego_station).station;
    if (centre_station > route_.goal_station + task_.goal.radius) follow(*task_.road, ego, -direction_);
  }
  route_.ego_station = route_.corridor->locate(rear_axle(task_.vehicle, ego), route_.ego_station).station;
  return route_;
}

}  // namespace riskway
