#pragma once

#include "planner/model/plan.hpp"
#include "planner/ocp/driving_scene.hpp"

namespace riskway {

/// How much of a plan `Decision::risk` covers (s).
inline constexpr double reported_risk_time = 1;

/// `Decision::risk` for a plan with any step, on the scene's risk field.
double reported_risk(const DrivingScene& scene, const Plan& plan);

}  // namespace riskway
