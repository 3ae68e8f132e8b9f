#include "planner/route/path_cost.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>

#include "planner/geometry/sweep.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

PathCost::PathCost(const Task& driving_task, const DrivingStyle& driving_style, const Surroundings& obstacles,
                   double margin)
    : task(driving_task),
      style(driving_style),
      surroundings(obstacles),
      margin_(margin),
      wanted_gap_(margin + 1.25 * style.wanted_gap(task.cruise_speed)),
      easy_radius_(std::max({style.turning_radius, square(task.cruise_speed) / style.lateral_acceleration,
                             task.cruise_speed / style.yaw_rate})),
      lever_(std::hypot(task.vehicle.length / 2 + std::abs(task.vehicle.centre_offset()), task.vehicle.width / 2)) {}

// In a bend the speed falls with the root of the radius. Below the easy radius that costs time, and above, comfort.
double PathCost::of(const Move& move) const {
  const Vehicle& vehicle = task.vehicle;
  if (move.length == 0) return std::abs(move.turn) / vehicle.max_yaw_rate * task.cruise_speed;
  const double slowness = move.length > 0 ? 1 : std::clamp(task.cruise_speed / vehicle.max_reverse_speed, 1.2, 3.0);
  return std::max(std::abs(move.length) * slowness * std::sqrt(std::sqrt(1 + square(move.curvature() * easy_radius_))),
                  std::abs(move.turn) / style.yaw_rate * task.cruise_speed);
}

double PathCost::between(const Move& earlier, const Move& later) const {
  if (earlier.length == 0 && earlier.turn == 0) return 0;
  if (earlier.direction() != later.direction())
    return (earlier.direction() * later.direction() == 0 ? 0.5 : 1) * task.vehicle.length;
  // From straight to full lock costs a tenth of the turning radius.
  return 0.1 * square(style.turning_radius) * std::abs(later.curvature() - earlier.curvature());
}

double PathCost::of_closeness(double gap) const { return 2 * square(std::max(0.0, 1 - gap / wanted_gap_)); }

Footprint PathCost::footprint_at(const Pose& axle) const {
  return {centre_pose(task.vehicle, axle.position, axle.heading), task.vehicle.footprint()};
}

std::span<const Edge> PathCost::edges_near(const Pose& from, double length) {
  // The next question is mostly about a place close by, so the index is asked for a wider circle than is needed.
  const double radius = lever_ + length + wanted_gap_;
  if ((from.position - around_centre_).norm() + radius > around_radius_) {
    around_centre_ = from.position;
    around_radius_ = 2 * radius;
    surroundings.find_near(around_centre_, around_radius_, around_);
  }
  edges_.clear();
  std::ranges::copy_if(around_, std::back_inserter(edges_), [&](const Edge& edge) {
    return (nearest_on(edge.from, edge.to, from.position) - from.position).squaredNorm() <=
           square(radius + edge.radius);
  });
  return edges_;
}

double PathCost::gap_at(const Pose& axle, std::span<const Edge> edges) const {
  if (edges.empty()) return wanted_gap_;
  const Eigen::Vector2d axis = unit_vector(axle.heading);
  return clearance(task.vehicle.footprint(), axle.position + task.vehicle.centre_offset() * axis, axis, edges,
                   wanted_gap_);
}

// The sweep ends where the body comes within the margin. One that starts nearer must only not get nearer still.
PathCost::Sweep PathCost::sweep(const Pose& from, double gap, const Move& move, std::span<const Edge> edges) const {
  if (edges.empty()) return {1, 0};
  const double travel = std::abs(move.length) + std::abs(move.turn) * lever_;
  const double way = move.length == 0 ? travel : std::abs(move.length);
  const double away = std::clamp((from.position - start_.first).norm() / task.vehicle.length - 1, 0.0, 1.0);
  const double margin = std::min(std::lerp(start_.second, margin_, away), 0.99 * gap);
  Sweep done;
  first_contact({0, 1}, travel, margin_ / 2 / travel, [&](double share) {
    if (share == 0) return std::max(gap - margin, std::numeric_limits<double>::min());
    const double there = gap_at(after(from, move.times(share)), edges);
    if (there > margin) done = {share, done.cost + (share - done.share) * way * of_closeness(there)};
    return there - margin;
  });
  return done;
}

double PathCost::extend(Path& path, const Move& move) {
  constexpr double longest_turn = 8 * degree;
  const double steps =
      std::ceil(std::max(std::abs(move.length) / spacing(), std::abs(move.turn) / longest_turn) - 1e-6);
  const Move step = move.times(1 / std::max(steps, 1.0));
  double cost = 0;
  for (int k = 0; k < steps; ++k) {
    const Pose from = path.back().pose;
    const Sweep swept = sweep(from, step, edges_near(from, std::abs(step.length)));
    if (swept.share < 1) return std::numeric_limits<double>::infinity();
    cost += swept.cost;
    path.push_back({step, after(from, step)});
  }
  return cost;
}

}  // namespace riskway
