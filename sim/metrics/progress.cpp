#include "sim/metrics/progress.hpp"

#include <algorithm>

#include "planner/geometry/polyline.hpp"

namespace riskway {

double progress_of(const Task& task, const Eigen::Vector2d& start, const Eigen::Vector2d& position, int via_passed) {
  const Goal& goal = task.goal;
  const std::optional<Polyline> line = task.road ? std::optional(Polyline(task.road->centerline)) : std::nullopt;
  const auto way_between = [&](const Eigen::Vector2d& from, const Eigen::Vector2d& to) {
    const double straight = (to - from).norm();
    return line ? std::max(straight, std::abs(line->locate(to).station - line->locate(from).station)) : straight;
  };
  const auto way_from = [&](Eigen::Vector2d point, std::size_t passed) {
    double way = 0;
    for (std::size_t k = passed; k < goal.via.size(); ++k) {
      way += way_between(point, goal.via[k]);
      point = goal.via[k];
    }
    return way + way_between(point, goal.position) - goal.radius;
  };
  if (via_passed >= std::ssize(goal.via) && (goal.position - position).norm() <= goal.radius) return 1;
  return std::clamp(1 - way_from(position, via_passed) / std::max(way_from(start, 0), 1e-9), 0.0, 1.0);
}

}  // namespace riskway
