#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "riskmap/math/geometry.hpp"

namespace riskway {

/// With both ends. By default it holds everything.
struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool holds(double value) const { return value >= low && value <= high; }
  [[nodiscard]] double nearest(double value) const { return std::clamp(value, low, high); }
  [[nodiscard]] double length() const { return high - low; }
  [[nodiscard]] double middle() const { return (low + high) / 2; }
  [[nodiscard]] Range shifted(double by) const { return {low + by, high + by}; }
  /// Without `margin` at each end, or without a `share` of it if that is less. At worst only its middle is left.
  [[nodiscard]] Range core(double margin, double share = 0.5) const {
    const double cut = std::min(margin, share * length());
    return {low + cut, std::max(low + cut, high - cut)};
  }
  /// As angles: the same range, moved by whole turns to lie nearest to `angle`.
  [[nodiscard]] Range turned_toward(double angle) const {
    return length() < 2 * pi ? shifted(2 * pi * std::round((angle - middle()) / (2 * pi))) : Range();
  }
};

}  // namespace riskway
