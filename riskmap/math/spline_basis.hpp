#pragma once

#include <array>

namespace riskway {

/// Clamped B-splines on uniform knots: `knots` points from `lower` to `upper`, each end repeated to multiplicity
/// `degree + 1`. That makes `knots + degree - 1` functions, which are non-negative and sum to 1.
class SplineBasis {
 public:
  static constexpr int max_degree = 4;

  /// The `degree + 1` functions that can be non-zero at a point, starting with number `first`.
  struct Local {
    using Row = std::array<double, max_degree + 1>;
    int first = 0;
    Row value{};
    Row slope{};
    Row curvature{};
  };

  SplineBasis() = default;
  /// Throws std::invalid_argument unless lower < upper, knots >= 2 and 2 <= degree <= max_degree.
  SplineBasis(double lower, double upper, int knots, int degree);

  [[nodiscard]] double lower() const { return lower_; }
  [[nodiscard]] double upper() const { return upper_; }
  [[nodiscard]] int knots() const { return knots_; }
  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] int size() const { return knots_ + degree_ - 1; }
  [[nodiscard]] double spacing() const { return (upper_ - lower_) / (knots_ - 1); }
  [[nodiscard]] bool covers(double x) const { return x >= lower_ && x <= upper_; }

  /// Requires `covers(x)`.
  [[nodiscard]] Local at(double x) const;

  /// Integral of function `index` over the domain.
  [[nodiscard]] double integral(int index) const { return spacing() * support(index, degree_) / (degree_ + 1); }

  /// The centre of mass of function `index`.
  [[nodiscard]] double centroid(int index) const;

 private:
  /// Entry `index` of the clamped knot vector, in spacings from `lower`.
  [[nodiscard]] int knot(int index) const;
  /// Length, in spacings, of the support of the function of degree `order` that starts at knot `index`.
  [[nodiscard]] int support(int index, int order) const { return knot(index + order + 1) - knot(index); }
  [[nodiscard]] Local::Row differentiate(const Local::Row& lower_order, int last, int order) const;

  double lower_ = 0;
  double upper_ = 1;
  int knots_ = 2;
  int degree_ = 3;
};

}  // namespace riskway
