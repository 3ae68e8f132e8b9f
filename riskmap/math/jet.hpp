#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <cstddef>

namespace riskway {

/// A function of N variables at one point: its value, gradient and Hessian.
/// Arithmetic on jets applies the chain rule, so a formula written once yields its exact derivatives.
template <int N>
struct Jet {
  using Gradient = Eigen::Matrix<double, N, 1>;
  using Hessian = Eigen::Matrix<double, N, N>;

  double value = 0;
  Gradient gradient = Gradient::Zero();
  Hessian hessian = Hessian::Zero();

  /// Variable number `index`, taken at `at`.
  static Jet variable(double at, int index) { return {at, Gradient::Unit(index), Hessian::Zero()}; }

  Jet& operator+=(const Jet& other) {
    value += other.value;
    gradient += other.gradient;
    hessian += other.hessian;
    return *this;
  }

  friend Jet operator+(const Jet& a, const Jet& b) {
    return {a.value + b.value, a.gradient + b.gradient, a.hessian + b.hessian};
  }
  friend Jet operator-(const Jet& a, const Jet& b) {
    return {a.value - b.value, a.gradient - b.gradient, a.hessian - b.hessian};
  }
  friend Jet operator*(const Jet& a, const Jet& b) {
    const Hessian mixed = a.gradient * b.gradient.transpose();
    return {a.value * b.value, a.value * b.gradient + b.value * a.gradient,
            a.value * b.hessian + b.value * a.hessian + mixed + mixed.transpose()};
  }
  friend Jet operator+(const Jet& a, double b) { return {a.value + b, a.gradient, a.hessian}; }
  friend Jet operator*(const Jet& a, double b) { return {a.value * b, a.gradient * b, a.hessian * b}; }
  friend Jet operator+(double a, const Jet& b) { return b + a; }
  friend Jet operator*(double a, const Jet& b) { return b * a; }
  friend Jet operator-(const Jet& a) { return a * -1.0; }
  friend Jet operator-(const Jet& a, double b) { return a + -b; }
  friend Jet operator-(double a, const Jet& b) { return -b + a; }
  friend Jet operator/(const Jet& a, double b) { return a * (1 / b); }
};

/// A function of a position in the plane.
using Jet2 = Jet<2>;

inline double value_of(double x) { return x; }
template <int N>
double value_of(const Jet<N>& x) {
  return x.value;
}

/// f(x), given f, f' and f'' at the value of x.
template <int N>
Jet<N> chain(const Jet<N>& x, double f, double slope, double curvature) {
  return {f, slope * x.gradient, slope * x.hessian + (curvature * x.gradient) * x.gradient.transpose()};
}
inline double chain(double /*x*/, double f, double /*slope*/, double /*curvature*/) { return f; }

/// f(x_1, ..., x_M), given the jet of f at the values of the x_i.
template <int M, int N>
Jet<N> compose(const Jet<M>& f, const std::array<Jet<N>, static_cast<std::size_t>(M)>& x) {
  Eigen::Matrix<double, N, M> slopes;
  Jet<N> result{f.value};
  for (int i = 0; i < M; ++i) {
    slopes.col(i) = x[i].gradient;
    result.hessian += f.gradient[i] * x[i].hessian;
  }
  const Eigen::Matrix<double, N, M> weighted = slopes.lazyProduct(f.hessian);
  result.gradient = slopes.lazyProduct(f.gradient);
  result.hessian += weighted.lazyProduct(slopes.transpose());
  return result;
}
template <int M>
double compose(const Jet<M>& f, const std::array<double, static_cast<std::size_t>(M)>& /*x*/) {
  return f.value;
}

// The functions below take a double or a jet, so that one formula serves for values and for derivatives.

template <class T>
T square(const T& x) {
  const double at = value_of(x);
  return chain(x, at * at, 2 * at, 2);
}

template <class T>
T reciprocal(const T& x) {
  const double r = 1 / value_of(x);
  return chain(x, r, -r * r, 2 * r * r * r);
}

/// sqrt(x), for x > 0.
template <class T>
T root(const T& x) {
  const double r = std::sqrt(value_of(x));
  return chain(x, r, 0.5 / r, -0.25 / (r * r * r));
}

template <class T>
T exponential(const T& x) {
  const double e = std::exp(value_of(x));
  return chain(x, e, e, e);
}

template <class T>
T tangent(const T& x) {
  const double t = std::tan(value_of(x));
  return chain(x, t, 1 + t * t, 2 * t * (1 + t * t));
}

template <class T>
T cosine(const T& x) {
  const double c = std::cos(value_of(x));
  return chain(x, c, -std::sin(value_of(x)), -c);
}

/// (cos x, sin x).
template <class T>
std::array<T, 2> cosine_and_sine(const T& x) {
  const double c = std::cos(value_of(x));
  const double s = std::sin(value_of(x));
  return {chain(x, c, -s, -c), chain(x, s, c, -s)};
}

}  // namespace riskway
