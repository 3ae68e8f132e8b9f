#include <cmath>

#include "sim/storyboard/distance.hpp"
#include "sim/storyboard/private_actions.hpp"

namespace riskway::storyboard {
namespace {

/// How far the actor has to move ahead or to the left, as it faces, and how fast the place that it aims at moves away.
struct GapError {
  double distance = 0;
  double rate = 0;
};

// It is measured from the other entity, whose heading gives the sides.
GapError gap_error(const DistanceAction& action, const Entity& actor, const Scene& scene) {
  const Entity& other = scene.entities[action.entity];
  DistanceTarget target = DistanceTarget::of(actor);
  // A move to the side turns the actor's box, which would feed back on the gap.
  if (action.is_lateral && actor.lane.road >= 0)
    target.footprint.pose = actor.definition->centre_pose(scene.roads.pose_of(actor.lane));
  const Separation between = separation(other, target, action.system, scene.roads);
  const int axis = action.is_lateral ? 1 : 0;
  if (!other.is_present || std::isnan(between.apart[axis])) return {};
  const double gap = action.distance + action.time_gap * std::abs(other.speed);
  const double touching = (action.side > 0 ? between.overlap_to : between.overlap_from)[axis];
  const double wanted = action.side * gap + (action.is_freespace ? touching : 0);
  const double facing = std::cos(actor.pose.heading - other.pose.heading) < 0 ? -1 : 1;
  return {facing * (wanted - between.apart[axis]), -facing * between.velocity[axis]};
}

/// A critically damped spring, within the limits. The standard leaves the controller open. Without a limit on the
/// acceleration it is as stiff as the step allows.
double speed_after(double speed, const GapError& error, const DynamicLimits& limits, double step) {
  constexpr double full_effort = 2.5;  // m of error at which it asks for all that the limits allow
  // Catching up ends in braking, and falling back in speeding up.
  const double effort = error.distance > 0 ? limits.deceleration : limits.acceleration;
  const double stiffness = std::min(effort / full_effort, 0.25 / (step * step));
  const double acceleration = stiffness * error.distance + 2 * std::sqrt(stiffness) * error.rate;
  return std::clamp(speed + std::clamp(acceleration, -limits.deceleration, limits.acceleration) * step, -limits.speed,
                    limits.speed);
}

/// Sideways, there is no difference between speeding up and braking.
DynamicLimits limits_for(DynamicLimits limits, bool is_lateral, const DynamicLimits& performance) {
  if (is_lateral) {
    limits.acceleration = limits.deceleration = std::min(limits.acceleration, limits.deceleration);
    return limits;
  }
  return {std::min(limits.speed, performance.speed), std::min(limits.acceleration, performance.acceleration),
          std::min(limits.deceleration, performance.deceleration)};
}

void jump_to_distance(const DistanceAction& action, Entity& entity, const Scene& scene) {
  constexpr int passes = 4;  // on a curve, a move along the lane closes a little more or less than its length
  if (!action.is_lateral && action.is_continuous) entity.set_speed(scene.entities[action.entity].speed);
  for (int pass = 0; pass < passes; ++pass) {
    const double error = std::clamp(gap_error(action, entity, scene).distance, -1e4, 1e4);
    if (action.is_lateral) entity.lane.offset += error;
    if (action.is_lateral && entity.lane.road < 0) entity.pose.position = entity.pose.to_world({0, error});
    entity.travel(action.is_lateral ? 0 : error, scene.roads);
  }
}

}  // namespace

void start(const DistanceAction& given, int element, Entity& entity, const Scene& scene) {
  constexpr double reached = 0.1;  // m
  DistanceAction action = given;
  if (action.side == 0) {
    const Separation between =
        separation(scene.entities[action.entity], DistanceTarget::of(entity), action.system, scene.roads);
    action.side = between.apart[action.is_lateral ? 1 : 0] > 0 ? 1 : -1;
  }
  if (action.limits) action.limits = limits_for(*action.limits, action.is_lateral, entity.definition->limits);
  const auto take = action.is_lateral ? take_lateral : take_longitudinal;
  take(entity, {});
  if (!action.limits) jump_to_distance(action, entity, scene);
  if (!action.limits && !action.is_continuous) return;
  take(entity, {element, [action, side_speed = 0.0](const Entity& self, const Scene& now) mutable {
                  const GapError error = gap_error(action, self, now);
                  const double speed = action.is_lateral ? side_speed : self.speed;
                  const double next = speed_after(speed, error, action.limits.value_or(DynamicLimits()), now.step);
                  side_speed = next;
                  return Progress{action.is_lateral ? self.lane.offset + next * now.step : next,
                                  !action.is_continuous && std::abs(error.distance) < reached};
                }});
}

}  // namespace riskway::storyboard
