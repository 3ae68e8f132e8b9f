#pragma once

#include "planner/objective/zones.hpp"

namespace riskway {

/// A chance constraint on the Gaussian with the prediction's mean and covariance. On each axis of the zone's outline,
/// the Gaussian has the mass `limit` in the box round `shape`. That is a half-plane constraint for a large body, and Du
/// Toit and Burdick's area times density for a small one.
KeepOutZone chance_zone(const Prediction& prediction, int node, const Shape& shape, double limit);

}  // namespace riskway
