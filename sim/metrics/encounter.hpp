#pragma once

// How two road users stand to each other. Events, behaviours and the summary share these definitions.

#include "planner/map/map.hpp"
#include "planner/model/observation.hpp"

namespace riskway {

/// A time to collision beyond this counts as infinite (s).
inline constexpr double longest_time_to_collision = 10;

/// When the footprints would first touch if both kept their velocities; infinite if not within `limit`.
double time_to_collision(const ObservedActor& a, const ObservedActor& b, double limit = longest_time_to_collision);

/// The gap from the follower's front to the leader's rear along the follower's heading, over the follower's speed,
/// whatever the distance sideways. It is 0 alongside, and infinite once the leader is behind.
double headway(const ObservedActor& follower, const ObservedActor& leader);

/// At a contact: the ego runs into the other unless it stands, or someone who moves touches it from behind the way it
/// is going. That is at its trailing end, or on its trailing half while catching up.
bool runs_into(const ObservedActor& ego, const ObservedActor& other);

/// Whether a vehicle that moves about the same way as the ego is beside it, rather than before its leading end.
bool is_side_by_side(const ObservedActor& ego, const ObservedActor& other);

/// Removes those who pass over or under the ego.
void drop_other_levels(const Map& map, const Pose& ego, std::vector<ObservedActor>& actors);

/// The ego as others see it.
ObservedActor as_actor(const Vehicle& vehicle, const VehicleState& ego, double side_speed = 0);

}  // namespace riskway
