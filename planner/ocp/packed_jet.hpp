#pragma once

#include <array>
#include <cstddef>

#include "riskmap/math/jet.hpp"
#include "riskmap/simd/quad.hpp"

namespace riskway {

/// A jet in four variables whose gradient, and each column of whose Hessian, is one vector register.
struct PackedJet {
  double value = 0;
  Quad gradient{};
  std::array<Quad, 4> hessian{};

  static PackedJet variable(double at, int index) {
    PackedJet jet{at};
    jet.gradient[index] = 1;
    return jet;
  }

  /// The jet with this value and gradient, whose Hessian has `column(k)` as its columns.
  template <class Column>
  static PackedJet of(double at, const Quad& slope, const Column& column) {
    return {at, slope, {column(0), column(1), column(2), column(3)}};
  }

  PackedJet& operator+=(const PackedJet& other) { return *this = *this + other; }

  friend PackedJet operator+(const PackedJet& a, const PackedJet& b) {
    return of(a.value + b.value, a.gradient + b.gradient, [&](int k) { return a.hessian[k] + b.hessian[k]; });
  }
  friend PackedJet operator-(const PackedJet& a, const PackedJet& b) {
    return of(a.value - b.value, a.gradient - b.gradient, [&](int k) { return a.hessian[k] - b.hessian[k]; });
  }
  friend PackedJet operator*(const PackedJet& a, const PackedJet& b) {
    return of(a.value * b.value, a.value * b.gradient + b.value * a.gradient, [&](int k) {
      return a.value * b.hessian[k] + b.value * a.hessian[k] + a.gradient[k] * b.gradient + b.gradient[k] * a.gradient;
    });
  }
  friend PackedJet operator+(const PackedJet& a, double b) {
    return of(a.value + b, a.gradient, [&](int k) { return a.hessian[k]; });
  }
  friend PackedJet operator*(const PackedJet& a, double b) {
    return of(a.value * b, a.gradient * b, [&](int k) { return a.hessian[k] * b; });
  }
  friend PackedJet operator+(double a, const PackedJet& b) { return b + a; }
  friend PackedJet operator*(double a, const PackedJet& b) { return b * a; }
  friend PackedJet operator-(const PackedJet& a) { return a * -1.0; }
  friend PackedJet operator-(const PackedJet& a, double b) { return a + -b; }
  friend PackedJet operator-(double a, const PackedJet& b) { return -b + a; }
  friend PackedJet operator/(const PackedJet& a, double b) { return a * (1 / b); }
};

inline double value_of(const PackedJet& x) { return x.value; }

inline PackedJet chain(const PackedJet& x, double f, double slope, double curvature) {
  return PackedJet::of(f, slope * x.gradient,
                       [&](int k) { return slope * x.hessian[k] + x.gradient[k] * (curvature * x.gradient); });
}

template <int M>
PackedJet compose(const Jet<M>& f, const std::array<PackedJet, static_cast<std::size_t>(M)>& x) {
  PackedJet result{f.value};
  for (int i = 0; i < M; ++i) {
    Quad weighted{};
    for (int j = 0; j < M; ++j) weighted += f.hessian(j, i) * x[j].gradient;
    result = PackedJet::of(f.value, result.gradient + f.gradient[i] * x[i].gradient, [&](int k) {
      return result.hessian[k] + f.gradient[i] * x[i].hessian[k] + x[i].gradient[k] * weighted;
    });
  }
  return result;
}

}  // namespace riskway
