#pragma once

// What a caller hands to a driver. The checks throw std::invalid_argument, which names the value.

#include "planner/map/map.hpp"
#include "planner/model/goal.hpp"
#include "planner/model/observation.hpp"

namespace riskway {

void check_input(const Goal& goal);
void check_input(const Observation& detections, double last_time, double deadline, const Map& map);

/// A measured speed or steering may be a little past what the vehicle can do. A speed that is far past it is refused.
VehicleState within_limits(VehicleState state, const Vehicle& vehicle);

}  // namespace riskway
