#include "sim/base/savitzky_golay.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

/// That derivative of 1, x, x^2 and so on.
Eigen::VectorXd monomials(double x, int terms, int derivative) {
  Eigen::VectorXd values = Eigen::VectorXd::Zero(terms);
  for (int power = derivative; power < terms; ++power) {
    values[power] = std::pow(x, power - derivative);
    for (int k = 0; k < derivative; ++k) values[power] *= power - k;
  }
  return values;
}

}  // namespace

Eigen::VectorXd savitzky_golay(const Eigen::VectorXd& values, int window, int order, int derivative, double spacing) {
  const auto count = static_cast<int>(values.size());
  if (count == 0) return values;
  window = std::min(window, count);
  const int terms = std::min(order + 1, window);
  const double middle = (window - 1) / 2.0;
  Eigen::MatrixXd design(terms, window);
  for (int k = 0; k < window; ++k) design.col(k) = monomials(k - middle, terms, 0);
  // From a window's values to its polynomial's coefficients.
  const Eigen::MatrixXd fit = design.lazyProduct(design.transpose()).llt().solve(design);
  Eigen::VectorXd result(count);
  for (int k = 0; k < count; ++k) {
    const bool is_at_start = k < window / 2;
    const bool is_at_end = k >= count - window / 2;
    const int first = is_at_start ? 0 : std::min(k - (window - 1) / 2, count - window);
    const double place = is_at_start || is_at_end ? k - first - middle : 0;
    result[k] = monomials(place, terms, derivative).dot(fit.lazyProduct(values.segment(first, window)));
  }
  return result / std::pow(spacing, derivative);
}

}  // namespace riskway
