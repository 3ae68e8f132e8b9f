#include "sim/loop/simulation.hpp"

#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "planner/model/ocp.hpp"
#include "riskmap/vector_target.hpp"
#include "sim/loop/ego_driver.hpp"
#include "sim/loop/stages.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/metrics/expectations.hpp"
#include "sim/metrics/recorded_ride.hpp"
#include "sim/sensing/sensor.hpp"

namespace riskway {
namespace {

constexpr double longest_state_interval = 0.1;  // s

void count_cycle(const CycleRecord& record, double period, Summary& summary) {
  summary.accumulated_risk += record.decision.risk.value_or(0) * period;
  ++summary.cycles;
  summary.no_route = record.decision.route.value_or(RouteReport()).why_not();
  if (record.audit) {
    const double probability = record.audit->probability;
    summary.max_plan_risk = std::max(summary.max_plan_risk, probability);
    summary.max_hidden_risk = std::max(summary.max_hidden_risk, record.audit->hidden);
    summary.mean_plan_risk += (probability - summary.mean_plan_risk) / static_cast<double>(summary.cycles);
  }
  summary.run_risk = record.run_risk.value_or(summary.run_risk);
  summary.budget_spent = record.decision.budget_spent.value_or(summary.budget_spent);
  if (!record.decision.within_budget.value_or(true)) ++summary.budget_breaches;
  if (!record.decision.fallback_reason.empty()) ++summary.fallbacks;
  for (const Candidate& candidate : record.decision.candidates) {
    ++summary.solves;
    if (!candidate.is_solved() && candidate.status != SolveStatus::given_up) ++summary.failed_solves;
    summary.solver_iterations += candidate.iterations;
  }
  PhaseTimes& phases = summary.timing.phases;
  phases = {phases.predict + record.times.predict, phases.fit + record.times.fit, phases.solve + record.times.solve,
            phases.plan + record.times.plan, phases.audit + record.times.audit};
}

}  // namespace

class Simulation::State {
 public:
  State(Scenario given, const SimulationOptions& options)
      : scenario(std::make_shared<const Scenario>(std::move(given))),
        arena(std::clamp(options.threads, 1, tbb::info::default_concurrency())),
        world(arena.execute([&] { return World(world_setup(*scenario)); })),
        driver(scenario, options),
        sensor_(scenario->sensor, scenario->seed, scenario->task.fixed) {
    if (const Actor* actor = replaced())
      counts_.recorded = recorded_ride(*actor, scenario->actors, scenario->task.goal);
    note_state({});
    arena.execute([&] { begin_cycle(); });
  }

  void step(const Plan* plan, const StepObservers& observers) {
    if (world.outcome()) throw std::logic_error("the run has ended, so it takes no further step");
    CycleRecord& now = present_record();
    driver.decide(plan, now);
    const double period = scenario->planner.period;
    if (!now.is_scripted) {
      count_cycle(now, period, counts_);
      const Plan& driven = now.decision.plan;
      shortest_plan_ = std::min(shortest_plan_, driven.step * static_cast<double>(driven.controls.size()));
      cycle_ms_.push_back(1000 * now.times.total());
      has_foreign_plans_ = has_foreign_plans_ || plan != nullptr;
    }
    if (observers.on_cycle && observers.whole_maps) make_maps_whole(now.predictions);
    if (observers.on_cycle) observers.on_cycle(now);
    world.indicate(now.decision.indicator);
    const int parts = static_cast<int>(std::ceil(period / longest_state_interval - 1e-9));
    for (int part = 1; part <= parts && !world.outcome(); ++part) {
      driver.actuator().play(world.time(), (static_cast<double>(cycle_) + 1.0 * part / parts) * period,
                             [&](const Control& control, double /*from*/, double to) { world.advance(control, to); });
      note_state(observers);
    }
    ++cycle_;
    begin_cycle();
  }

  /// It keeps the last cycle's until it is needed for this one, whose predictions reuse its memory.
  CycleRecord& present_record() {
    if (std::exchange(is_record_present_, true)) return record;
    record.index = cycle_;
    record.observation = observation;
    record.happenings.assign(world.happenings().begin() + std::ssize(counts_.happenings), world.happenings().end());
    counts_.happenings = world.happenings();
    return record;
  }

  [[nodiscard]] Summary summary() const {
    Summary summary = counts_;
    summary.scenario = scenario->name;
    summary.seed = scenario->seed;
    summary.outcome = world.outcome().value_or(Outcome::timeout);
    summary.time = world.time();
    if (summary.outcome == Outcome::goal) summary.no_route.clear();  // with a delay, the last plan starts past the goal
    summary.ride = world.ride();
    summary.happenings = world.happenings();
    for (const Parameter& parameter : scenario->parameters)
      summary.parameters.emplace_back(parameter.name, parameter.value);
    summary.vector_target = vector_target();
    summary.timing.cycle_ms_median = percentile(cycle_ms_, 0.5);
    summary.timing.cycle_ms_p99 = percentile(cycle_ms_, 0.99);
    summary.timing.wall = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    summary.unmeasured = unmeasured_in(summary, scenario->planner, shortest_plan_);
    if (has_foreign_plans_ && std::ranges::count(summary.unmeasured, "accumulated_risk", &Unmeasured::key) == 0)
      summary.unmeasured.push_back({"accumulated_risk", "the caller's plans are not held against the maps", true});
    if (!world.outcome()) {
      summary.unmet.emplace_back("the run has not ended");
      return summary;
    }
    judge(summary, scenario->expectations);
    std::ranges::move(world.flow_shortfalls(), std::back_inserter(summary.warnings));
    if (summary.cycles == 0 && summary.time > 0 && scenario->openscenario && !scenario->openscenario->scripted)
      summary.warnings.emplace_back(
          "the storyboard never activated the ego's controller, so the planner did not drive");
    return summary;
  }

  std::chrono::steady_clock::time_point began = std::chrono::steady_clock::now();
  std::shared_ptr<const Scenario> scenario;
  tbb::task_arena arena;
  World world;
  EgoDriver driver;
  Observation observation;
  CycleRecord record;

 private:
  [[nodiscard]] const Actor* replaced() const {
    return scenario->recording && scenario->recording->replaced ? &*scenario->recording->replaced : nullptr;
  }

  void note_state(const StepObservers& observers) {
    if (observers.on_state) observers.on_state(world.snapshot());
    if (counts_.recorded) note_deviation(*replaced(), world.snapshot(), *counts_.recorded);
  }

  void begin_cycle() {
    Observation truth = world.snapshot();
    drop_other_levels(*scenario->task.map, truth.ego.pose, truth.actors);
    observation = driver.perceive(sensor_.detect(truth));
    is_record_present_ = false;
    driver.follow(world, sensor_.discovered());
    if (world.outcome()) driver.end_run(summary());
  }

  Sensor sensor_;
  std::int64_t cycle_ = 0;
  bool is_record_present_ = false;
  Summary counts_;
  std::vector<double> cycle_ms_;
  double shortest_plan_ = std::numeric_limits<double>::infinity();
  bool has_foreign_plans_ = false;
};

Simulation::Simulation(Scenario scenario, const SimulationOptions& options)
    : state_(std::make_unique<State>(std::move(scenario), options)) {}
Simulation::Simulation(const Simulation& other) : state_(std::make_unique<State>(*other.state_)) {}
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

Simulation& Simulation::operator=(const Simulation& other) {
  if (this != &other) *this = Simulation(other);
  return *this;
}

const CycleRecord& Simulation::step(const StepObservers& observers) {
  state_->arena.execute([&] { state_->step(nullptr, observers); });
  return state_->record;
}

const CycleRecord& Simulation::drive(const Plan& plan, const StepObservers& observers) {
  state_->arena.execute([&] { state_->step(&plan, observers); });
  return state_->record;
}

const CycleRecord& Simulation::drive(const Control& control, const StepObservers& observers) {
  return drive(holding(control), observers);
}

Plan Simulation::holding(const Control& control) const {
  const PlannerSettings& settings = scenario().planner;
  Plan plan{settings.period, {}, {control}};
  plan.controls.resize(static_cast<std::size_t>(std::ceil(settings.audited_time() / settings.period - 1e-9)));
  return plan;
}

const Observation& Simulation::observation() const { return state_->observation; }
Observation Simulation::observation_after_delay() { return state_->driver.after_delay(state_->observation); }
Observation Simulation::truth() const { return state_->world.snapshot(); }
const Task& Simulation::task() const { return state_->driver.task(); }
const Scenario& Simulation::scenario() const { return *state_->scenario; }
std::optional<Outcome> Simulation::outcome() const { return state_->world.outcome(); }
const Ride& Simulation::ride() const { return state_->world.ride(); }
Summary Simulation::summary() const { return state_->summary(); }

std::span<const Prediction> Simulation::predictions() {
  CycleRecord& record = state_->present_record();
  state_->arena.execute([&] { state_->driver.predict(record, true); });
  make_maps_whole(record.predictions);
  return record.predictions;
}

Audit Simulation::audit(const Plan& plan) {
  CycleRecord& record = state_->present_record();
  return state_->arena.execute([&] { return state_->driver.for_audit(record).audit(plan, record); });
}

Audit Simulation::audit(std::span<const Pose> poses, double step) {
  CycleRecord& record = state_->present_record();
  return state_->arena.execute([&] { return state_->driver.for_audit(record).audit(poses, step, record); });
}

}  // namespace riskway
