#include "sim/loop/stages.hpp"

#include <utility>

#include "sim/external/registries.hpp"
#include "sim/prediction/occupancy_predictor.hpp"

namespace riskway {
namespace {

OccupancySources occupancy_sources(std::span<const Actor> actors) {
  OccupancySources sources;
  for (const Actor& actor : actors) {
    if (actor.occupancy) sources[actor.id] = *actor.occupancy;
  }
  return sources;
}

}  // namespace

WorldSetup world_setup(Scenario scenario) {
  Environment environment{scenario.seed,    std::move(scenario.lanes),          scenario.task.road,
                          scenario.traffic, occupancy_sources(scenario.actors), scenario.task.fixed};
  return {scenario.duration,           std::min(scenario.planner.period, scenario.planner.horizon.step()),
          std::move(scenario.task),    scenario.ego,
          scenario.dynamics,           std::move(scenario.actors),
          std::move(scenario.regions), std::move(scenario.events),
          std::move(environment)};
}

PredictionSetup prediction_setup(const Scenario& scenario) {
  return prediction_setup(scenario.task, scenario.planner, scenario.prediction, scenario.sensor, scenario.lanes,
                          scenario.seed);
}

std::unique_ptr<Predictor> make_scenario_predictor(const Scenario& scenario, const PredictionSetup& setup) {
  return with_occupancy_files(registries_for(scenario).predictors.make(setup.settings.kind, setup),
                              occupancy_sources(scenario.actors), setup);
}

PlanningPipeline make_ego_pipeline(const Scenario& scenario, const PredictionSetup& setup,
                                   std::unique_ptr<Predictor> predictor) {
  return {setup, scenario.planner, std::move(predictor),
          registries_for(scenario).planners.make(scenario.planner.kind, scenario.task,
                                                 seeded(scenario.planner, scenario.seed, ego_id))};
}

}  // namespace riskway
