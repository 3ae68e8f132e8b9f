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
  if (!dynamics.keeps_to_limits || duration == 0) return duration;
  const double limit = std::abs(to) > std::abs(from) ? limits.acceleration : limits.deceleration;
  return std::max(duration, duration_at_rate(dynamics.shape, to - from, limit));
}

/// A speed at a time after the action's start.
struct SpeedKnot {
  double time = 0;
  double speed = 0;
  double bend = 0;      ///< the change of acceleration there
  double rounding = 0;  ///< half the time over which that change is spread
};

/// Spreads each change of acceleration at the limit of its rate. The first cannot begin early, so the first ramp is
/// late, and meets the second a little further on.
void round_corners(std::vector<SpeedKnot>& knots, const DynamicLimits& limits) {
  const auto slope_after = [&](std::size_t k) {
    const bool has_ramp = k + 1 < knots.size() && knots[k + 1].time > knots[k].time;
    return has_ramp ? (knots[k + 1].speed - knots[k].speed) / (knots[k + 1].time - knots[k].time) : 0;
  };
  for (std::size_t k = 0; k < knots.size(); ++k) {
    const double bend = knots[k].bend = slope_after(k) - (k > 0 ? slope_after(k - 1) : 0);
    if (bend != 0)
      knots[k].rounding = std::abs(bend) / (2 * (bend > 0 ? limits.acceleration_rate : limits.deceleration_rate));
  }
  const double delay = knots.front().rounding;
  const double onward = knots.size() > 2 && knots[1].bend != 0 ? -delay * knots[0].bend / knots[1].bend : unlimited;
  if (knots.size() > 2 && Range{delay, knots[2].time}.holds(knots[1].time + onward)) {
    knots[1].speed += slope_after(1) * onward;
    knots[1].time += onward;
    knots[0].time = delay;
  } else {
    for (SpeedKnot& knot : knots) knot.time += delay;
  }
}

double speed_at(const std::vector<SpeedKnot>& knots, double time) {
  const auto to = std::ranges::upper_bound(knots, time + 1e-9, {}, &SpeedKnot::time);
  const SpeedKnot& from = to == knots.begin() ? *to : *(to - 1);
  double speed = from.speed;
  if (to != knots.begin() && to != knots.end())
    speed = std::lerp(from.speed, to->speed, (time - from.time) / (to->time - from.time));
  for (const SpeedKnot& knot : knots) {
    const double within = knot.rounding - std::abs(time - knot.time);
    if (within > 0) speed += knot.bend * within * within / (4 * knot.rounding);
  }
  return speed;
}

std::vector<SpeedKnot> knots_of(const SpeedProfileAction& action, const Entity& entity, double base) {
  const bool takes_own = action.keeps_to_limits && !action.limits;
  const DynamicLimits limits = takes_own ? entity.definition->limits : action.limits.value_or(DynamicLimits());
  std::vector<SpeedKnot> knots{{0, entity.speed}};
  for (const auto& [duration, given] : action.entries) {
    const SpeedKnot last = knots.back();
    const double speed = action.keeps_to_limits ? std::clamp(base + given, -limits.speed, limits.speed) : base + given;
    const double shortest = duration_at_rate(DynamicsShape::linear, speed - last.speed,
                                             speed > last.speed ? limits.acceleration : limits.deceleration);
    if (speed == last.speed && duration.value_or(0) == 0) continue;
    knots.push_back({last.time + std::max(duration.value_or(shortest), action.keeps_to_limits ? shortest : 0), speed});
  }
  if (action.keeps_to_limits) round_corners(knots, limits);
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
  const double top =
      action.dynamics.keeps_to_limits ? std::max(entity.definition->limits.speed, std::abs(from)) : unlimited;
  const auto target_in = [=](const Scene& now) { return std::clamp(speed_of(action.target, now), -top, top); };
  const double first_target = target_in(scene);
  const double duration = duration_of(action.dynamics, from, first_target, entity.definition->limits);
  take_longitudinal(entity, {});
  if (duration == 0) entity.set_speed(first_target);
  if (duration == 0 && !action.is_continuous && action.least_time == 0 && action.least_distance == 0) return;
  entity.longitudinal = {element, [=, elapsed = 0.0, driven = 0.0](const Entity& self, const Scene& now) mutable {
                           elapsed += now.step;
                           driven += std::abs(self.speed) * now.step;
                           const double to = action.is_continuous ? target_in(now) : first_target;
                           return Progress{std::lerp(from, to, eased(action.dynamics.shape, elapsed / duration)),
                                           is_whole(elapsed / std::max(duration, action.least_time)) &&
                                               driven >= action.least_distance && !action.is_continuous};
                         }};
}

void start(const SpeedProfileAction& action, int element, Entity& entity, const Scene& scene) {
  const std::vector<SpeedKnot> knots = knots_of(action, entity, speed_of({0, action.entity}, scene));
  take_longitudinal(entity, {element, [=, elapsed = 0.0](const Entity& /*self*/, const Scene& now) mutable {
                               elapsed += now.step;
                               return Progress{speed_at(knots, elapsed),
                                               elapsed >= knots.back().time + knots.back().rounding - 1e-9};
                             }});
}

}  // namespace riskway::storyboard
