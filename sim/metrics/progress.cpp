#include "sim/metrics/progress.hpp"

#include <algorithm>

#include "planner/geometry/polyline.hpp"

namespace riskway {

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
