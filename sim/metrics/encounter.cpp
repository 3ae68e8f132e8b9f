#include "sim/metrics/encounter.hpp"

#include <algorithm>
#include <limits>

#include "sim/scenario/actor.hpp"

namespace riskway {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

Eigen::Vector2d nearest_point(const Footprint& footprint, const Eigen::Vector2d& point) {
  const auto& [pose, shape] = footprint;
  const Eigen::Vector2d half(shape.half_length, shape.half_width);
  const Eigen::Vector2d local = pose.to_local(point);
  const Eigen::Vector2d on_box = local.cwiseMax(-half).cwiseMin(half);
  return pose.to_world(on_box + shape.radius * (local - on_box).normalized());
}

}  // namespace

// The gap between convex shapes in straight motion is convex in time, so the secant method stays short of its root.
double time_to_collision(const ObservedActor& a, const ObservedActor& b, double limit) {
  const Eigen::Vector2d motion = velocity_of(b) - velocity_of(a);
  const Eigen::Vector2d apart = b.footprint.pose.position - a.footprint.pose.position;
  const double nearest_time = std::clamp(-apart.dot(motion) / std::max(motion.squaredNorm(), 1e-18), 0.0, limit);
  if ((apart + nearest_time * motion).norm() > a.footprint.shape.reach() + b.footprint.shape.reach()) return never;

  const auto gap_at = [&](double time) {
    return clearance({{{0, 0}, a.footprint.pose.heading}, a.footprint.shape},
                     {{apart + time * motion, b.footprint.pose.heading}, b.footprint.shape});
  };
  double time = 0;
  double closing = motion.norm();
  for (double gap = gap_at(0); gap > 1e-6;) {
    const double step = gap / closing;
    time += step;
    if (closing <= 0 || time > limit) return never;
    const double next_gap = gap_at(time);
    closing = (gap - next_gap) / step;
    gap = next_gap;
  }
  return time;
}

double headway(const ObservedActor& follower, const ObservedActor& leader) {
  const Pose& pose = follower.footprint.pose;
  const double ahead = pose.to_local(leader.footprint.pose.position).x();
  const double lengths = follower.footprint.shape.length() / 2 + half_extent_along(leader.footprint, pose.heading);
  if (std::abs(ahead) <= lengths) return 0;
  return ahead > 0 && follower.speed > 0 ? (ahead - lengths) / follower.speed : never;
}

void drop_other_levels(const Map& map, const Pose& ego, std::vector<ObservedActor>& actors) {
  std::erase_if(actors,
                [&](const ObservedActor& actor) { return map.are_on_different_levels(ego, actor.footprint.pose); });
}

bool runs_into(const ObservedActor& ego, const ObservedActor& other) {
  constexpr double standing = 0.05;  // m/s
  constexpr double rounding = 0.01;  // m
  if (velocity_of(ego).norm() <= standing) return false;
  if (velocity_of(other).norm() <= standing) return true;
  const Pose& pose = ego.footprint.pose;
  const Eigen::Vector2d forward = std::copysign(1, ego.speed) * unit_vector(pose.heading);
  const double ahead = forward.dot(nearest_point(other.footprint, pose.position) - pose.position);
  const bool is_catching_up = forward.dot(velocity_of(other) - velocity_of(ego)) > 0;
  return ahead > (is_catching_up ? -rounding : rounding - ego.footprint.shape.length() / 2);
}

bool is_side_by_side(const ObservedActor& ego, const ObservedActor& other) {
  const Pose& pose = ego.footprint.pose;
  const Eigen::Vector2d forward = std::copysign(1, ego.speed) * unit_vector(pose.heading);
  const Eigen::Vector2d apart = other.footprint.pose.position - pose.position;
  // They meet across the axis along which they overlap least.
  const auto overlap_along = [&](double angle) {
    return half_extent_along(ego.footprint, angle) + half_extent_along(other.footprint, angle) -
           std::abs(apart.dot(unit_vector(angle)));
  };
  return other.type != ActorType::pedestrian && velocity_of(other).normalized().dot(forward) > 0.7 &&
         overlap_along(pose.heading + pi / 2) < overlap_along(pose.heading);
}

ObservedActor as_actor(const Vehicle& vehicle, const VehicleState& ego, double side_speed) {
  return {std::string(ego_id),
          ActorType::car,
          {ego.pose, vehicle.footprint()},
          ego.speed,
          true,
          0,
          side_speed != 0 ? side_speed : ego.side_speed};
}

}  // namespace riskway
