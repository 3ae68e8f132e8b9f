#pragma once

// Each function starts an action on one entity. It ends the action that ran in the same domain, and is either done at
// once or leaves the entity running `element`. They throw std::invalid_argument or InputError.

#include "sim/storyboard/entity.hpp"

namespace riskway::storyboard {

void start(const SpeedAction& action, int element, Entity& entity, const Scene& scene);
void start(const SpeedProfileAction& action, int element, Entity& entity, const Scene& scene);
void start(const SynchronizeAction& action, int element, Entity& entity, const Scene& scene);
void start(const DistanceAction& given, int element, Entity& entity, const Scene& scene);
void start(const LaneChangeAction& action, int element, Entity& entity, const Scene& scene);
void start(const LaneOffsetAction& action, int element, Entity& entity, const Scene& scene);
void start(const TeleportAction& action, int element, Entity& entity, const Scene& scene);
void start(const RouteAction& action, int element, Entity& entity, const Scene& scene);
void start(const TrajectoryAction& action, int element, Entity& entity, const Scene& scene);

/// A trajectory with times holds both domains, and ends with either.
void take_longitudinal(Entity& entity, RunningAction action);
void take_lateral(Entity& entity, RunningAction action);

double speed_of(const TargetSpeed& target, const Scene& scene);

}  // namespace riskway::storyboard
