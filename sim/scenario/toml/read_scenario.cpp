#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "sim/audit/auditor.hpp"
#include "sim/commonroad/import.hpp"
#include "sim/scenario/toml/document.hpp"
#include "sim/scenario/toml/sections.hpp"

namespace riskway {
namespace {

void settle_vehicle(const NamedTable& root, Scenario& scenario) {
  Vehicle& vehicle = scenario.task.vehicle;
  if (root.has("ego.vehicle.length") && !root.has("ego.vehicle.wheelbase"))
    vehicle.wheelbase *= vehicle.length / Vehicle().length;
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
  constexpr double most_cycles = 1e6;
  if (scenario.duration > most_cycles * scenario.planner.period) {
    throw root.error("planner.period",
                     fmt::format("the run would have more than the limit of {:.0f} cycles", most_cycles));
  }
  if (root.has("planner.risk_budget") && scenario.planner.risk_budget < least_risk_budget) {
    throw root.error("planner.risk_budget",
                     fmt::format("a cycle's audit cannot sample enough futures to resolve a budget below {:g}; raise "
                                 "it, or leave it out for no budget",
                                 least_risk_budget));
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

/// Makes what the file says the scenario's defaults.
CommonRoadFile start_from_commonroad(const NamedTable& table, Scenario& scenario) {
  CommonRoadSource source;
  table.read(settings_of(source));
  CommonRoadFile file = read_commonroad(table.file("file"));
  try {
    take_from(file, source, scenario);
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", table.file("file").string(), error.what()));
  }
  return file;
}

void finish_commonroad(const NamedTable& root, const CommonRoadFile& file, Scenario& scenario) {
  if (root.has("road")) throw root.error("road", "the CommonRoad file gives the road");
  Goal& goal = scenario.task.goal;
  if (root.has("goal")) {
    if (!root.has("goal.position") || !root.has("goal.radius"))
      throw root.error("goal", "give both position and radius");
    // A polygon with 32 corners, just inside the circle.
    Polygon circle;
    for (int k = 0; k < 32; ++k) circle.emplace_back(goal.position + goal.radius * unit_vector(k * pi / 16));
    goal.windows = {{{0, scenario.duration}, std::make_shared<const Area>(std::vector<Polygon>{circle}, 0), {}, {}}};
  }
  const double steps = scenario.planner.period / goal.time_step;
  if (std::abs(steps - std::round(steps)) > 1e-6 ||
      std::abs(std::remainder(scenario.sensor.delay, goal.time_step)) > 1e-6) {
    scenario.warnings.emplace_back(
        "the controls change within the file's time steps, so the solution may not be feasible");
  }
  route_through(file, scenario);
}

ExpressionScope scope_of(const std::vector<Parameter>& parameters) {
  ExpressionScope scope;
  for (const Parameter& parameter : parameters) scope.parameters[parameter.name] = parameter.value;
  return scope;
}

Scenario scenario_in(const toml::table& document, const std::filesystem::path& file, ParameterChoice choice) {
  Scenario scenario;
  scenario.name = file.stem().string();
  scenario.parameters = read_parameters(document);
  ExpressionScope scope = scope_of(scenario.parameters);
  const NamedTable root{document, "", scope};
  if (choice == ParameterChoice::drawn) {
    std::vector<Setting> seed = settings_of(scenario);
    std::erase_if(seed, [](const Setting& setting) { return setting.key != "seed"; });
    root.read(seed, NamedTable::Others::ignored);
    scenario.parameters =
        read_parameters(document, [&](const std::string& name) { return drawn_share(scenario.seed, name); });
    scope = scope_of(scenario.parameters);
  }

  std::optional<CommonRoadFile> commonroad;
  if (const auto table = root.subtable("commonroad")) commonroad = start_from_commonroad(*table, scenario);
  std::vector<Setting> settings = settings_with_models(scenario);
  for (Setting& setting : settings) setting.when_absent = commonroad ? "" : setting.when_absent;
  root.read(settings, std::array<std::string, 10>{"extends", "parameters", "commonroad", "road", "lane", "actor",
                                                  "recording", "region", "event", "expect"});
  settle_vehicle(root, scenario);
  check_settings_agree(root, scenario);
  if (commonroad) finish_commonroad(root, *commonroad, scenario);
  if (const auto road = root.subtable("road")) road->read(settings_of(scenario.task.road.emplace()));
  for (const auto& [table, most] :
       {std::pair("actor", 10'000U), {"event", 10'000U}, {"region", 10'000U}, {"lane", 1000U}}) {
    if (root.subtables(table).size() > most)
      throw root.error(table, fmt::format("there are more than the limit of {}", most));
  }
  read_lanes(root, scenario);
  read_actors(root, scenario);
  read_events(root, scenario);
  scenario.expectations = read_expectations(root);
  const PlannerSettings& planner = scenario.planner;
  if (planner.risk_budget > 0 && planner.kind != PlannerSettings().kind) {
    scenario.warnings.push_back(
        fmt::format("the planner '{}' may not heed the risk budget; its breaches are counted", planner.kind));
  }
  return scenario;
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& file, std::span<const std::string> overrides,
                       ParameterChoice choice) {
  return scenario_in(load_document(file, overrides), file, choice);
}

void apply_settings(Scenario& scenario, std::span<const std::string> overrides) {
  const toml::table document = parse_document(fmt::format("format = {}", scenario_format), "--set", overrides);
  const ExpressionScope scope = scope_of(scenario.parameters);
  const NamedTable root{document, "", scope};
  std::vector<Setting> settings = settings_with_models(scenario);
  for (Setting& setting : settings) setting.when_absent = "";
  root.read(settings);
  check_settings_agree(root, scenario);
}

Scenario parse_scenario(std::string_view text, const std::filesystem::path& file,
                        std::span<const std::string> overrides) {
  return scenario_in(parse_document(text, file, overrides), file, ParameterChoice::defaults);
}

}  // namespace riskway
