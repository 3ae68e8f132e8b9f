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
          std::ranges::none_of(scenario_->actors, [](const Actor& actor) { return actor.occupancy.has_value(); })),
      driver_({scenario_->planner, scenario_->prediction, scenario_->sensor, scenario_->seed}) {}

void EgoDriver::follow(const World& world, std::span<const std::string> discovered) {
  has_predicted_ = false;
  if (world.outcome() && world.time() > 0) return;
  if (world.is_ego_scripted()) {
    driver_.pause();
    return;
  }
  const bool has_new_mission = driver_.is_paused() || world.mission() != mission_;
  if (!has_new_mission && discovered.size() == discovered_count_) return;
  if (has_new_mission) mission_ = new_mission_ = world.mission();
  std::ranges::copy(discovered.subspan(std::exchange(discovered_count_, discovered.size())),
                    std::back_inserter(newly_discovered_));
  if (mission_ || !std::ranges::all_of(scenario_->task.fixed.obstacles(), &FixedObstacle::is_mapped))
    tasked_ = std::make_shared<const Scenario>(as_known_to_ego(*scenario_, mission_.get(), discovered));
  PredictionSetup setup = planning_setup(*tasked_);
  setup.keep_pmfs = options_.keep_pmfs;
  driver_.take_task({setup, [tasked = tasked_, setup] { return make_scenario_predictor(*tasked, setup); },
                     [tasked = tasked_, has_planner = options_.has_planner] {
                       return has_planner ? make_ego_planner(*tasked) : nullptr;
                     }});
  // A program that is started anew must not belong to a cycle's thread.
  if (has_new_mission) driver_.pipeline();
}

Observation EgoDriver::after_delay(const Observation& seen) {
  return driver_.is_paused() ? seen
                             : actuator().after_delay(seen, scenario_->sensor.delay, task().vehicle, task().goal);
}

void EgoDriver::predict(CycleRecord& record, bool needs_maps) {
  if (has_predicted_) return;
  if (!driver_.is_paused() && (needs_maps || !is_all_by_model_)) {
    driver_.pipeline().predict(record);
    has_predicted_ = true;
    return;
  }
  record.times = {};
  record.predictions.clear();
  if (driver_.is_paused()) return;
  for (const ObservedActor& actor : record.observation.actors)
    record.predictions.push_back({actor.id, actor.footprint.shape, {}, actor.type, true});
}

void EgoDriver::decide(const Plan* plan, CycleRecord& record) {
  if (plan == nullptr && !options_.has_planner)
    throw std::logic_error("this simulation has no planner, so a step needs controls");
  if (driver_.is_paused()) {
    static_cast<PlanningCycle&>(record) = {std::move(record.observation), {}, {}, {}, {}, {}};
    record.mission = nullptr;
    record.discovered.clear();
    record.decision.plan = {scenario_->planner.period, {record.observation.ego}, {}};
    record.is_scripted = true;
    return;
  }
  const double deadline = scenario_->planner.deadline;
  if (plan == nullptr && (!has_predicted_ || deadline > 0)) {
    driver_.decide(record, deadline);
  } else {
    predict(record, false);
    plan == nullptr ? driver_.pipeline().plan(record) : driver_.pipeline().adopt(*plan, record);
    driver_.send(record);
  }
  record.is_scripted = false;
  record.mission = std::exchange(new_mission_, nullptr);
  record.discovered = std::exchange(newly_discovered_, {});
}

PlanningPipeline& EgoDriver::for_audit(CycleRecord& record) {
  if (driver_.is_paused()) throw std::logic_error("the storyboard drives the ego now, so nothing is predicted");
  predict(record, false);
  return driver_.pipeline();
}

void EgoDriver::end_run(const Summary& summary) {
  if (!driver_.is_paused()) driver_.pipeline().end_run(summary_document(summary));
}

}  // namespace riskway
