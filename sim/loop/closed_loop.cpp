#include "sim/loop/closed_loop.hpp"

#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>

#include "riskmap/vector_target.hpp"
#include "sim/loop/actuator.hpp"
#include "sim/prediction/scenario_predictor.hpp"
#include "sim/sensing/tracker.hpp"
#include "sim/world/ego_dynamics.hpp"
#include "sim/world/world.hpp"

namespace riskway {
namespace {

constexpr double longest_state_interval = 0.1;  // s

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// The observation with the ego where the controls that are under way will have taken it when a new one can act.
Observation after_delay(const Scenario& scenario, Observation observation, Actuator& actuator) {
  actuator.play(observation.time, observation.time + scenario.sensor.delay,
                [&](const Control& control, double from, double to) {
                  observation.ego = simulate_ego(scenario.task.vehicle, observation.ego, control, to - from);
                });
  observation.time += scenario.sensor.delay;
  return observation;
}

void decide(const Scenario& scenario, const Observation& start, Predictor& predictor, Planner& planner,
            CycleRecord& record) {
  const PredictionTimes predicting = predictor.predict(start, record.predictions);
  const auto began = std::chrono::steady_clock::now();
  record.decision = planner.plan(start, record.predictions);
  const double solving = record.decision.solver_seconds;
  record.times = {predicting.propagate, predicting.fit, solving, seconds_since(began) - solving};

  const double period = scenario.planner.period;
  const Control wanted = record.decision.plan.mean_control(0, period);
  if (!std::isfinite(wanted.acceleration + wanted.steering_rate)) {
    throw std::runtime_error("the planner '" + scenario.planner.kind + "' returned a control that is not finite");
  }
  record.control = feasible_control(scenario.task.vehicle, start.ego, wanted, period);
}

void count_cycle(const CycleRecord& record, double period, Summary& summary) {
  summary.accumulated_risk += record.decision.risk * period;
  ++summary.cycles;
  if (!record.decision.fallback_reason.empty()) ++summary.fallbacks;
  for (const Candidate& candidate : record.decision.candidates) {
    ++summary.solves;
    if (candidate.status != "converged") ++summary.failed_solves;
    summary.solver_iterations += candidate.iterations;
  }
  PhaseTimes& phases = summary.timing.phases;
  phases = {phases.predict + record.times.predict, phases.fit + record.times.fit, phases.solve + record.times.solve,
            phases.plan + record.times.plan};
}

Summary run_cycles(const Scenario& scenario, const RunOptions& options) {
  const auto began = std::chrono::steady_clock::now();
  const auto planner = planners().make(scenario.planner.kind, scenario.task, scenario.planner);
  PredictionSetup setup = prediction_setup(scenario);
  setup.keep_pmfs = options.keep_pmfs;
  const auto predictor = make_scenario_predictor(scenario, setup);
  Sensor sensor(scenario.sensor, scenario.seed);
  Tracker tracker(scenario.sensor);
  Actuator actuator;
  World world(scenario);
  if (options.on_state) options.on_state(world.snapshot());

  const double period = scenario.planner.period;
  const int parts = static_cast<int>(std::ceil(period / longest_state_interval - 1e-9));
  Summary summary;
  std::vector<double> cycle_ms;
  for (CycleRecord record; !world.outcome(); ++record.index) {
    record.observation = tracker.update(sensor.detect(world.snapshot()));
    record.happenings.assign(world.happenings().begin() + std::ssize(summary.happenings), world.happenings().end());
    summary.happenings = world.happenings();
    decide(scenario, after_delay(scenario, record.observation, actuator), *predictor, *planner, record);
    actuator.send({world.time() + scenario.sensor.delay, record.control});
    count_cycle(record, period, summary);
    cycle_ms.push_back(1000 * record.times.total());
    if (options.on_cycle) options.on_cycle(record);
    for (int part = 1; part <= parts && !world.outcome(); ++part) {
      actuator.play(world.time(), (static_cast<double>(record.index) + 1.0 * part / parts) * period,
                    [&](const Control& control, double /*from*/, double to) { world.advance(control, to); });
      if (options.on_state) options.on_state(world.snapshot());
    }
  }

  summary.scenario = scenario.name;
  summary.seed = scenario.seed;
  summary.outcome = world.outcome().value_or(Outcome::timeout);
  summary.time = world.time();
  summary.ride = world.ride();
  summary.happenings = world.happenings();
  for (const Parameter& parameter : scenario.parameters)
    summary.parameters.emplace_back(parameter.name, parameter.value);
  summary.vector_target = vector_target();
  summary.timing.cycle_ms_median = percentile(cycle_ms, 0.5);
  summary.timing.cycle_ms_p99 = percentile(cycle_ms, 0.99);
  summary.timing.wall = seconds_since(began);
  summary.unmet = unmet_expectations(scenario.expectations, metrics_of(summary));
  return summary;
}

}  // namespace

Summary run_closed_loop(const Scenario& scenario, const RunOptions& options) {
  tbb::task_arena arena(std::clamp(options.threads, 1, tbb::info::default_concurrency()));
  return arena.execute([&] { return run_cycles(scenario, options); });
}

}  // namespace riskway
