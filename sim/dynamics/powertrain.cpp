#include "sim/dynamics/powertrain.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {

double Powertrain::approach(double wanted, double duration) {
  const double ramp = max_jerk_ > 0 ? std::abs(wanted - acceleration_) / max_jerk_ : 0;  // s
  const double before = acceleration_;
  acceleration_ = ramp > duration ? std::lerp(before, wanted, duration / ramp) : wanted;
  return acceleration_ * duration + (before - acceleration_) * std::min(ramp, duration) / 2;
}

double Powertrain::act(double command, double speed, double duration) {
  const bool brakes = command * speed < 0;
  const double drive = brakes ? 0 : command;
  under_way_.push_back({duration, brakes ? std::abs(command) : 0});
  double gain = 0;  // m/s
  for (double left = duration; left > 0 && !under_way_.empty();) {
    auto& [rest, braking] = under_way_.front();
    const double part = std::min(left, rest);
    gain += approach(drive - (speed != 0 ? std::copysign(braking, speed) : std::clamp(drive, -braking, braking)), part);
    left -= part;
    rest -= part;
    if (rest <= 0) under_way_.pop_front();
  }
  if (gain * speed >= 0 || std::abs(gain) < std::abs(speed)) return gain / duration;
  acceleration_ = 0;
  return -speed / duration;
}

}  // namespace riskway
