#include "sim/evaluation/ride.hpp"

#include <algorithm>

#include "planner/comfort.hpp"
#include "sim/lanes/polyline.hpp"

namespace riskway {

void Ride::add(const VehicleState& ego, const Sway& sway, double elapsed) {
  distance += std::abs(ego.speed - sway.acceleration * elapsed / 2) * elapsed;
  min_speed = std::min(min_speed, ego.speed);
  max_speed = std::max(max_speed, ego.speed);
  final_speed = ego.speed;
  max_acceleration = std::max(max_acceleration, sway.acceleration);
  max_braking = std::max(max_braking, -sway.acceleration);
  max_lateral_acceleration = std::max(max_lateral_acceleration, std::abs(sway.lateral_acceleration));
  max_yaw_rate = std::max(max_yaw_rate, std::abs(sway.yaw_rate));
}

bool Ride::is_comfortable() const {
  return max_acceleration <= comfort::acceleration && max_braking <= comfort::braking &&
         max_lateral_acceleration <= comfort::lateral_acceleration && max_yaw_rate <= comfort::yaw_rate &&
         max_jerk <= comfort::jerk;
}

double progress_of(const Task& task, const Eigen::Vector2d& start, const Eigen::Vector2d& position) {
  const auto way_from = [&](const Eigen::Vector2d& point) {
    double way = (task.goal.position - point).norm();
    if (task.road) {
      const Polyline line(task.road->centerline);
      way = std::max(way, std::abs(line.locate(task.goal.position).station - line.locate(point).station));
    }
    return way - task.goal.radius;
  };
  if ((task.goal.position - position).norm() <= task.goal.radius) return 1;
  return std::clamp(1 - way_from(position) / way_from(start), 0.0, 1.0);
}

}  // namespace riskway
