#include "planner/pipeline/pipeline.hpp"

#include <chrono>
#include <cmath>
#include <stdexcept>

#include "planner/base/random.hpp"
#include "planner/safety/risk_budget.hpp"
#include "planner/search/plan_risk.hpp"
#include "planner/tracking/tracker.hpp"

namespace riskway {
namespace {

constexpr double most_parts = 1000;

double seconds_after(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

bool is_well_formed(const Plan& plan) {
  return plan.step > 0 && plan.states.size() == plan.controls.size() + 1 &&
         std::ranges::all_of(plan.controls, [](const Control& control) {
           return std::isfinite(control.acceleration + control.steering_rate + control.side_acceleration);
         });
}

/// Only the controls reach the vehicle. So that the audit and the log describe what is driven, they are held to its
/// limits, and the states are made to follow from them. A step longer than the period is taken in parts, so that full
/// braking stays full until the vehicle stands.
void make_drivable(Plan& plan, const Vehicle& vehicle, VehicleState state, double period) {
  const int parts = static_cast<int>(std::clamp(std::ceil(plan.step / period - 1e-9), 1.0, most_parts));
  const double duration = plan.step / parts;
  plan.states.front() = state;
  for (std::size_t k = 0; k < plan.controls.size(); ++k) {
    plan.controls[k] = feasible_control(vehicle, state, plan.controls[k], duration);
    for (int part = 0; part < parts; ++part) {
      state = advance(vehicle, state, feasible_control(vehicle, state, plan.controls[k], duration), duration);
    }
    plan.states[k + 1] = state;
  }
}

void drive_from(const VehicleState& start, const Vehicle& vehicle, double period, Plan& plan) {
  plan.states.resize(plan.controls.size() + 1);
  if (!is_well_formed(plan) || plan.step < 1e-3 || plan.step > 60)
    throw std::invalid_argument("a plan needs finite controls and a step from 0.001 to 60 s");
  make_drivable(plan, vehicle, start, period);
}

}  // namespace

PredictionSetup prediction_setup(const Task& task, const PlannerSettings& planner, const PredictionSettings& prediction,
                                 const SensorSettings& sensor, std::int64_t seed) {
  PredictionSetup setup{task, planner.horizon, prediction, static_cast<std::uint64_t>(seed)};
  setup.settings.models = allowing_for(sensor, planner.period, setup.settings.models);
  setup.margin = planner.baselines.margin;
  setup.audited_time = planner.audited_time();
  setup.delay = sensor.delay;
  setup.hidden_rate = sensor.has_blind_spots() ? sensor.hidden_rate : 0;
  setup.view = sensor.view();
  return setup;
}

HiddenSettings hidden_settings(const PredictionSetup& setup, const PlannerSettings& planner) {
  // The first sight of someone does not yet tell where they go, so it takes a second cycle.
  return {setup.hidden_rate, setup.view, setup.delay + 2 * planner.period, setup.task.vehicle};
}

PlannerSettings allowing_for(const SensorSettings& sensor, const Vehicle& vehicle, PlannerSettings settings) {
  constexpr double deviations = 2.5;  // in the least gap, which is half the margin
  const double error = std::hypot(sensor.ego_position_noise, sensor.ego_heading_noise * vehicle.length / 2);
  settings.avoidance.margin = std::max(settings.avoidance.margin, 2 * deviations * error);
  return settings;
}

PlannerSettings seeded(PlannerSettings settings, std::int64_t seed, std::string_view id) {
  settings.seed = random_stream(seed, "planner", id)();
  return settings;
}

PlanningPipeline::PlanningPipeline(const PredictionSetup& setup, const PlannerSettings& settings,
                                   std::unique_ptr<Predictor> predictor, std::unique_ptr<Planner> planner)
    : vehicle_(setup.task.vehicle),
      goal_(setup.task.goal),
      settings_(settings),
      delay_(setup.delay),
      predictor_(std::move(predictor)),
      planner_(std::move(planner)),
      auditor_(setup),
      scene_(setup.task, settings),
      account_(setup.task, settings),
      fixed_(setup.task.fixed),
      hidden_(hidden_settings(setup, settings)) {
  if (settings.controls == Controls::longitudinal) steering_.emplace(setup.task, settings);
}

void PlanningPipeline::take_task(const PredictionSetup& setup,
                                 const std::function<std::unique_ptr<Predictor>()>& make_predictor,
                                 const std::function<std::unique_ptr<Planner>()>& make_planner) {
  const Task& task = setup.task;
  vehicle_ = task.vehicle;
  goal_ = task.goal;
  fixed_ = task.fixed;
  hidden_.vehicle = task.vehicle;
  auditor_.take_task(task);
  scene_.take_task(task);
  account_.take_task(task);
  if (steering_) steering_.emplace(task, settings_);
  // A user's program ends before it is started again, as the two may need the same files.
  if (!predictor_->take_task(task)) {
    predictor_ = {};
    predictor_ = DeepPointer(make_predictor());
  }
  if (planner_ && !planner_->take_task(task)) {
    planner_ = {};
    planner_ = DeepPointer(make_planner());
  }
}

Observation PlanningPipeline::after_delay(Observation observation) {
  observation = actuator_.after_delay(std::move(observation), delay_, vehicle_, goal_);
  observation.may_hide_others = hidden_.rate > 0;
  observation.view = hidden_.view;
  return observation;
}

void PlanningPipeline::decide(PlanningCycle& record) {
  predict(record);
  plan(record);
}

void PlanningPipeline::predict(PlanningCycle& record) {
  const PredictionTimes predicting = predictor_->predict(after_delay(record.observation), record.predictions);
  record.times = {predicting.propagate, predicting.fit};
  if (!predictor_->vouches_for_motion_model()) {
    for (Prediction& prediction : record.predictions) {
      prediction.is_from_motion_model = false;
      for (Manoeuvre& manoeuvre : prediction.manoeuvres) manoeuvre.shared.clear();
    }
  }
}

void PlanningPipeline::plan(PlanningCycle& record) {
  decide_with(record, [&](const Situation& situation) {
    Decision decision = planner_->plan(situation);
    if (!is_well_formed(decision.plan)) {
      throw std::runtime_error("the planner '" + settings_.kind +
                               "' must return finite controls, a positive step, and one state more than controls");
    }
    if (steering_) decision.plan = steering_->steered(decision.plan, situation.observation);
    make_drivable(decision.plan, vehicle_, situation.observation.ego, settings_.period);
    if (!decision.risk) {
      scene_.update_risk(situation.observation.ego, record.predictions, reported_risk_time);
      decision.risk = reported_risk(scene_, decision.plan);
    }
    return decision;
  });
}

void PlanningPipeline::adopt(Plan plan, PlanningCycle& record) {
  drive_from(after_delay(record.observation).ego, vehicle_, settings_.period, plan);
  decide_with(record, [&](const Situation& situation) {
    Decision decision;
    decision.plan = steering_ ? steering_->steered(plan, situation.observation) : std::move(plan);
    return decision;
  });
}

int PlanningPipeline::asked_samples() const {
  const int samples = audit_samples_for(settings_);
  return samples > 0 ? samples : PlannerSettings().audit.samples;
}

Audit PlanningPipeline::audit(Plan plan, const PlanningCycle& record) {
  const Observation start = after_delay(record.observation);
  drive_from(start.ego, vehicle_, settings_.period, plan);
  return auditor_.audit(plan, start, record.predictions, "record", asked_samples());
}

Audit PlanningPipeline::audit(std::span<const Pose> poses, double step, const PlanningCycle& record) {
  return auditor_.audit_poses(poses, step, after_delay(record.observation), record.predictions, "record",
                              asked_samples());
}

void PlanningPipeline::end_run(const std::string& summary) {
  predictor_->on_run_end(summary);
  if (planner_) planner_->on_run_end(summary);
}

void PlanningPipeline::decide_with(PlanningCycle& record, const std::function<Decision(const Situation&)>& choose) {
  const Observation start = after_delay(record.observation);
  const int samples = audit_samples_for(settings_);
  double auditing = 0;
  const auto timed = [&](const auto& count) {
    const auto began = std::chrono::steady_clock::now();
    auto result = count();
    auditing += seconds_after(began);
    return result;
  };
  const auto audit = [&](const Plan& plan, std::string_view draw) {
    return timed([&] { return auditor_.audit(plan, start, record.predictions, draw, samples); });
  };
  Situation situation{start, record.predictions};
  std::optional<HiddenUsers> hidden;
  if (hidden_.rate > 0) {
    add_viewpoint(record.observation, viewpoints_);
    situation.hidden = &hidden.emplace(hidden_, record.observation, fixed_, viewpoints_);
  }
  const auto outlook = [&](std::string_view draw) {
    const auto inevitable = [&, draw](std::span<const Plan> escapes) {
      return auditor_.inevitable(escapes, start, record.predictions, draw, samples);
    };
    return RunAccount::Outlook{start.time, inevitable, situation.hidden, start.actors};
  };
  if (samples > 0) situation.audit = [&](const Plan& plan) { return audit(plan, "choice"); };
  if (settings_.budget.run > 0) {
    situation.budget_left = [&](const Plan& plan) {
      return settings_.budget.run - timed([&] { return account_.with(plan, outlook("choice")); }).probability;
    };
  }

  const auto began = std::chrono::steady_clock::now();
  Decision& decision = record.decision = choose(situation);
  if (UserTable info = predictor_->cycle_info(); !info.entries.empty()) decision.info.set("predictor", std::move(info));
  if (settings_.has_budget() && !decision.within_budget)
    decision.within_budget = budget_load(settings_, situation, decision.plan) <= 1;
  if (samples > 0) {
    record.run_risk = timed([&] { return account_.commit(decision.plan, outlook("record"), record.predictions); });
    if (settings_.budget.run > 0) decision.budget_spent = record.run_risk->probability;
    Audit& recorded = record.audit.emplace(audit(decision.plan, "record"));
    if (hidden) recorded.hidden = -std::expm1(-hidden->contacts(decision.plan, settings_.audited_time()));
  }
  record.times = {record.times.predict, record.times.fit, decision.solver_seconds,
                  seconds_after(began) - decision.solver_seconds - auditing, auditing};
  record.control = decision.plan.controls.empty() ? Control() : decision.plan.controls.front();
}

}  // namespace riskway
