#pragma once

#include "planner/model/driving_style.hpp"
#include "planner/objective/smooth.hpp"

namespace riskway {

/// What it costs a second to have one corner close to what stands.
struct Clearance {
  DrivingStyle style;
  double length;  ///< of the body (m)
  double closeness_price =
      KNOB(K_CLOSE, 0.2);      ///< within the wanted gap; however narrow a passage is, it costs less than waiting
  double near_miss_price = 1;  ///< keeps plans off the hard limit, where the next cycle has no room to move

  /// Passing something costs by the metre as well as by the second, or a fast car would hardly give it any room.
  template <class T>
  [[nodiscard]] T rate(const T& gap, double speed) const {
    return (1 + speed / length) *
           (closeness_price * cubed_excess(1 - gap / style.wanted_gap(speed)) +
            near_miss_price * cubed_excess(1 - gap / (2 * style.least_gap + style.gap_time * speed)));
  }
};

}  // namespace riskway
