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
  /// Without `margin` at each end, or without a `share` of it if that is less.
  [[nodiscard]] Range core(double margin, double share = 0.35) const {
    const double cut = std::min(margin, share * (high - low));
    return {low + cut, high - cut};
  }
  /// As angles: the same range, moved by whole turns to lie nearest to `angle`.
  [[nodiscard]] Range turned_toward(double angle) const {
    if (high - low >= 2 * pi) return {};
    const double turns = 2 * pi * std::round((angle - (low + high) / 2) / (2 * pi));
    return {low + turns, high + turns};
  }
};

}  // namespace riskway
