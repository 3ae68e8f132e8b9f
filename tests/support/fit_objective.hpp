#pragma once

#include "riskmap/fit.hpp"

namespace riskway::test {

/// A block and a spike, which make an unconstrained fit ring below zero.
inline Pmf block_and_spike(int spike = 15) {
  Pmf pmf{{{0, 4, 20}, {-1, 2, 18}}, Eigen::MatrixXd::Zero(20, 18)};
  pmf.mass.block(0, 4, 7, 6).setConstant(0.02);
  pmf.mass(spike, 12) = 0.16;
  return pmf;
}

/// The objective, written out as the paper prints it.
inline double objective(const Pmf& pmf, const Spline& map, const FitWeights& weights) {
  const Eigen::MatrixXd& c = map.coefficients;
  double total = 0;
  for (int i = 0; i < pmf.grid.x.cells; ++i) {
    for (int j = 0; j < pmf.grid.y.cells; ++j) {
      const double fitted = map.at({pmf.grid.x.centre(i), pmf.grid.y.centre(j)}).value;
      total += weights.mse * square(pmf.mass(i, j) / pmf.grid.cell_area() - fitted);
    }
  }
  for (int i = 0; i + 1 < c.rows(); ++i) {
    for (int j = 0; j + 1 < c.cols(); ++j) {
      total += weights.tv * (square(c(i + 1, j) - c(i, j)) + square(c(i, j + 1) - c(i, j)));
      if (i == 0 || j == 0) continue;
      total += weights.tikhonov *
               (square(c(i + 1, j) - 2 * c(i, j) + c(i - 1, j)) + square(c(i, j + 1) - 2 * c(i, j) + c(i, j - 1)) +
                2 * square(c(i + 1, j + 1) - c(i + 1, j - 1) - c(i - 1, j + 1) + c(i - 1, j - 1)));
    }
  }
  return total;
}

/// Undoes the normalisation: the objective is a parabola in the scale, and the minimiser sits at its vertex.
inline Spline at_best_scale(const Pmf& pmf, Spline map, const FitWeights& weights) {
  const auto scaled = [&](double scale) { return objective(pmf, {map.x, map.y, scale * map.coefficients}, weights); };
  map.coefficients *= (scaled(-1) - scaled(1)) / (2 * (scaled(1) + scaled(-1) - 2 * scaled(0)));
  return map;
}

/// The objective's gradient in the coefficients. Central differences are exact for a quadratic.
inline Eigen::MatrixXd objective_slopes(const Pmf& pmf, const Spline& map, const FitWeights& weights) {
  Eigen::MatrixXd slopes(map.x.size(), map.y.size());
  for (int k = 0; k < slopes.size(); ++k) {
    Spline up = map;
    Spline down = map;
    up.coefficients(k) += 1;
    down.coefficients(k) -= 1;
    slopes(k) = (objective(pmf, up, weights) - objective(pmf, down, weights)) / 2;
  }
  return slopes;
}

}  // namespace riskway::test
