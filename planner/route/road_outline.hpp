#pragma once

#include "planner/geometry/outline.hpp"
#include "planner/map/route.hpp"

namespace riskway {

/// The edges of what is drivable within `radius` of `centre`, and a fence round that, so that a search stays inside.
Outline road_outline(const Route& route, const Eigen::Vector2d& centre, double radius);

}  // namespace riskway
