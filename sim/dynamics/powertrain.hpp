#pragma once

#include <deque>

#include "sim/scenario/settings.hpp"

namespace riskway {

/// Turns the commanded acceleration into the one that acts. A command against the motion is braking, which acts only
/// after a dead time, and never turns the motion round. The sum then changes no faster than the jerk's limit.
class Powertrain {
 public:
  Powertrain(const DynamicsSettings& settings, double acceleration)
      : delay_(settings.brake_delay), max_jerk_(settings.max_jerk), acceleration_(acceleration) {}

  [[nodiscard]] bool is_ideal() const { return delay_ == 0 && max_jerk_ == 0; }

  /// The mean over the next `duration`, which should be short.
  double act(double command, double speed, double duration);

 private:
  struct Braking {
    double duration = 0;
    double strength = 0;  ///< m/s^2
  };

  /// Returns the gain in speed.
  double approach(double wanted, double duration);

  double delay_;
  double max_jerk_;
  double acceleration_;
  std::deque<Braking> under_way_{{delay_, 0}};
};

}  // namespace riskway
