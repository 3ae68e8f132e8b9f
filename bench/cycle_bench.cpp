// The whole cycle, in closed loop.

#include <benchmark/benchmark.h>

#include "bench/memory.hpp"
#include "bench/traffic.hpp"
#include "sim/loop/closed_loop.hpp"

namespace riskway {
namespace {

/// An iteration is one run with a seed of its own, and its time is the run's mean cycle.
void cycle_with(benchmark::State& state, double budget, int threads = 1) {
  const auto actors = static_cast<int>(state.range(0));
  std::vector<double> cycle_ms;
  double predicted = 0;
  double auditing = 0;
  double all = 0;
  const auto on_cycle = [&](const CycleRecord& record) {
    cycle_ms.push_back(1000 * record.times.total());
    auditing += record.times.audit;
    all += record.times.total();
    predicted += static_cast<double>(record.predictions.size());
  };
  std::int64_t seed = 0;
  for ([[maybe_unused]] auto iteration : state) {
    Scenario scenario = traffic_scenario(actors, ++seed);
    scenario.planner.budget.plan = budget;
    const Summary summary =
        run_closed_loop(scenario, {.threads = threads, .on_state = {}, .on_cycle = on_cycle, .whole_maps = false});
    if (summary.outcome != Outcome::timeout) {
      state.SkipWithError("a run ended early");
      return;
    }
    state.SetIterationTime(summary.timing.phases.total() / static_cast<double>(summary.cycles));
  }
  state.counters["median_ms"] = percentile(cycle_ms, 0.5);
  state.counters["p99_ms"] = percentile(cycle_ms, 0.99);
  state.counters["in_range"] = predicted / static_cast<double>(cycle_ms.size());
  state.counters["audit_adds"] = auditing / (all - auditing);
  state.counters["peak_mb"] = peak_megabytes();
}

void cycle(benchmark::State& state) { cycle_with(state, 0); }
void cycle_on_two_threads(benchmark::State& state) { cycle_with(state, 0, 2); }
void cycle_on_budget(benchmark::State& state) { cycle_with(state, 0.02); }

void timed_by_cycle(benchmark::internal::Benchmark* entry) { entry->UseManualTime()->Unit(benchmark::kMillisecond); }

BENCHMARK(cycle)->Arg(1)->Arg(10)->Iterations(20)->Apply(timed_by_cycle);
BENCHMARK(cycle_on_budget)->Arg(10)->Iterations(20)->Apply(timed_by_cycle);
BENCHMARK(cycle)->Arg(100)->Iterations(4)->Apply(timed_by_cycle);
BENCHMARK(cycle_on_two_threads)->Arg(100)->Iterations(4)->Apply(timed_by_cycle);
BENCHMARK(cycle)->Arg(1000)->Iterations(1)->Apply(timed_by_cycle);

}  // namespace
}  // namespace riskway
