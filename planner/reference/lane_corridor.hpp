#pragma once

#include "planner/model/driving_style.hpp"
#include "planner/reference/corridor.hpp"

namespace riskway {

/// How far a lane's corridor goes on past each end of the centreline (m).
inline double corridor_overhang(const Route& route) { return 3 * (route.left + route.right); }

/// Follows the road's centreline, with its sharp bends rounded. The widths are measured from there to the true edges.
Corridor lane_corridor(const Route& route, const DrivingStyle& style, double top_speed);

}  // namespace riskway
