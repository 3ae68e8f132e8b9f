#include "planner/reference/leg_corridor.hpp"

#include <algorithm>
#include <cmath>

#include "planner/model/comfort.hpp"
#include "planner/reference/speed_profile.hpp"

namespace riskway {
namespace {

/// The pose `way` past an end, or before it if that is negative. The bend goes on a little, so that the spline has the
/// right heading at the end itself.
Pose beyond(const Pose& end, const Move& move, int direction, double way, double step) {
  const double curved = direction * std::clamp(way, -2 * step, 2 * step);
  return after(after(end, {curved, curved * move.curvature()}), {direction * way - curved, 0});
}

/// At equal steps, from `overhang` before the leg to as far past it.
std::vector<Pose> sample_leg(std::span<const PathStep> steps, int direction, double step, double overhang) {
  std::vector<Pose> poses;
  double way = -overhang;  // from the start of the step in hand
  for (; way < 0; way += step)
    poses.push_back(beyond(steps[0].pose, steps.size() > 1 ? steps[1].move : Move{}, direction, way, step));
  for (std::size_t k = 1; k < steps.size(); ++k) {
    const auto& [move, end] = steps[k];
    const Pose& start = steps[k - 1].pose;
    const Eigen::Vector2d miss = end.position - after(start, move).position;
    for (; way < std::abs(move.length); way += step) {
      const double share = way / std::abs(move.length);
      poses.emplace_back(after(start, move.times(share))).position += share * miss;
    }
    way -= std::abs(move.length);
  }
  for (; way <= overhang + step; way += step) {
    poses.push_back(beyond(steps.back().pose, steps.size() > 1 ? steps.back().move : Move{}, direction, way, step));
  }
  return poses;
}

}  // namespace

Corridor leg_corridor(std::span<const PathStep> steps, int direction, const Task& task, const DrivingStyle& style,
                      const Surroundings& surroundings, std::span<const Checkpoint> checkpoints) {
  // How quickly an offset can be worked off, in metres a metre.
  const double steepest = task.vehicle.turns_on_the_spot() ? 0.3 : 0.05;
  constexpr double gap_time = 0.125;  // s; a gap allows the speed that would cross it in this time
  const Vehicle& vehicle = task.vehicle;
  const double start = leg_start(vehicle);
  double end = start;
  for (const PathStep& step : steps.subspan(1)) end += std::abs(step.move.length);

  SampledPath path{{}, vehicle.width / 4};
  const std::vector<Pose> poses = sample_leg(steps, direction, path.step, start);
  std::vector<CorridorPoint> points;
  points.reserve(poses.size());
  for (const Pose& pose : poses) points.push_back({path.points.emplace_back(pose.position)});
  set_bend_speeds(path, style,
                  std::min(task.cruise_speed, direction > 0 ? vehicle.max_speed : vehicle.max_reverse_speed), points);

  const double far = 4 * vehicle.width + gap_time * task.cruise_speed;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const double station = static_cast<double>(k) * path.step;
    Pose axle = station < start ? steps.front().pose : poses[k];
    if (station > end) axle = steps.back().pose;
    const double gap =
        surroundings.nearest({centre_pose(vehicle, axle.position, axle.heading), vehicle.footprint()}, far).gap;
    points[k].speed = std::min(points[k].speed, 2 * style.walking_pace + gap / gap_time);
    // A plan's node is seldom exactly where its guess has it.
    for (std::size_t near = k > 2 ? k - 2 : 0; near < std::min(k + 3, points.size()); ++near)
      points[near].gap = std::min(points[near].gap, std::max(gap, 1.5 * style.least_gap));
    points[k].tolerance = std::max(gap, style.least_gap);
    for (const Checkpoint& checkpoint : checkpoints) {
      points[k].tolerance =
          std::min(points[k].tolerance, checkpoint.tolerance + steepest * std::abs(checkpoint.station - station));
    }
  }
  for (std::size_t k = points.size() - 1; k > 0; --k) {
    points[k - 1].tolerance = std::min(points[k - 1].tolerance, points[k].tolerance + steepest * path.step);
  }
  allow_for_steering(path, vehicle, style.walking_pace, points);
  slow_down_ahead(style.bend_braking, path.step, points);
  // A speed that leapt up after a slow place would make leaving that seem to lose time.
  std::ranges::reverse(points);
  slow_down_ahead(std::min(vehicle.max_acceleration, 0.75 * comfort::acceleration), path.step, points);
  std::ranges::reverse(points);
  return {points, path.step};
}

Corridor straight_corridor(const Pose& start, double speed) {
  std::vector<CorridorPoint> points;
  for (const double station : {0, 1, 2, 3}) points.push_back({start.to_world({station, 0}), speed});
  return {points, 1};
}

}  // namespace riskway
