// What a budget buys, and whether it holds: riskway_budget_study SCENARIO RUNS BUDGET...
//
// Every plan that is recorded as within the budget, and that the logged audit does not show to be so again, is audited
// on a further sample that is 50 times as large.

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <iostream>
#include <mutex>

#include "sim/base/statistics.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/loop/stages.hpp"

namespace riskway {
namespace {

struct BudgetTally {
  int collisions = 0;
  int timeouts = 0;
  Tally trip_time;
  Tally spent;  // the largest share of the budget that a run's plans within it have
  std::int64_t within = 0;
  std::int64_t breaches = 0;
  std::int64_t exceeding = 0;  // with their whole interval
  double largest = 0;
};

void add_run(const Scenario& scenario, BudgetTally& tally, std::mutex& mutex) {
  const double budget = scenario.planner.budget.plan;
  Auditor auditor(prediction_setup(scenario));
  std::vector<Audit> audits;
  const auto on_cycle = [&](const CycleRecord& record) {
    if (!record.decision.within_budget.value_or(false) || !record.audit) return;
    Observation start = record.observation;
    start.time += scenario.sensor.delay;
    audits.push_back(record.audit->upper <= budget ? *record.audit
                                                   : auditor.audit(record.decision.plan, start, record.predictions,
                                                                   "study", 50 * record.audit->samples));
  };
  const Summary summary = run_closed_loop(scenario, {.on_state = {}, .on_cycle = on_cycle, .whole_maps = false});
  const std::scoped_lock lock(mutex);
  tally.collisions += static_cast<int>(summary.outcome == Outcome::collision);
  tally.timeouts += static_cast<int>(summary.outcome == Outcome::timeout);
  if (summary.outcome == Outcome::goal) tally.trip_time.add(summary.time);
  tally.within += std::ssize(audits);
  tally.breaches += summary.budget_breaches;
  double largest = 0;
  for (const Audit& audit : audits) {
    tally.exceeding += static_cast<int>(audit.lower > budget);
    largest = std::max(largest, audit.probability / budget);
  }
  tally.spent.add(largest);
  tally.largest = std::max(tally.largest, largest);
}

void study(const std::string& file, int runs, const std::string& budget) {
  BudgetTally tally;
  std::mutex mutex;
  tbb::parallel_for(1, runs + 1, [&](int seed) {
    const std::array overrides{fmt::format("seed={}", seed), "planner.risk_budget=" + budget};
    std::unique_lock reading(mutex);
    const Scenario scenario = read_scenario(file, overrides, ParameterChoice::drawn);
    reading.unlock();
    add_run(scenario, tally, mutex);
  });
  const Estimate rate = binomial_estimate(tally.collisions, runs);
  const Estimate time = tally.trip_time.mean();
  std::cout << fmt::format(
                   "budget {}: collisions {:.1f} % ({:.1f} to {:.1f}), timeouts {}, trip {:.2f} s ± {:.2f}; {} plans "
                   "within and {} "
                   "in breach; a run spends {:.0f} % of it; {} plans exceed it, the largest is {:.2f} of it\n",
                   budget, 100 * rate.value, 100 * rate.lower, 100 * rate.upper, tally.timeouts, time.value,
                   time.upper - time.value, tally.within, tally.breaches, 100 * tally.spent.mean().value,
                   tally.exceeding, tally.largest)
            << std::flush;
}

}  // namespace
}  // namespace riskway

int main(int count, char** words) {
  try {
    if (count < 4) throw std::invalid_argument("usage: riskway_budget_study SCENARIO RUNS BUDGET...");
    for (int k = 3; k < count; ++k) riskway::study(words[1], std::stoi(words[2]), words[k]);
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 2;
  }
}
