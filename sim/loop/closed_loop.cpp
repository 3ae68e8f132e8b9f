#include "sim/loop/closed_loop.hpp"

#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "planner/model/ocp.hpp"
#include "riskmap/vector_target.hpp"
#include "sim/loop/stages.hpp"
#include "sim/metrics/expectations.hpp"
#include "sim/metrics/recorded_ride.hpp"
#include "sim/sensing/tracker.hpp"

namespace riskway {
namespace {

constexpr double longest_state_interval = 0.1;  // s

void count_cycle(const CycleRecord& record, double period, Summary& summary) {
  summary.accumulated_risk += record.decision.risk * period;
  ++summary.cycles;
  summary.no_route = record.decision.route.value_or(RouteReport()).why_not();
  if (record.audit) {
    const double probability = record.audit->probability;
    summary.max_plan_risk = std::max(summary.max_plan_risk, probability);
    summary.max_hidden_risk = std::max(summary.max_hidden_risk, record.audit->hidden);
    summary.mean_plan_risk += (probability - summary.mean_plan_risk) / static_cast<double>(summary.cycles);
  }
  summary.budget_spent = record.decision.budget_spent.value_or(0);
  if (!record.decision.within_budget.value_or(true)) ++summary.budget_breaches;
  if (!record.decision.fallback_reason.empty()) ++summary.fallbacks;
  for (const Candidate& candidate : record.decision.candidates) {
    ++summary.solves;
    if (!candidate.is_solved() && candidate.status != name_of(SolveStatus::given_up)) ++summary.failed_solves;
    summary.solver_iterations += candidate.iterations;
  }
  PhaseTimes& phases = summary.timing.phases;
  phases = {phases.predict + record.times.predict, phases.fit + record.times.fit, phases.solve + record.times.solve,
            phases.plan + record.times.plan, phases.audit + record.times.audit};
}

void make_maps_whole(std::span<Prediction> predictions) {
  for (Prediction& prediction : predictions) std::ranges::for_each(prediction.manoeuvres, &Manoeuvre::make_whole);
}

/// The ego's pipeline. It is made anew for each mission of a storyboard, and there is none while that drives the ego.
class EgoDriver {
 public:
  EgoDriver(const Scenario& scenario, bool keep_pmfs) : scenario_(scenario), keep_pmfs_(keep_pmfs) {}

  void follow(const World& world) {
    if (world.is_ego_scripted() || world.mission() != mission_) pipeline_.reset();
    if (pipeline_ || world.is_ego_scripted()) return;
    mission_ = new_mission_ = world.mission();
    const Scenario& scenario = mission_ ? tasked_ = with_mission(scenario_, *mission_) : scenario_;
    PredictionSetup setup = planning_setup(scenario);
    setup.keep_pmfs = keep_pmfs_;
    pipeline_.emplace(make_ego_pipeline(scenario, setup, make_scenario_predictor(scenario, setup)));
    pipeline_->carry_over(budget_spent_);
  }

  void decide(double time, CycleRecord& record) {
    if (!pipeline_) {
      record = {record.index, std::move(record.observation), std::move(record.happenings), {}, {}, {}, {}, {}};
      record.decision.plan = {scenario_.planner.period, {record.observation.ego}, {}};
      record.is_scripted = true;
      return;
    }
    record.is_scripted = false;
    record.mission = std::exchange(new_mission_, nullptr);
    pipeline_->decide(record);
    budget_spent_ = record.decision.budget_spent.value_or(0);
    pipeline_->send(time, record.decision.plan);
  }

  Actuator& actuator() { return pipeline_ ? pipeline_->actuator() : idle_; }

 private:
  const Scenario& scenario_;
  bool keep_pmfs_;
  Scenario tasked_;
  std::shared_ptr<const Mission> mission_;
  std::shared_ptr<const Mission> new_mission_;  // until it is in a record
  std::optional<PlanningPipeline> pipeline_;
  Actuator idle_;
  double budget_spent_ = 0;
};

Summary run_cycles(const Scenario& scenario, const RunOptions& options) {
  const auto began = std::chrono::steady_clock::now();
  Sensor sensor(scenario.sensor, scenario.seed, scenario.task.fixed);
  Tracker tracker(scenario.sensor);
  World world(world_setup(scenario));
  EgoDriver driver(scenario, options.keep_pmfs);
  driver.follow(world);
  Summary summary;
  const Actor* replaced = scenario.recording && scenario.recording->replaced ? &*scenario.recording->replaced : nullptr;
  if (replaced != nullptr) summary.recorded = recorded_ride(*replaced, scenario.actors, scenario.task.goal);
  const auto note_state = [&] {
    if (options.on_state) options.on_state(world.snapshot());
    if (summary.recorded) note_deviation(*replaced, world.snapshot(), *summary.recorded);
  };
  note_state();

  const double period = scenario.planner.period;
  const int parts = static_cast<int>(std::ceil(period / longest_state_interval - 1e-9));
  std::vector<double> cycle_ms;
  double shortest_plan = std::numeric_limits<double>::infinity();
  for (CycleRecord record; !world.outcome(); ++record.index) {
    record.observation = tracker.update(sensor.detect(world.snapshot()));
    record.happenings.assign(world.happenings().begin() + std::ssize(summary.happenings), world.happenings().end());
    summary.happenings = world.happenings();
    driver.follow(world);
    driver.decide(world.time(), record);
    if (!record.is_scripted) {
      const Plan& plan = record.decision.plan;
      count_cycle(record, period, summary);
      shortest_plan = std::min(shortest_plan, plan.step * static_cast<double>(plan.controls.size()));
      cycle_ms.push_back(1000 * record.times.total());
    }
    if (options.on_cycle && options.whole_maps) make_maps_whole(record.predictions);
    if (options.on_cycle) options.on_cycle(record);
    for (int part = 1; part <= parts && !world.outcome(); ++part) {
      driver.actuator().play(world.time(), (static_cast<double>(record.index) + 1.0 * part / parts) * period,
                             [&](const Control& control, double /*from*/, double to) { world.advance(control, to); });
      note_state();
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
  summary.timing.wall = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  summary.unmeasured = unmeasured_in(summary, scenario.planner, shortest_plan);
  judge(summary, scenario.expectations);
  if (summary.cycles == 0 && summary.time > 0 && scenario.openscenario && !scenario.openscenario->scripted)
    summary.warnings.emplace_back("the storyboard never activated the ego's controller, so the planner did not drive");
  return summary;
}

}  // namespace

Summary run_closed_loop(const Scenario& scenario, const RunOptions& options) {
  tbb::task_arena arena(std::clamp(options.threads, 1, tbb::info::default_concurrency()));
  return arena.execute([&] { return run_cycles(scenario, options); });
}

}  // namespace riskway
