#pragma once

#include <algorithm>
#include <span>

#include "planner/observation.hpp"
#include "sim/scenario/behaviour.hpp"

namespace riskway {

/// What an actor knows when it decides on its next step.
struct Moment {
  double time = 0;
  double step = 0;  ///< s
  const ObservedActor& self;
  const Behaviour& behaviour;
  std::span<const ObservedActor> everyone;  ///< as they truly are: all who are present, itself too, and the ego

  [[nodiscard]] bool is_self(const ObservedActor& other) const { return other.id == self.id; }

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
