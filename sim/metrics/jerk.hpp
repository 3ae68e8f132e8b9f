#pragma once

#include <algorithm>
#include <cmath>
#include <deque>

namespace riskway {

/// The jerk of an acceleration that is held piecewise: its change within a window of time, divided by the window. One
/// step alone would not do, as the last step before a new plan can be a sliver.
class JerkMeter {
 public:
  JerkMeter(double acceleration, double window) : held_(acceleration), window_(window) {}

  /// The jerk of holding `acceleration` from `time` on.
  double hold(double time, double acceleration) {
    if (acceleration == held_) return 0;
    earlier_.push_back({time, held_});
    held_ = acceleration;
    while (earlier_.front().end < time - 0.999 * window_) earlier_.pop_front();
    double change = 0;
    for (const Step& step : earlier_) change = std::max(change, std::abs(acceleration - step.acceleration));
    return change / window_;
  }

 private:
  struct Step {
    double end = 0;
    double acceleration = 0;
  };

  double held_;
  double window_;
  std::deque<Step> earlier_;
};

}  // namespace riskway
