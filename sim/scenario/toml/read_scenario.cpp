#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "sim/scenario/toml/document.hpp"
#include "sim/scenario/toml/sections.hpp"

namespace riskway {
namespace {

void settle_vehicle(const NamedTable& root, Scenario& scenario) {
  Vehicle& vehicle = scenario.task.vehicle;
  if (!root.has("ego.vehicle.wheelbase")) vehicle.wheelbase *= vehicle.length / Vehicle().length;
  if (vehicle.wheelbase > vehicle.length) {
    throw root.error("ego.vehicle.wheelbase", fmt::format("must be at most the length, {} m", vehicle.length));
  }
  if (scenario.ego.speed > vehicle.max_speed) {
    throw root.error("ego.speed", fmt::format("must be at most ego.vehicle.max_speed, {} m/s", vehicle.max_speed));
  }
  if (scenario.ego.speed < -vehicle.max_reverse_speed) {
    throw root.error("ego.speed", fmt::format("is further below 0 than ego.vehicle.max_reverse_speed, {} m/s",
                                              vehicle.max_reverse_speed));
  }
  scenario.task.cruise_speed = std::min(scenario.task.cruise_speed, vehicle.max_speed);
}

void check_settings_agree(const NamedTable& root, const Scenario& scenario) {
  if (scenario.planner.period > scenario.planner.horizon.duration / 2) {
    throw root.error(root.has("planner.period") ? "planner.period" : "planner.horizon",
                     "planner.period must be at most half of planner.horizon");
  }
  const PredictionSettings& prediction = scenario.prediction;
  for (std::size_t type = 0; type < prediction.models.size(); ++type) {
    if (prediction.models[type].keep_weight() >= -1e-12) continue;
    throw root.error(fmt::format("prediction.{}", actor_type_names[type]),
                     fmt::format("the weights of the manoeuvres, with turn_weight twice, sum to {:g}, which is over 1",
                                 1 - prediction.models[type].keep_weight()));
  }
  try {
    const Fitter trial({prediction.cells, prediction.cells}, prediction.fit_options());
  } catch (const std::invalid_argument& error) {
    throw root.error("prediction.knots", error.what());
  }
}

ExpressionScope scope_of(const std::vector<Parameter>& parameters) {
  ExpressionScope scope;
  for (const Parameter& parameter : parameters) scope.parameters[parameter.name] = parameter.value;
  return scope;
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& file, std::span<const std::string> overrides,
                       ParameterChoice choice) {
  const toml::table document = load_document(file, overrides);
  Scenario scenario;
  scenario.name = file.stem().string();
  scenario.parameters = read_parameters(document, std::nullopt);
  ExpressionScope scope = scope_of(scenario.parameters);
  const NamedTable root{document, "", scope};
  if (choice == ParameterChoice::drawn) {
    std::vector<Setting> seed = settings_of(scenario);
    std::erase_if(seed, [](const Setting& setting) { return setting.key != "seed"; });
    root.read(seed, NamedTable::Others::ignored);
    scenario.parameters = read_parameters(document, scenario.seed);
    scope = scope_of(scenario.parameters);
  }

  root.read(settings_with_models(scenario), std::array<std::string, 9>{"extends", "parameters", "road", "lane", "actor",
                                                                       "recording", "region", "event", "expect"});
  settle_vehicle(root, scenario);
  check_settings_agree(root, scenario);
  if (const auto road = root.subtable("road")) road->read(settings_of(scenario.task.road.emplace()));
  read_lanes(root, scenario);
  read_actors(root, scenario);
  read_events(root, scenario);
  scenario.expectations = read_expectations(root);
  return scenario;
}

}  // namespace riskway
