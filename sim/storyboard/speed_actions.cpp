#include <cmath>

#include "sim/storyboard/private_actions.hpp"
#include "sim/storyboard/transition.hpp"

namespace riskway::storyboard {
namespace {

double duration_of(const TransitionDynamics& dynamics, double from, double to, const DynamicLimits& limits) {
  if (dynamics.shape == DynamicsShape::step) return 0;
  double duration = dynamics.value;
  if (dynamics.dimension == DynamicsDimension::rate)
    duration = duration_at_rate(dynamics.shape, to - from, dynamics.value);
  // Each shape's mean speed is halfway.
  if (dynamics.dimension == DynamicsDimension::distance)
    duration = from == to ? 0 : 2 * dynamics.value / (std::abs(from) + std::abs(to));
  if (!dynamics.keeps_to_limits) return duration;
  const double limit = std::abs(to) > std::abs(from) ? limits.acceleration : limits.deceleration;
  return std::max(duration, duration_at_rate(dynamics.shape, to - from, limit));
}

/// A speed at a time after the action's start.
struct SpeedKnot {
  double time = 0;
  double speed = 0;
};

std::vector<SpeedKnot> knots_of(const SpeedProfileAction& action, double start_speed, double base) {
  const DynamicLimits& limits = action.limits;
  std::vector<SpeedKnot> knots{{0, start_speed}};
  for (const auto& [duration, given] : action.entries) {
    const SpeedKnot last = knots.back();
    const double speed = action.keeps_to_limits ? std::clamp(base + given, -limits.speed, limits.speed) : base + given;
    const double shortest = duration_at_rate(DynamicsShape::linear, speed - last.speed,
                                             speed > last.speed ? limits.acceleration : limits.deceleration);
    knots.push_back({last.time + std::max(duration.value_or(shortest), action.keeps_to_limits ? shortest : 0), speed});
  }
  return knots;
}

}  // namespace

double speed_of(const TargetSpeed& target, const Scene& scene) {
  return target.offset + (target.entity < 0 ? 0 : target.factor * scene.entities[target.entity].speed);
}

void take_longitudinal(Entity& entity, RunningAction action) {
  if (entity.following && entity.following->is_timed) entity.following.reset();
  entity.longitudinal = std::move(action);
}

void start(const SpeedAction& action, int element, Entity& entity, const Scene& scene) {
  const double from = entity.speed;
  const double first_target = speed_of(action.target, scene);
  const double duration = duration_of(action.dynamics, from, first_target, entity.definition->limits);
  take_longitudinal(entity, {});
  if (duration == 0) entity.set_speed(first_target);
  if (duration == 0 && !action.is_continuous) return;
  entity.longitudinal = {element, [=, elapsed = 0.0](const Entity& /*self*/, const Scene& now) mutable {
                           elapsed += now.step;
                           const double to = action.is_continuous ? speed_of(action.target, now) : first_target;
                           return Progress{std::lerp(from, to, eased(action.dynamics.shape, elapsed / duration)),
                                           is_whole(elapsed / duration) && !action.is_continuous};
                         }};
}

void start(const SpeedProfileAction& action, int element, Entity& entity, const Scene& scene) {
  const std::vector<SpeedKnot> knots = knots_of(action, entity.speed, speed_of({0, action.entity}, scene));
  take_longitudinal(
      entity, {element, [=, elapsed = 0.0](const Entity& /*self*/, const Scene& now) mutable {
                 elapsed += now.step;
                 const auto to = std::ranges::upper_bound(knots, elapsed + 1e-9, {}, &SpeedKnot::time);
                 if (to == knots.end()) return Progress{knots.back().speed, true};
                 const SpeedKnot& from = *(to - 1);
                 return Progress{std::lerp(from.speed, to->speed, (elapsed - from.time) / (to->time - from.time))};
               }});
}

}  // namespace riskway::storyboard
