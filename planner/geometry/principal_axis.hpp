#pragma once

#include <Eigen/Core>
#include <cmath>

namespace riskway {

/// The direction in which a covariance spreads most (rad).
inline double principal_angle(const Eigen::Matrix2d& covariance) {
  return std::atan2(2 * covariance(0, 1), covariance(0, 0) - covariance(1, 1)) / 2;
}

}  // namespace riskway
