#pragma once

#include <array>
#include <cmath>

#include "sim/storyboard/action.hpp"

namespace riskway::storyboard {

/// Whether a share of a transition is all of it, give or take rounding.
inline bool is_whole(double share) { return share >= 1 - 1e-9; }

/// The share of a change that is made after a share of its duration or distance.
inline double eased(DynamicsShape shape, double share) {
  if (is_whole(share)) return 1;
  switch (shape) {
    case DynamicsShape::linear:
      return share;
    case DynamicsShape::cubic:
      return share * share * (3 - 2 * share);
    case DynamicsShape::sinusoidal:
      return (1 - std::cos(pi * share)) / 2;
    case DynamicsShape::step:
      break;
  }
  return 1;
}

/// How long a change takes at a peak rate, whose sign does not count. At a rate of 0 it never ends.
inline double duration_at_rate(DynamicsShape shape, double change, double rate) {
  constexpr std::array peak_over_mean{0.0, 1.0, 1.5, pi / 2};
  if (shape == DynamicsShape::step || std::abs(change) < 1e-9) return 0;
  return peak_over_mean.at(static_cast<std::size_t>(shape)) * std::abs(change / rate);
}

}  // namespace riskway::storyboard
