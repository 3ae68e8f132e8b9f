#pragma once

// Twice differentiable stand-ins for corners and steps. `T` is double or a jet.

#include <algorithm>
#include <cmath>

#include "planner/geometry/range.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

/// x^2 / 2 near 0 and |x| far from it.
template <class T>
T pseudo_huber(const T& x) {
  const double at = value_of(x);
  const double length = std::sqrt(1 + at * at);
  const double per = 1 / length;
  return chain(x, length - 1, at * per, per * per * per);
}

/// |x|, with the corner rounded over about `rounding`.
template <class T>
T rounded_magnitude(const T& x, double rounding) {
  return rounding * pseudo_huber(x / rounding);
}

/// max(0, x)^3.
template <class T>
T cubed_excess(const T& x) {
  const double excess = value_of(x);
  if (excess <= 0) return T{};
  return chain(x, excess * excess * excess, 3 * excess * excess, 6 * excess);
}

/// max(0, x), with the corner rounded over about `rounding`.
template <class T>
T ramp(const T& x, double rounding) {
  const double at = value_of(x);
  if (at <= 0) return T{};
  // x^3 / (x^2 + r^2)
  const double r2 = rounding * rounding;
  const double per = 1 / (at * at + r2);
  return chain(x, at * at * at * per, at * at * (at * at + 3 * r2) * per * per,
               2 * r2 * at * (3 * r2 - at * at) * per * per * per);
}

/// How far `value` is outside the range, in units of `unit`.
template <class T>
T outside(const T& value, const Range& range, double unit) {
  if (range.holds(value_of(value))) return T{};
  return ramp((value_of(value) > range.high ? value - range.high : range.low - value) / unit, 0.25);
}

/// The angle of (x, y), from -pi to pi.
template <class T>
T angle_of(const T& x, const T& y) {
  const double a = value_of(x);
  const double b = value_of(y);
  const double per = 1 / std::max(a * a + b * b, 1e-12);
  Jet2 angle{std::atan2(b, a), {-b * per, a * per}};
  angle.hessian << 2 * a * b, b * b - a * a, b * b - a * a, -2 * a * b;
  angle.hessian *= per * per;
  return compose(angle, std::array{x, y});
}

}  // namespace riskway
