#pragma once

// The ego is driven by a script along `crossed_street`, so the times follow from its speed alone.

#include <functional>

#include "tests/support/scenarios.hpp"
#include "tests/support/streets.hpp"

namespace riskway::test {

using Script = std::function<Control(const Observation&)>;

inline Summary scripted(const std::string& tables, const std::vector<std::string>& overrides = {},
                        const Script& script = {}) {
  World world(world_setup(scenario_from(crossed_street() + tables, overrides)));
  for (int step = 1; !world.outcome(); ++step)
    world.advance(script ? script(world.snapshot()) : Control{}, step * 0.02);
  Summary summary;
  summary.outcome = world.outcome().value_or(Outcome::timeout);
  summary.time = world.time();
  summary.ride = world.ride();
  return summary;
}

inline Conduct conduct_in(const std::string& tables, const std::vector<std::string>& overrides = {},
                          const Script& script = {}) {
  return scripted(tables, overrides, script).ride.conduct;
}

}  // namespace riskway::test
