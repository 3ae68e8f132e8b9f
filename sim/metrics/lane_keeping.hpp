#pragma once

#include "sim/metrics/judged_moment.hpp"

namespace riskway {

/// Whether all of a vehicle is in one lane of its direction.
bool keeps_lane(const Map& map, const Footprint& vehicle);

/// Whether part of the ego is outside the lanes of its route. Without rules, that is the lane along the road's
/// centreline.
bool leaves_route(const JudgedMoment& now);

}  // namespace riskway
