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
  return task;
}

}  // namespace riskway
