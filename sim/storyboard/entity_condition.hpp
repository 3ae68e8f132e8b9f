#pragma once

#include "sim/storyboard/entity.hpp"

namespace riskway::storyboard {

/// Since when an entity has stood, been at a road's end, and been off the road; NaN while it has not.
using StateTimes = std::array<double, 3>;

void update(StateTimes& times, const Entity& entity, const Scene& scene);

/// Those of the triggering entities for which the condition holds, if they are enough. Throws InputError.
std::vector<int> triggering_entities(const EntityCondition& condition, std::span<const StateTimes> times,
                                     const Scene& scene);

}  // namespace riskway::storyboard
