#include "sim/metrics/encounter.hpp"
#include "sim/world/behaviours/behaviours.hpp"
#include "sim/world/behaviours/walls.hpp"
#include "sim/world/behaviours/wayfinder.hpp"

namespace riskway {
namespace {

constexpr double relaxation_time = 0.5;  // s
constexpr double foresight = 2;          // s
constexpr double push_range = 0.25;      // m

/// Beyond this distance between their centres, one does not mind the other.
double range_of_notice(double others_reach, double relative_speed) {
  return others_reach + 3 + foresight * relative_speed;
}

/// Falls off with the gap between a disk at `point` and the footprint, and points away from its nearest part.
Eigen::Vector2d push_from(const Footprint& other, const Eigen::Vector2d& point, double radius) {
  const Eigen::Vector2d half(other.shape.half_length, other.shape.half_width);
  const Eigen::Vector2d local = other.pose.to_local(point);
  const Eigen::Vector2d outside = local - local.cwiseMax(-half).cwiseMin(half);
  const double gap = std::max(outside.norm() - other.shape.radius - radius, -push_range);
  return std::exp(-gap / push_range) * other.pose.rotation() * (outside.isZero() ? local : outside).normalized();
}

Eigen::Vector2d social_force(const ObservedActor& self, const ObservedActor& other) {
  const Eigen::Vector2d& position = self.footprint.pose.position;
  const Eigen::Vector2d apart = other.footprint.pose.position - position;
  const Eigen::Vector2d motion = velocity_of(self) - velocity_of(other);
  if (apart.norm() > range_of_notice(other.footprint.shape.reach(), motion.norm())) return {0, 0};

  const double radius = self.footprint.shape.width() / 2;
  const double attention = 0.7 + 0.3 * unit_vector(self.footprint.pose.heading).dot(apart.normalized());
  Eigen::Vector2d force = 4 * attention * push_from(other.footprint, position, radius);
  if (const double closing = apart.dot(motion); closing > 0) {
    const double time = std::min(foresight, closing / motion.squaredNorm());
    // The side step leads away from the other's centre. Those who meet exactly head-on keep right.
    const Eigen::Vector2d left = turned_left(motion).normalized();
    const double side = apart.dot(left) > -0.01 ? -1 : 1;
    force += 2 * std::exp(-time / foresight) * push_from(other.footprint, position + time * motion, radius).norm() *
             side * left;
  }
  return force;
}

/// It has a short range, so that a door lets the walker through. A corner holds it back by at most half of what draws
/// it on from rest, or door posts would stop a slow one.
Eigen::Vector2d wall_push(const NearWall& wall, const Eigen::Vector2d& wanted) {
  Eigen::Vector2d push = 3 * std::exp(-2 * wall.gap / push_range) * wall.away;
  const double excess = -push.dot(wanted.normalized()) - wanted.norm() / relaxation_time / 2;
  if (wall.is_corner && excess > 0) push += excess * wanted.normalized();
  return push;
}

/// What is left of a move that slides along the walls, and stops in a corner. Forces alone would let a crowd push
/// someone through.
Eigen::Vector2d slid_along(std::span<const NearWall> walls, Eigen::Vector2d move) {
  for (const auto& [away, gap, is_corner] : walls) move += std::max(0.0, -move.dot(away) - gap) * away;
  for (const auto& [away, gap, is_corner] : walls) {
    if (const double toward = -move.dot(away); toward > gap + 1e-9) move *= gap / toward;
  }
  return move;
}

/// A walker after Helbing and Molnár: drawn toward its next waypoint, or along its first heading, and pushed away from
/// where others are, from where they are about to be, and from the nearest wall.
class SocialWalker {
 public:
  SocialWalker(const ObservedActor& self, const FixedObstacles& fixed)
      : walls_(fixed, self.footprint.shape.width() / 2), wayfinder_(walls_, self.footprint.pose.heading) {}

  ActorState operator()(const StepContext& context);

 private:
  WalkersWalls walls_;
  Wayfinder wayfinder_;
};

ActorState SocialWalker::operator()(const StepContext& context) {
  constexpr double strongest = 5;       // m/s^2
  constexpr double arrival_rate = 0.7;  // 1/s
  const ObservedActor& self = context.self;
  const Eigen::Vector2d velocity = velocity_of(self);
  const Eigen::Vector2d wanted =
      wayfinder_.wanted_velocity(context.time, self.footprint.pose.position, context.behaviour, arrival_rate);
  Eigen::Vector2d force = (wanted - velocity) / relaxation_time;
  const double range =
      range_of_notice(context.world_state.largest_reach(), velocity.norm() + context.world_state.top_speed());
  for (const ObservedActor* other : context.world_state.round(self, range)) force += social_force(self, *other);
  // The walls' push does not add up over a map's many edges.
  const std::vector<NearWall> walls = walls_.round(self.footprint.pose.position, 1 + context.step * self.speed);
  if (!walls.empty()) force += wall_push(walls.front(), wanted);
  Eigen::Vector2d next = velocity + context.step * std::min(force.norm(), strongest) * force.normalized();
  double speed = std::min(next.norm(), std::max({1.3 * context.behaviour.cruise_speed, 1.0, self.speed}));
  next = speed * next.normalized();
  const Eigen::Vector2d wanted_move = context.step * (velocity + next) / 2;
  const Eigen::Vector2d move = slid_along(walls, wanted_move);
  if (move != wanted_move) {
    next = move / context.step;
    speed = next.norm();
  }
  const Pose& pose = self.footprint.pose;
  return {{pose.position + move, speed > 0 ? std::atan2(next.y(), next.x()) : pose.heading}, speed};
}

}  // namespace

Controller start_social_force(const StartContext& start) { return SocialWalker(start.self, start.environment.fixed); }

}  // namespace riskway
