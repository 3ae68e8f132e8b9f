// What a campaign costs beside its runs.

#include <benchmark/benchmark.h>
#include <malloc.h>
#include <unistd.h>

#include <chrono>

#include "bench/seconds.hpp"
#include "sim/experiments/campaign/aggregate.hpp"
#include "sim/experiments/campaign/sweep.hpp"
#include "sim/log/run_folder.hpp"
#include "sim/loop/closed_loop.hpp"

namespace riskway {
namespace {

std::filesystem::path scratch_folder() {
  return std::filesystem::temp_directory_path() / ("riskway-bench-" + std::to_string(getpid()));
}

Campaign crossing_campaign(std::int64_t runs, const std::vector<std::string>& overrides) {
  Campaign campaign;
  campaign.scenarios = {
      {ScenarioText::flattened(RISKWAY_SOURCE_DIR "/scenarios/random_crossing.toml", overrides), 1, runs}};
  campaign.chunk_size = 100;
  complete(campaign, {});
  return campaign;
}

void sweep_once(const Campaign& wanted, const SweepOptions& options) {
  const std::filesystem::path folder = scratch_folder();
  const Campaign campaign = open_campaign(folder, wanted);
  run_chunks(folder, campaign, find_backlog(folder, campaign, true).chunks, options);
  collect_results(folder, campaign, "riskway");
  std::filesystem::remove_all(folder);
}

/// The same runs with their logs, one after another in this process.
void run_plainly(const Campaign& campaign) {
  for (std::int64_t run = 0; run < campaign.runs(); ++run) {
    const Scenario scenario = scenario_of_run(campaign, run, {});
    RunFolder log(scratch_folder(), scenario, LogDetail::compact);
    log.finish(run_closed_loop(scenario, {.on_state = [&](const Observation& state) { log.add_state(state); },
                                          .on_cycle = [&](const CycleRecord& record) { log.add_cycle(record); },
                                          .whole_maps = false}));
  }
  std::filesystem::remove_all(scratch_folder());
}

void campaign_cost(benchmark::State& state) {
  const Campaign campaign = crossing_campaign(40, {});
  double plain = 0;
  double one_job = 0;
  double two_jobs = 0;
  for ([[maybe_unused]] auto iteration : state) {
    one_job += seconds_of([&] { sweep_once(campaign, {.jobs = 1}); });
    two_jobs += seconds_of([&] { sweep_once(campaign, {.jobs = 2}); });
    plain += seconds_of([&] { run_plainly(campaign); });
  }
  state.counters["run_s"] = plain / static_cast<double>(state.iterations() * campaign.runs());
  state.counters["over_its_runs"] = one_job / plain;
  state.counters["two_jobs_speedup"] = one_job / two_jobs;
}

/// The runs have one cycle each. The figure is the most that the campaign's own process has allocated after any of
/// them.
void campaign_memory(benchmark::State& state) {
  const Campaign campaign =
      crossing_campaign(state.range(0), {"duration=0.1", "planner.audit_samples=0", "planner.max_solves=1"});
  const std::size_t before = mallinfo2().uordblks;
  std::size_t most = before;
  const auto measure = [&](std::int64_t /*done*/) { most = std::max(most, mallinfo2().uordblks); };
  for ([[maybe_unused]] auto iteration : state)
    sweep_once(campaign, {.jobs = 2, .logs = KeptLogs::none, .on_progress = measure});
  state.counters["heap_kb"] = static_cast<double>(most - before) / 1000;
}

BENCHMARK(campaign_cost)->Iterations(2)->UseRealTime()->Unit(benchmark::kSecond);
BENCHMARK(campaign_memory)->Arg(1000)->Arg(10'000)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace riskway
