#include "sim/prediction/scenario_predictor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <map>

#include "sim/prediction/occupancy_manoeuvre.hpp"
#include "sim/process/programs.hpp"
#include "sim/sensing/tracker.hpp"

namespace riskway {
namespace {

class OccupancyPredictor final : public Predictor {
 public:
  OccupancyPredictor(std::unique_ptr<Predictor> others, std::map<std::string, Manoeuvre> nominal)
      : others_(std::move(others)), nominal_(std::move(nominal)) {}

  PredictionTimes predict(const Observation& observation, std::vector<Prediction>& predictions) override {
    std::erase_if(predictions, [&](const Prediction& old) { return nominal_.contains(old.actor_id); });
    Observation rest = observation;
    std::erase_if(rest.actors, [&](const ObservedActor& actor) { return nominal_.contains(actor.id); });
    PredictionTimes times = others_->predict(rest, predictions);

    const auto began = std::chrono::steady_clock::now();
    for (const ObservedActor& actor : observation.actors) {
      const auto found = nominal_.find(actor.id);
      if (found == nominal_.end()) continue;
      const auto& [name, map, pmfs] = found->second;
      predictions.push_back(
          {actor.id, actor.footprint.shape, {{name, map.placed_at(actor.footprint.pose), pmfs}}, actor.type});
    }
    std::ranges::sort(predictions, {}, &Prediction::actor_id);
    times.propagate += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    return times;
  }

 private:
  std::unique_ptr<Predictor> others_;
  std::map<std::string, Manoeuvre> nominal_;  // by actor, for a start at the origin
};

}  // namespace

PredictionSetup prediction_setup(const Scenario& scenario) {
  const PlannerSettings& planner = scenario.planner;
  PredictionSetup setup{scenario.task, planner.horizon, scenario.prediction, static_cast<std::uint64_t>(scenario.seed)};
  setup.settings.models = allowing_for(scenario.sensor, planner.period, setup.settings.models);
  setup.margin = planner.margin + (planner.margin_time + planner.courtesy_time) * scenario.task.vehicle.max_speed;
  setup.audited_time = planner.audited_time();
  setup.lanes = scenario.lanes;
  setup.delay = scenario.sensor.delay;
  return setup;
}

std::unique_ptr<Predictor> make_scenario_predictor(const Scenario& scenario, const PredictionSetup& setup) {
  std::unique_ptr<Predictor> named = setup.settings.kind == process_kind
                                         ? make_process_predictor(scenario, setup)
                                         : predictors().make(setup.settings.kind, setup);
  std::map<std::string, Manoeuvre> nominal;
  for (const Actor& actor : scenario.actors) {
    if (!actor.occupancy) continue;
    try {
      nominal[actor.id] = occupancy_manoeuvre(*actor.occupancy->slices, setup);
    } catch (const std::invalid_argument& error) {
      throw InputError(fmt::format("{}: {}", actor.occupancy->file, error.what()));
    }
  }
  if (nominal.empty()) return named;
  return std::make_unique<OccupancyPredictor>(std::move(named), std::move(nominal));
}

}  // namespace riskway
