#pragma once

#include <algorithm>

#include "sim/behaviour/everyone.hpp"
#include "sim/scenario/behaviour.hpp"

namespace riskway {

/// What an actor knows when it decides on its next step.
struct Moment {
  double time = 0;
  double step = 0;  ///< s
  const ObservedActor& self;
  const Behaviour& behaviour;
  const Everyone& everyone;  ///< itself too

  /// The speed after the step, on the way to `wanted`.
  [[nodiscard]] double speed_toward(double wanted) const {
    return std::clamp(wanted, self.speed - behaviour.acceleration * step, self.speed + behaviour.acceleration * step);
  }
};

/// Where an actor is after a step.
struct Stride {
  Pose pose;
  double speed = 0;
};

}  // namespace riskway
