#include "sim/scenario/mission.hpp"

namespace riskway {

Task task_with(const Mission& mission, Task task) {
  constexpr double half_lane = 1.75;  // m
  constexpr double open_plane = 9;    // m to each side, where there is no map
  task.cruise_speed = std::min(mission.cruise_speed, task.vehicle.max_speed);
  task.goal = mission.goal;
  if (mission.is_reverse) {
    // Lanes are only followed forward.
    task.vehicle.max_reverse_speed = std::max(task.vehicle.max_reverse_speed, task.cruise_speed);
    task.route.reset();
    return task;
  }
  const double side = task.map->area ? half_lane : open_plane;
  task.route = {mission.centerline, side, side, task.map->area ? task.map : nullptr, {}, mission.path};
  for (std::size_t k = 0; mission.keeps_limits && !mission.path.empty() && k < mission.centerline.size(); ++k) {
    const std::vector<Eigen::Vector2d>& points = mission.centerline;
    const Eigen::Vector2d way = points[std::min(k + 1, points.size() - 1)] - points[k > 0 ? k - 1 : 0];
    const std::optional<LaneSpot> spot = task.map->along({points[k], std::atan2(way.y(), way.x())}, half_lane);
    task.route->speed_limits.push_back(spot ? task.map->lanes[spot->lane].speed_limit : task.cruise_speed);
  }
  return task;
}

}  // namespace riskway
