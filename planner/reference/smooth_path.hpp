#pragma once

#include <Eigen/Core>
#include <vector>

#include "planner/map/route.hpp"

namespace riskway {

/// Points at equal steps (m) along a curve.
struct SampledPath {
  std::vector<Eigen::Vector2d> points;
  double step = 1;
};

/// The road's centreline with its sharp bends rounded, so that a point on the road has one nearest point on it.
/// It goes on for `overhang` along the road's straight continuations.
SampledPath smooth_centerline(const Route& route, double overhang);

/// Signed curvature at point `index` (1/m, positive to the left); 0 at the ends.
double curvature_at(const SampledPath& path, std::size_t index);

}  // namespace riskway
