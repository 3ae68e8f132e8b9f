#include "planner/route/route.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/model/comfort.hpp"

namespace riskway {

Router::Router(Task task, const Horizon& horizon) : task_(std::move(task)), horizon_(horizon) {}

void Router::follow(const Road& road, const VehicleState& ego, double direction) {
  const Vehicle& vehicle = task_.vehicle;
  Road driven = road;
  if (direction < 0) {
    std::ranges::reverse(driven.centerline);
    std::swap(driven.left, driven.right);
  }
  const SpeedProfile profile{
      .cruise_speed = task_.goal.windows.empty() ? task_.cruise_speed : vehicle.max_speed,
      .lateral_acceleration = 0.55 * std::min(vehicle.max_lateral_acceleration, comfort::lateral_acceleration),
      .deceleration = std::min(1.5, vehicle.max_braking / 2)};
  const auto corridor = std::make_shared<const Corridor>(driven, profile);
  const Eigen::Vector2d& goal = task_.goal.position;
  const CorridorPlace<double> place = corridor->locate(goal, corridor->nearest_station(goal, {0, 0}));
  const double ego_station = corridor->nearest_station(ego.pose.position, direction * unit_vector(ego.pose.heading));
  direction_ = direction;
  route_ = {corridor, ego_station, place.station, place.offset};
}

void Router::cross_open_plane(const VehicleState& ego) {
  const double room = task_.vehicle.turning_room();
  const Eigen::Vector2d goal = ego.pose.to_local(task_.goal.position);
  const Eigen::Vector2d turn_centre(-task_.vehicle.centre_offset(), std::copysign(room, goal.y()));
  const bool is_inside_turn = (goal - turn_centre).norm() < room - task_.goal.radius;
  if (is_inside_turn && std::abs(ego.speed) < 0.1 * task_.cruise_speed) taking_run_up_ = true;
  if (goal.norm() > 2 * room) taking_run_up_ = false;

  const Pose start{ego.pose.position, ego.pose.heading + (taking_run_up_ ? 0 : std::atan2(goal.y(), goal.x()))};
  route_ = {std::make_shared<const Corridor>(start, task_.cruise_speed), 0, taking_run_up_ ? 3 * room : goal.norm(), 0};
}

void Router::keep_schedule(const Road& road, const VehicleState& ego, double time) {
  constexpr double far_away = 1e6;  // m
  if (!route_.corridor) {
    follow(road, ego, 1);
    // Such a road starts at the ego, and may come by there again.
    route_.ego_station = route_.corridor->locate(ego.pose.position, 3 * (road.left + road.right)).station;
    route_.goal_station = far_away;
    route_.goal_offset = 0;
    window_place_ = place_window(task_, *route_.corridor, route_.ego_station);
  }
  const double station = route_.corridor->locate(ego.pose.position, route_.ego_station).station;
  route_.schedule = make_schedule(task_, *route_.corridor, window_place_, horizon_, time, station, ego.speed);
}

const Route& Router::update(const VehicleState& ego, double time) {
  if (!task_.road) {
    cross_open_plane(ego);
  } else if (!task_.goal.windows.empty()) {
    keep_schedule(*task_.road, ego, time);
  } else {
    if (!route_.corridor) follow(*task_.road, ego, 1);
    const double centre_station = route_.corridor->locate(ego.pose.position, route_.ego_station).station;
    if (centre_station > route_.goal_station + task_.goal.radius) follow(*task_.road, ego, -direction_);
  }
  route_.ego_station = route_.corridor->locate(rear_axle(task_.vehicle, ego), route_.ego_station).station;
  return route_;
}

}  // namespace riskway
