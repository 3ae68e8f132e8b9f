#include "riskmap/fit_metrics.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace riskway {
namespace {

using Derivative = SplineBasis::Local::Row SplineBasis::Local::*;
constexpr std::array<Derivative, 3> derivative_rows{&SplineBasis::Local::value, &SplineBasis::Local::slope,
                                                    &SplineBasis::Local::curvature};

/// A basis at some points of its axis.
class SampledBasis {
 public:
  SampledBasis(const SplineBasis& basis, const Eigen::VectorXd& points) : degree_(basis.degree()) {
    locals_.reserve(points.size());
    for (const double point : points) locals_.push_back(basis.covers(point) ? basis.at(point) : SplineBasis::Local{});
  }

  /// Column k of the result combines the columns of `coefficients` by the functions' derivatives at point k.
  [[nodiscard]] Eigen::MatrixXd combine(const Eigen::MatrixXd& coefficients, int order) const {
    Eigen::MatrixXd result = Eigen::MatrixXd::Zero(coefficients.rows(), std::ssize(locals_));
    for (int k = 0; k < result.cols(); ++k) {
      const SplineBasis::Local::Row& row = locals_[k].*derivative_rows[order];
      for (int r = 0; r <= degree_; ++r) result.col(k) += row[r] * coefficients.col(locals_[k].first + r);
    }
    return result;
  }

 private:
  int degree_;
  std::vector<SplineBasis::Local> locals_;
};

/// A map and its partial derivatives on a lattice of points.
class Lattice {
 public:
  Lattice(const Spline& map, const Eigen::VectorXd& xs, const Eigen::VectorXd& ys)
      : transposed_(map.coefficients.transpose()), x_(map.x, xs), y_(map.y, ys) {}

  [[nodiscard]] Eigen::ArrayXXd derivative(int order_x, int order_y) const {
    return y_.combine(x_.combine(transposed_, order_x).transpose(), order_y);
  }

  /// The sum of the squares of the different partial derivatives of one order.
  [[nodiscard]] Eigen::ArrayXXd squared_norm(int order) const {
    Eigen::ArrayXXd sum = derivative(0, order).square();
    for (int order_x = 1; order_x <= order; ++order_x) sum += derivative(order_x, order - order_x).square();
    return sum;
  }

 private:
  Eigen::MatrixXd transposed_;
  SampledBasis x_;
  SampledBasis y_;
};

/// The points at the same `shares` of every knot span.
Eigen::VectorXd in_every_span(const SplineBasis& basis, const Eigen::VectorXd& shares) {
  Eigen::VectorXd points(shares.size() * (basis.knots() - 1));
  for (int k = 0; k < points.size(); ++k) {
    const Eigen::Index span = k / shares.size();
    points[k] = basis.lower() + basis.spacing() * (static_cast<double>(span) + shares[k % shares.size()]);
  }
  return points;
}

/// Samples every patch, then looks closely round the best sample. The samples come just short of the knots from both
/// sides, as a quadratic's curvature jumps there.
double largest_norm(const Spline& map, int order) {
  constexpr int coarse_steps = 8;
  constexpr int fine_steps = 32;
  const Eigen::VectorXd shares = Eigen::VectorXd::LinSpaced(coarse_steps + 1, 1e-6, 1 - 1e-6);
  const Eigen::VectorXd xs = in_every_span(map.x, shares);
  const Eigen::VectorXd ys = in_every_span(map.y, shares);
  Eigen::Index i = 0;
  Eigen::Index j = 0;
  const double coarse = Lattice(map, xs, ys).squared_norm(order).maxCoeff(&i, &j);
  const Eigen::ArrayXd near = Eigen::ArrayXd::LinSpaced(fine_steps + 1, -1.0 / coarse_steps, 1.0 / coarse_steps);
  const Lattice close(map, xs[i] + map.x.spacing() * near, ys[j] + map.y.spacing() * near);
  return std::sqrt(std::max(coarse, close.squared_norm(order).maxCoeff()));
}

/// Four Gauss points a span are exact for the square of a cubic.
double squared_gradient_integral(const Spline& map) {
  const Eigen::Vector4d shares(0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263);
  const Eigen::Vector4d weights(0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269);
  const Eigen::ArrayXXd squares =
      Lattice(map, in_every_span(map.x, shares), in_every_span(map.y, shares)).squared_norm(1);
  double sum = 0;
  for (int j = 0; j < squares.cols(); ++j) {
    for (int i = 0; i < squares.rows(); ++i) sum += weights[i % 4] * weights[j % 4] * squares(i, j);
  }
  return sum * map.x.spacing() * map.y.spacing();
}

Eigen::VectorXd centres_of(const GridAxis& axis) {
  return Eigen::VectorXd::LinSpaced(axis.cells, axis.centre(0), axis.centre(axis.cells - 1));
}

}  // namespace

Eigen::MatrixXd cell_masses(const Spline& map, const Grid& grid) {
  return Lattice(map, centres_of(grid.x), centres_of(grid.y)).derivative(0, 0) * grid.cell_area();
}

FitMetrics fit_metrics(const Pmf& pmf, const Spline& map) {
  validate(pmf);
  const Eigen::ArrayXXd given = pmf.mass / pmf.mass.sum();
  const Eigen::ArrayXXd fitted = cell_masses(map, pmf.grid);
  const double level = support_level * given.maxCoeff();
  return {.mse = (given - fitted).square().mean(),
          .max_gradient = largest_norm(map, 1),
          .max_curvature = largest_norm(map, 2),
          .tv = squared_gradient_integral(map),
          .support_growth =
              static_cast<double>((fitted > level).count()) / static_cast<double>((given > level).count()) - 1};
}

FitMetrics combined(std::span<const FitMetrics> slices) {
  const double share = 1 / static_cast<double>(slices.size());
  FitMetrics all;
  for (const FitMetrics& slice : slices) {
    all.mse += share * slice.mse;
    all.max_gradient = std::max(all.max_gradient, slice.max_gradient);
    all.max_curvature = std::max(all.max_curvature, slice.max_curvature);
    all.tv += share * slice.tv;
    all.support_growth += share * slice.support_growth;
  }
  return all;
}

}  // namespace riskway
