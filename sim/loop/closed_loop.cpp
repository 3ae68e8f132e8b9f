#include "sim/loop/closed_loop.hpp"

#include "sim/loop/simulation.hpp"

namespace riskway {

Summary run_closed_loop(const Scenario& scenario, const RunOptions& options) {
  Simulation simulation(scenario, {options.threads, options.keep_pmfs});
  if (options.on_state) options.on_state(simulation.truth());
  const StepObservers observers{options.on_state, options.on_cycle, options.whole_maps};
  while (!simulation.outcome()) simulation.step(observers);
  return simulation.summary();
}

}  // namespace riskway
