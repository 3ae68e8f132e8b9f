#include "sim/metrics/progress.hpp"

#include <algorithm>

#include "planner/geometry/polyline.hpp"
#include "planner/route/cost_to_go.hpp"

namespace riskway {
namespace {

/// Ways to one of the goal's points. Where the walls leave none, the straight line stands in.
class WaysTo {
 public:
  WaysTo(const Task& task, const std::optional<Polyline>& road, Eigen::Vector2d target, const Eigen::AlignedBox2d& ends)
      : task_(task), road_(road), target_(std::move(target)), ends_(ends) {}

  double from(const Eigen::Vector2d& point) {
    const Eigen::Vector2d line = target_ - point;
    const double straight = line.norm();
    if (road_) return std::max(straight, std::abs(road_->locate(target_).station - road_->locate(point).station));
    const Footprint sight{{point + line / 2, std::atan2(line.y(), line.x())}, Shape::box(straight, 0)};
    if (task_.fixed.outline().nearest(sight, 1e-3).owner < 0) return straight;
    if (!round_walls_) {
      const Eigen::AlignedBox2d box = task_.fixed.outline().bounds().merged(ends_).extend(target_);
      const double room = task_.vehicle.length + task_.goal.radius;
      round_walls_.emplace(task_.vehicle, Surroundings{task_.fixed},
                           Eigen::AlignedBox2d(box.min().array() - room, box.max().array() + room), target_,
                           task_.goal.radius);
    }
    const double way = round_walls_->at(point);
    return std::isfinite(way) ? std::max(way, straight) : straight;
  }

 private:
  const Task& task_;
  const std::optional<Polyline>& road_;
  Eigen::Vector2d target_;
  const Eigen::AlignedBox2d& ends_;
  std::optional<CostToGo> round_walls_;
};

}  // namespace

WayToGoal way_to_goal(const Task& task, const Eigen::Vector2d& start, const Eigen::Vector2d& position, int via_passed) {
  const Goal& goal = task.goal;
  const std::optional<Polyline> road = task.route ? std::optional(Polyline(task.route->centerline)) : std::nullopt;
  WayToGoal way{-goal.radius, -goal.radius};
  Eigen::Vector2d before = start;
  for (int k = 0; k <= std::ssize(goal.via); ++k) {
    const Eigen::Vector2d& target = k < std::ssize(goal.via) ? goal.via[k] : goal.position;
    const Eigen::AlignedBox2d ends = Eigen::AlignedBox2d(before).extend(position);
    WaysTo ways(task, road, target, ends);
    const double leg = ways.from(before);
    way.whole += leg;
    if (k >= via_passed) way.left += k == via_passed ? ways.from(position) : leg;
    before = target;
  }
  return way;
}

}  // namespace riskway
