// A step with the caller's controls, which tools/studies/python_speed.py also takes from Python.

#include <benchmark/benchmark.h>

#include "bench/seconds.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/loop/simulation.hpp"

namespace riskway {
namespace {

/// The argument is the number of the audit's samples.
void driven_step(benchmark::State& state) {
  const Scenario scenario = read_scenario(RISKWAY_SOURCE_DIR "/bench/ten_actors.toml",
                                          std::array{"planner.audit_samples=" + std::to_string(state.range(0))});
  double seconds = 0;
  double steps = 0;
  for ([[maybe_unused]] auto iteration : state) {
    Simulation simulation(scenario, {.has_planner = false});
    seconds += seconds_of([&] {
      for (; !simulation.outcome(); ++steps) simulation.drive(Control{});
    });
  }
  state.counters["step_us"] = 1e6 * seconds / steps;
}

BENCHMARK(driven_step)->Arg(0)->Arg(1024)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace riskway
