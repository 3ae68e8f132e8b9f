#pragma once

#include "planner/geometry/footprint.hpp"
#include "sim/world/behaviours/half_planes.hpp"

namespace riskway {

/// The velocity obstacle holds the velocities at which a point at the origin touches `body` within `horizon`. This is
/// the outside of its tangent that is nearest to `velocity`. If the point is in the body already, the half-plane gets
/// it out within `step`.
HalfPlane outside_velocity_obstacle(const Footprint& body, const Eigen::Vector2d& velocity, double horizon,
                                    double step);

}  // namespace riskway
