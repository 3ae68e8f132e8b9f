#pragma once

#include <Eigen/Core>

#include "riskmap/math/jet.hpp"
#include "riskmap/math/spline_basis.hpp"

namespace riskway {

struct Moments {
  Eigen::Vector2d mean = Eigen::Vector2d::Zero();
  Eigen::Matrix2d covariance = Eigen::Matrix2d::Zero();
};

/// The tensor-product spline sum of coefficients(i, j) x_i(x) y_j(y). It is 0 outside its domain.
/// `coefficients` must have `x.size()` rows and `y.size()` columns.
struct Spline {
  SplineBasis x;
  SplineBasis y;
  Eigen::MatrixXd coefficients;

  /// Value, gradient and Hessian. Does not allocate.
  [[nodiscard]] Jet2 at(const Eigen::Vector2d& point) const;

  /// The exact integral over the plane.
  [[nodiscard]] double volume() const;

  /// Of the spline as a density. The mean is exact, and so is the covariance if the edges are zero.
  [[nodiscard]] Moments moments() const;

  /// Whether the outer `degree` coefficients of every side are 0, so that the spline joins the plane smoothly.
  [[nodiscard]] bool has_zero_edges() const;
};

}  // namespace riskway
