#pragma once

#include <Eigen/Core>

namespace riskway {

/// The `derivative` of polynomials of degree `order`, each fitted to a window of values that are `spacing` apart. The
/// result is SciPy's savgol_filter: an even window is evaluated half a step late, and the first and the last window
/// serve the ends. The window and the order shrink to suit a short series.
Eigen::VectorXd savitzky_golay(const Eigen::VectorXd& values, int window, int order, int derivative = 0,
                               double spacing = 1);

}  // namespace riskway
