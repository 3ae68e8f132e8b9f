#include "sim/pipeline/pipeline.hpp"

#include <chrono>
#include <cmath>
#include <stdexcept>

#include "sim/dynamics/ego_dynamics.hpp"
#include "sim/sensing/tracker.hpp"

namespace riskway {
namespace {

double seconds_after(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

PredictionSetup prediction_setup(const Task& task, const PlannerSettings& planner, const PredictionSettings& prediction,
                                 const SensorSettings& sensor, const Lanes& lanes, std::int64_t seed) {
  PredictionSetup setup{task, planner.horizon, prediction, static_cast<std::uint64_t>(seed)};
  setup.settings.models = allowing_for(sensor, planner.period, setup.settings.models);
  setup.margin = planner.margin + (planner.margin_time + planner.courtesy_time) * task.vehicle.max_speed;
  setup.audited_time = planner.audited_time();
  setup.lanes = lanes;
  setup.delay = sensor.delay;
  return setup;
}

PlanningPipeline::PlanningPipeline(const PredictionSetup& setup, const PlannerSettings& settings,
                                   std::unique_ptr<Predictor> predictor, std::unique_ptr<Planner> planner)
    : vehicle_(setup.task.vehicle),
      settings_(settings),
      delay_(setup.delay),
      predictor_(std::move(predictor)),
      planner_(std::move(planner)),
      auditor_(setup) {}

/// The observation with the ego where the controls that are under way will have taken it when a new one can act.
Observation PlanningPipeline::after_delay(Observation observation) {
  actuator_.play(observation.time, observation.time + delay_, [&](const Control& control, double from, double to) {
    observation.ego = simulate_ego(vehicle_, observation.ego, control, to - from);
  });
  observation.time += delay_;
  return observation;
}

void PlanningPipeline::decide(CycleRecord& record) {
  const Observation start = after_delay(record.observation);
  const PredictionTimes predicting = predictor_->predict(start, record.predictions);
  const int samples = audit_samples_for(settings_);
  double auditing = 0;
  const auto audit = [&](const Plan& plan, std::string_view draw) {
    const auto began = std::chrono::steady_clock::now();
    Audit result = auditor_.audit(plan, start, record.predictions, draw, samples);
    auditing += seconds_after(began);
    return result;
  };
  Situation situation{start, record.predictions};
  if (samples > 0) situation.audit = [&](const Plan& plan) { return audit(plan, "choice"); };

  const auto began = std::chrono::steady_clock::now();
  Decision& decision = record.decision = planner_->plan(situation);
  const Control wanted = decision.plan.mean_control(0, settings_.period);
  if (!std::isfinite(wanted.acceleration + wanted.steering_rate) ||
      decision.plan.states.size() != decision.plan.controls.size() + 1 || !(decision.plan.step > 0)) {
    throw std::runtime_error("the planner '" + settings_.kind +
                             "' must return finite controls, a positive step, and one state more than controls");
  }
  if (settings_.risk_budget > 0 && !decision.within_budget) {
    decision.within_budget = audit(decision.plan, "choice").upper <= settings_.risk_budget;
  }
  if (samples > 0) record.audit = audit(decision.plan, "record");
  record.times = {predicting.propagate, predicting.fit, decision.solver_seconds,
                  seconds_after(began) - decision.solver_seconds - auditing, auditing};
  record.control = feasible_control(vehicle_, start.ego, wanted, settings_.period);
}

}  // namespace riskway
