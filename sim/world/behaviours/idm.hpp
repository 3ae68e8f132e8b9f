#pragma once

// Treiber's intelligent driver model. The acceleration is that of a free road, less `acceleration * crowding`.

#include <algorithm>
#include <cmath>

#include "riskmap/math/jet.hpp"
#include "sim/world/behaviours/behaviours.hpp"

namespace riskway {

/// The square of the wanted gap over the real one.
inline double idm_crowding(const Behaviour& behaviour, double speed, double gap, double closing_speed) {
  const IdmSettings& idm = behaviour.idm;
  const double time_gap = idm.time_gap + closing_speed / (2 * std::sqrt(behaviour.acceleration * idm.braking));
  return square((idm.min_gap + std::max(0.0, speed * time_gap)) / std::max(gap, 0.01));
}

/// The speed after the step.
inline double idm_speed(const StepContext& context, double wanted, double crowding) {
  const double speed = context.self.speed;
  const double most = context.behaviour.acceleration;
  // Above the wanted speed, the model's own term would brake without limit. A bend or a limit is worth its usual
  // braking.
  const double easing = wanted < context.behaviour.cruise_speed ? std::max(most, context.behaviour.idm.braking) : most;
  const double free =
      speed < wanted ? most * (1 - square(square(speed / wanted))) : std::max((wanted - speed) / context.step, -easing);
  const double hardest = std::min(free, -context.behaviour.idm.max_braking);
  return std::max(0.0, speed + context.step * std::max(free - most * crowding, hardest));
}

}  // namespace riskway
