#include "sim/loop/stages.hpp"

#include <utility>

#include "planner/map/make_map.hpp"
#include "sim/external/registries.hpp"
#include "sim/prediction/given_futures.hpp"

namespace riskway {
namespace {

OccupancySources occupancy_sources(std::span<const Actor> actors) {
  OccupancySources sources;
  for (const Actor& actor : actors) {
    if (actor.occupancy) sources[actor.id] = *actor.occupancy;
  }
  return sources;
}

/// Only `idm` drivers need the conflicts of a map without rules, and finding them takes time.
std::shared_ptr<const Map> map_for_traffic(const Scenario& scenario) {
  const auto is_idm = [](const Actor& actor) { return actor.behaviour.kind == BehaviourKind::idm; };
  const auto makes_idm = [](const Event& event) {
    return std::ranges::count(event.actions, BehaviourKind::idm, &Action::behaviour) > 0;
  };
  const bool is_needed = scenario.has_drawn_traffic() || std::ranges::any_of(scenario.actors, is_idm) ||
                         std::ranges::any_of(scenario.events, makes_idm);
  return is_needed ? with_conflicts(scenario.task.map) : scenario.task.map;
}

}  // namespace

WorldSetup world_setup(Scenario scenario) {
  Environment environment{scenario.seed,    map_for_traffic(scenario),          scenario.task.route,
                          scenario.traffic, occupancy_sources(scenario.actors), scenario.task.fixed};
  return {scenario.duration,           std::min(scenario.planner.period, scenario.planner.horizon.step()),
          std::move(scenario.task),    scenario.ego,
          scenario.dynamics,           std::move(scenario.actors),
          std::move(scenario.regions), std::move(scenario.events),
          std::move(environment),      std::move(scenario.signals),
          std::move(scenario.flows),   scenario.openscenario ? scenario.openscenario->storyboard : nullptr};
}

Scenario as_known_to_ego(Scenario scenario, const Mission* mission, std::span<const std::string> discovered) {
  if (mission != nullptr) scenario.task = task_with(*mission, std::move(scenario.task));
  scenario.task.fixed = scenario.task.fixed.known_with(discovered);
  return scenario;
}

PredictionSetup prediction_setup(const Scenario& scenario) {
  return prediction_setup(scenario.task, scenario.planner, scenario.prediction, scenario.sensor, scenario.seed);
}

PredictionSetup planning_setup(const Scenario& scenario) {
  PredictionSetup setup = prediction_setup(scenario);
  setup.whole_maps = needs_whole_maps(scenario.prediction, scenario.planner);
  return setup;
}

std::unique_ptr<Predictor> make_scenario_predictor(const Scenario& scenario, const PredictionSetup& setup) {
  return with_occupancy_files(registries_for(scenario).predictors.make(setup.settings.kind, setup),
                              occupancy_sources(scenario.actors), setup);
}

std::unique_ptr<Planner> make_ego_planner(const Scenario& scenario) {
  const PlannerSettings settings = allowing_for(scenario.sensor, scenario.task.vehicle, scenario.planner);
  return registries_for(scenario).planners.make(settings.kind, scenario.task, seeded(settings, scenario.seed, ego_id));
}

}  // namespace riskway
