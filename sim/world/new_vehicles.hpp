#pragma once

// How a vehicle of a flow, or of the map's own traffic, gets onto the road.

#include <optional>

#include "sim/world/behaviours/behaviours.hpp"

namespace riskway {

/// The gap that one needs behind another: its time gap, and the way to brake to the other's speed.
double needed_gap(const IdmSettings& idm, double speed, double leader_speed);

/// The highest speed, up to its own, at which a new vehicle fits with another; nothing if none does. The other may
/// still be beside the lane that it is joining.
std::optional<double> fitting_speed(const ObservedActor& self, const IdmSettings& idm, const ObservedActor& other,
                                    bool is_joining = false);

/// The same among all who are present, for one at the station 0 of `way`. It can also stop for the first rule there.
std::optional<double> entry_speed(const Actor& vehicle, const PathRules& way, const WorldState& present);

}  // namespace riskway
