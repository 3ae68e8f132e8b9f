#pragma once

#include <cmath>

#include "riskmap/fit.hpp"
#include "riskmap/math/geometry.hpp"

namespace riskway::test {

/// A normal distribution round the origin, on a grid that reaches five standard deviations.
inline Pmf normal_pmf(double sigma_x, double sigma_y, int cells = 48) {
  Pmf pmf{{{-5 * sigma_x, 5 * sigma_x, cells}, {-5 * sigma_y, 5 * sigma_y, cells}}, Eigen::MatrixXd(cells, cells)};
  for (int i = 0; i < cells; ++i) {
    for (int j = 0; j < cells; ++j) {
      pmf.mass(i, j) = std::exp(-(square(pmf.grid.x.centre(i) / sigma_x) + square(pmf.grid.y.centre(j) / sigma_y)) / 2);
    }
  }
  pmf.mass /= pmf.mass.sum();
  return pmf;
}

/// Within about 1e-4 of the normal density, relative to its peak.
inline Spline normal_map(double sigma_x, double sigma_y, int order = 3) {
  return fit(normal_pmf(sigma_x, sigma_y), {.knots = {24, 24}, .degree = {order, order}, .weights = {1, 0, 0}});
}

/// A spline with free edges whose coefficients follow no pattern.
inline Spline uneven_spline(int degree_x, int degree_y) {
  Spline spline{SplineBasis(-2, 3, 7, degree_x), SplineBasis(1, 4, 5, degree_y), {}};
  spline.coefficients.resize(spline.x.size(), spline.y.size());
  for (int k = 0; k < spline.coefficients.size(); ++k) spline.coefficients(k) = 1 + std::sin(k * k);
  return spline;
}

}  // namespace riskway::test
