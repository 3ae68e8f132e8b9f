#pragma once

#include <gtest/gtest.h>

#include <Eigen/Core>

#include "riskmap/math/jet.hpp"

namespace riskway::test {

/// Holds the gradient of `function` to central differences of its value, and its Hessian to those of its gradient.
/// The tolerance is relative to the largest entry. A function that is flat at `point` fails, as it shows nothing.
template <int N, class Function>
void expect_exact_derivatives(const Function& function, const Eigen::Matrix<double, N, 1>& point,
                              double tolerance = 1e-5, double step = 1e-6) {
  const Jet<N> exact = function(point);
  Jet<N> estimate;
  for (int i = 0; i < N; ++i) {
    const Eigen::Matrix<double, N, 1> offset = step * Eigen::Matrix<double, N, 1>::Unit(i);
    const Jet<N> slope = (function(point + offset) - function(point - offset)) / (2 * step);
    estimate.gradient[i] = slope.value;
    estimate.hessian.col(i) = slope.gradient;
  }
  const double steepest = exact.gradient.cwiseAbs().maxCoeff();
  const double sharpest = std::max(exact.hessian.cwiseAbs().maxCoeff(), 1e-3 * steepest);
  EXPECT_GT(steepest, 0);
  EXPECT_LE((exact.gradient - estimate.gradient).cwiseAbs().maxCoeff(), tolerance * steepest);
  EXPECT_LE((exact.hessian - estimate.hessian).cwiseAbs().maxCoeff(), tolerance * sharpest);
}

}  // namespace riskway::test
