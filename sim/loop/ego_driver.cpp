#include "sim/loop/ego_driver.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "sim/log/run_folder.hpp"
#include "sim/loop/stages.hpp"
#include "sim/prediction/predictor.hpp"

namespace riskway {

EgoDriver::EgoDriver(std::shared_ptr<const Scenario> scenario, const SimulationOptions& options)
    : scenario_(std::move(scenario)),
      tasked_(scenario_),
      options_(options),
      is_all_by_model_(
          predictors().is_built_in(scenario_->prediction.kind) &&
          std::ranges::none_of(scenario_->actors, [](const Actor& actor) { return actor.occupancy.has_value(); })) {}

void EgoDriver::follow(const World& world) {
  has_predicted_ = false;
  if (world.outcome() && world.time() > 0) return;
  if (world.is_ego_scripted()) pipeline_.reset();
  if (world.is_ego_scripted() || (pipeline_ && world.mission() == mission_)) return;
  mission_ = new_mission_ = world.mission();
  if (mission_) tasked_ = std::make_shared<const Scenario>(with_mission(*scenario_, *mission_));
  PredictionSetup setup = planning_setup(*tasked_);
  setup.keep_pmfs = options_.keep_pmfs;
  const auto predictor = [&] { return make_scenario_predictor(*tasked_, setup); };
  const auto planner = [&] { return options_.has_planner ? make_ego_planner(*tasked_) : nullptr; };
  if (pipeline_) {
    pipeline_->take_task(setup, predictor, planner);
    return;
  }
  std::unique_ptr<Predictor> first = predictor();
  pipeline_.emplace(setup, tasked_->planner, std::move(first), planner());
  pipeline_->carry_over(risked_);
  pipeline_->actuator() = idle_;
}

void EgoDriver::predict(CycleRecord& record, bool needs_maps) {
  if (has_predicted_) return;
  if (pipeline_ && (needs_maps || !is_all_by_model_)) {
    pipeline_->predict(record);
    has_predicted_ = true;
    return;
  }
  record.times = {};
  record.predictions.clear();
  if (!pipeline_) return;
  for (const ObservedActor& actor : record.observation.actors)
    record.predictions.push_back({actor.id, actor.footprint.shape, {}, actor.type, true});
}

void EgoDriver::decide(const Plan* plan, CycleRecord& record) {
  if (plan == nullptr && !options_.has_planner)
    throw std::logic_error("this simulation has no planner, so a step needs controls");
  if (!pipeline_) {
    static_cast<PlanningCycle&>(record) = {std::move(record.observation), {}, {}, {}, {}, {}};
    record.mission = nullptr;
    record.decision.plan = {scenario_->planner.period, {record.observation.ego}, {}};
    record.is_scripted = true;
    return;
  }
  PlanningPipeline& pipeline = *pipeline_;
  predict(record, plan == nullptr);
  if (plan == nullptr) {
    pipeline.plan(record);
  } else {
    pipeline.adopt(*plan, record);
  }
  record.is_scripted = false;
  record.mission = std::exchange(new_mission_, nullptr);
  risked_ = record.run_risk.value_or(RunRisk());
  pipeline.send(record.observation.time, record.decision.plan);
}

PlanningPipeline& EgoDriver::for_audit(CycleRecord& record) {
  if (!pipeline_) throw std::logic_error("the storyboard drives the ego now, so nothing is predicted");
  PlanningPipeline& pipeline = *pipeline_;
  predict(record, false);
  return pipeline;
}

void EgoDriver::end_run(const Summary& summary) {
  if (pipeline_) pipeline_->end_run(summary_document(summary));
}

}  // namespace riskway
