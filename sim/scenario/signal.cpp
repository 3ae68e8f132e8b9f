#include "sim/scenario/signal.hpp"

#include <cmath>

namespace riskway {

SignalColour SignalCycle::colour_at(double time) const {
  constexpr double same_time = 1e-9;
  if (phases.empty()) return SignalColour::off;
  double period = 0;
  for (const SignalPhase& phase : phases) period += phase.duration;
  const double elapsed = time - offset + same_time;
  double left = elapsed - period * std::floor(elapsed / period);
  for (const SignalPhase& phase : phases) {
    if (left < phase.duration) return phase.colour;
    left -= phase.duration;
  }
  return phases.back().colour;
}

}  // namespace riskway
