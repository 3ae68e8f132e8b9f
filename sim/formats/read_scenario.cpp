#include "sim/formats/read_scenario.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "sim/audit/auditor.hpp"
#include "sim/external/registries.hpp"
#include "sim/formats/importers.hpp"
#include "sim/formats/scenario_file.hpp"
#include "sim/formats/toml/document.hpp"
#include "sim/formats/toml/sections.hpp"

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

/// Empty if the scenario imports no file.
FinishImport start_import(const NamedTable& root, Scenario& scenario) {
  FinishImport finish;
  for (const Importer& importer : importers) {
    const std::optional<NamedTable> table = root.subtable(std::string(importer.table));
    if (table && finish) throw root.error(importer.table, "a scenario can import only one file");
    if (table) finish = importer.import_file(*table, scenario);
  }
  return finish;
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

  const FinishImport finish_import = start_import(root, scenario);
  std::vector<Setting> settings = settings_with_models(scenario, registries_for(scenario).names());
  for (Setting& setting : settings) setting.when_absent = finish_import ? "" : setting.when_absent;
  std::vector<std::string> sections{"extends",   "parameters", "road",  "lane",  "actor",
                                    "recording", "region",     "event", "expect"};
  for (const Importer& importer : importers) sections.emplace_back(importer.table);
  root.read(settings, sections);
  settle_vehicle(root, scenario);
  check_settings_agree(root, scenario);
  if (finish_import) finish_import(root, scenario);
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
  std::vector<Setting> settings = settings_with_models(scenario, registries_for(scenario).names());
  for (Setting& setting : settings) setting.when_absent = "";
  root.read(settings);
  check_settings_agree(root, scenario);
}

Scenario parse_scenario(std::string_view text, const std::filesystem::path& file,
                        std::span<const std::string> overrides) {
  return scenario_in(parse_document(text, file, overrides), file, ParameterChoice::defaults);
}

}  // namespace riskway
