#pragma once

#include <vector>

#include "planner/model/observation.hpp"

namespace riskway {

struct SignalPhase {
  SignalColour colour = SignalColour::red;
  double duration = 0;  ///< s
};

/// The phases of one stop line's signal, which repeat. A line without a signal has none.
struct SignalCycle {
  std::vector<SignalPhase> phases;
  double offset = 0;  ///< s; a time at which the first phase begins

  [[nodiscard]] SignalColour colour_at(double time) const;
};

}  // namespace riskway
