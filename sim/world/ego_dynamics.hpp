#pragma once

#include "planner/vehicle.hpp"

namespace riskway {

/// The simulated vehicle after holding `control` for `duration`: the kinematic single-track model, integrated apart
/// from the planner's own discretisation and far more finely. The control must be feasible.
VehicleState simulate_ego(const Vehicle& vehicle, const VehicleState& state, const Control& control, double duration);

}  // namespace riskway
