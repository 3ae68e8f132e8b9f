#include "riskmap/math/spline_basis.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace riskway {

SplineBasis::SplineBasis(double lower, double upper, int knots, int degree)
    : lower_(lower), upper_(upper), knots_(knots), degree_(degree) {
  if (!std::isfinite(upper - lower) || upper <= lower) {
    throw std::invalid_argument("a spline's domain needs finite bounds with lower < upper");
  }
  if (knots < 2) throw std::invalid_argument("a spline needs at least 2 knots on each axis");
  if (degree < 2 || degree > max_degree) throw std::invalid_argument("a spline's degree must be 2, 3 or 4");
}

int SplineBasis::knot(int index) const { return std::clamp(index - degree_, 0, knots_ - 1); }

double SplineBasis::centroid(int index) const {
  int sum = 0;
  for (int k = 0; k <= degree_ + 1; ++k) sum += knot(index + k);
  return lower_ + spacing() * sum / (degree_ + 2);
}

// B'(i, k) = k (B(i, k-1) / support(i, k-1) - B(i+1, k-1) / support(i+1, k-1)), for the functions up to `last`.
SplineBasis::Local::Row SplineBasis::differentiate(const Local::Row& lower_order, int last, int order) const {
  Local::Row result{};
  for (int r = 0; r < order; ++r) {
    const double share = order * lower_order[r] / (spacing() * support(last - order + 1 + r, order - 1));
    result[r] -= share;
    result[r + 1] += share;
  }
  return result;
}

SplineBasis::Local SplineBasis::at(double x) const {
  const double u = (x - lower_) / spacing();
  const int span = std::clamp(static_cast<int>(u), 0, knots_ - 2);
  const int last = span + degree_;

  // Cox-de Boor: row k holds the functions last - k ... last of degree k.
  std::array<Local::Row, max_degree + 1> rows{};
  rows[0][0] = 1;
  for (int order = 1; order <= degree_; ++order) {
    for (int r = 0; r < order; ++r) {
      const int index = last - order + 1 + r;
      const double rise = (u - knot(index)) / support(index, order - 1);
      rows[order][r] += (1 - rise) * rows[order - 1][r];
      rows[order][r + 1] += rise * rows[order - 1][r];
    }
  }
  return {span, rows[degree_], differentiate(rows[degree_ - 1], last, degree_),
          differentiate(differentiate(rows[degree_ - 2], last, degree_ - 1), last, degree_)};
}

}  // namespace riskway
