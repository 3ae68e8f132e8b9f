#pragma once

// The ego beside the recorded road user whose place it has.

#include <span>

#include "planner/model/goal.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/scenario/actor.hpp"

namespace riskway {

/// From time 0 until it is within the goal's radius, or its track ends. The clearance is from those with tracks.
RecordedRide recorded_ride(const Actor& recorded, std::span<const Actor> others, const Goal& goal);

void note_deviation(const Actor& recorded, const Observation& state, RecordedRide& ride);

}  // namespace riskway
