#pragma once

#include <Eigen/Core>
#include <vector>

#include "riskmap/math/pmf.hpp"

namespace riskway::paper {

using Polyline = std::vector<Eigen::Vector2d>;

/// The closed lines on which `values`, given at the grid's centres, cross `level`, by marching squares. Each has the
/// higher values on its left. Where those reach the outermost cells, the line closes along the grid's border.
std::vector<Polyline> contours(const Grid& grid, const Eigen::MatrixXd& values, double level);

}  // namespace riskway::paper
