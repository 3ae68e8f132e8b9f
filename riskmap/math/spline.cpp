#include "riskmap/math/spline.hpp"

namespace riskway {

Jet2 Spline::at(const Eigen::Vector2d& point) const {
  Jet2 result;
  if (!x.covers(point.x()) || !y.covers(point.y())) return result;
  const SplineBasis::Local along_x = x.at(point.x());
  const SplineBasis::Local along_y = y.at(point.y());
  for (int j = 0; j <= y.degree(); ++j) {
    double value = 0;
    double slope = 0;
    double curvature = 0;
    for (int i = 0; i <= x.degree(); ++i) {
      const double coefficient = coefficients(along_x.first + i, along_y.first + j);
      value += coefficient * along_x.value[i];
      slope += coefficient * along_x.slope[i];
      curvature += coefficient * along_x.curvature[i];
    }
    result.value += value * along_y.value[j];
    result.gradient += Eigen::Vector2d(slope * along_y.value[j], value * along_y.slope[j]);
    result.hessian(0, 0) += curvature * along_y.value[j];
    result.hessian(0, 1) += slope * along_y.slope[j];
    result.hessian(1, 1) += value * along_y.curvature[j];
  }
  result.hessian(1, 0) = result.hessian(0, 1);
  return result;
}

double Spline::volume() const {
  double total = 0;
  for (int j = 0; j < y.size(); ++j) {
    for (int i = 0; i < x.size(); ++i) total += coefficients(i, j) * x.integral(i) * y.integral(j);
  }
  return total;
}

Moments Spline::moments() const {
  // Sums about the domain's middle keep their digits at any coordinates.
  const Eigen::Vector2d middle((x.lower() + x.upper()) / 2, (y.lower() + y.upper()) / 2);
  double total = 0;
  Eigen::Vector2d first = Eigen::Vector2d::Zero();
  Eigen::Matrix2d second = Eigen::Matrix2d::Zero();
  thread_local Eigen::Matrix3Xd powers_x;  // of each function's centre, times its integral
  powers_x.resize(3, x.size());
  for (int i = 0; i < x.size(); ++i) {
    const double along = x.centroid(i) - middle.x();
    powers_x.col(i) = x.integral(i) * Eigen::Vector3d(1, along, along * along);
  }
  for (int j = 0; j < y.size(); ++j) {
    const Eigen::Vector3d row = y.integral(j) * powers_x.lazyProduct(coefficients.col(j));
    const double across = y.centroid(j) - middle.y();
    total += row[0];
    first += Eigen::Vector2d(row[1], across * row[0]);
    second += Eigen::Vector4d(row[2], across * row[1], across * row[1], across * across * row[0]).reshaped(2, 2);
  }
  Moments result{middle + first / total, (second - first * first.transpose() / total) / total};
  result.covariance(0, 0) += square(x.spacing()) * (x.degree() + 1) / 12;
  result.covariance(1, 1) += square(y.spacing()) * (y.degree() + 1) / 12;
  return result;
}

bool Spline::has_zero_edges() const {
  const Eigen::Index rows = coefficients.rows();
  const Eigen::Index edge = rows * y.degree();
  const Eigen::Map<const Eigen::ArrayXd> all(coefficients.data(), coefficients.size());
  double sum = all.head(edge).abs().sum() + all.tail(edge).abs().sum();
  for (Eigen::Index column = edge; column < all.size() - edge; column += rows) {
    for (int i = 0; i < x.degree(); ++i) sum += std::abs(all[column + i]) + std::abs(all[column + rows - 1 - i]);
  }
  return sum == 0;
}

}  // namespace riskway
