#pragma once

#include <Eigen/Core>

#include "riskmap/math/jet.hpp"
#include "riskmap/math/spline.hpp"

namespace riskway {

/// The integral of `map` over the disk of `radius` around `centre`, with its gradient and Hessian in the centre.
/// Accurate to about 1e-10 whether the map is far narrower or far wider than the disk. It takes some hundred look-ups;
/// a solver should read an OverlapMap instead. Throws std::invalid_argument unless radius > 0 and the degrees are <= 3.
Jet2 disk_integral(const Spline& map, const Eigen::Vector2d& centre, double radius);

}  // namespace riskway
