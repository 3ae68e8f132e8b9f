#include "sim/formats/read_scenario.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sim/external/registries.hpp"
#include "sim/formats/consistency.hpp"
#include "sim/formats/floor_plan/read_fixed.hpp"
#include "sim/formats/floor_plan/ros_map.hpp"
#include "sim/formats/importers.hpp"
#include "sim/formats/scenario_file.hpp"
#include "sim/formats/toml/document.hpp"
#include "sim/formats/toml/read_recording.hpp"
#include "sim/formats/toml/sections.hpp"
#include "sim/formats/toml/takeover.hpp"

namespace riskway {
namespace {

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

std::vector<Setting> readable_settings(Scenario& scenario, TaskEntry& task) {
  std::vector<Setting> settings = all_settings(scenario, registries_for(scenario).names());
  std::ranges::move(settings_of(task), std::back_inserter(settings));
  return settings;
}

Scenario scenario_in(toml::table document, const std::filesystem::path& file, ParameterChoice choice) {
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
  std::optional<Recording> recording = read_recording_table(root, scenario);
  if (scenario.recording && scenario.recording->replaced) take_place_of(*scenario.recording->replaced, document);
  read_prediction_file(root, scenario.prediction);
  TaskEntry task;
  std::vector<Setting> settings = readable_settings(scenario, task);
  for (Setting& setting : settings) setting.when_absent = finish_import ? "" : setting.when_absent;
  std::vector<std::string> sections{"extends",         "parameters", "road",         "lane",
                                    "actor",           "recording",  "region",       "event",
                                    "expect",          "obstacle",   "map",          "stop_line",
                                    "crosswalk",       "flow",       "crowd",        "prediction.file",
                                    "planner.options", "pavement",   "traffic.side", "traffic.general_priority"};
  for (const Importer& importer : importers) sections.emplace_back(importer.table);
  root.read(settings, sections);
  read_planner_options(root, scenario.planner.options);
  complete_vehicle(root, scenario);
  complete_task(root, task, scenario.task);
  complete_weights(root, scenario);
  check_settings_agree(root, scenario);
  if (finish_import) finish_import(root, scenario);
  for (const auto& [table, most] : {std::pair("actor", 10'000U),
                                    {"event", 10'000U},
                                    {"region", 10'000U},
                                    {"lane", 1000U},
                                    {"stop_line", 1000U},
                                    {"crosswalk", 1000U},
                                    {"flow", 1000U},
                                    {"crowd", 1000U},
                                    {"pavement", 100'000U},
                                    {"obstacle", 100'000U}}) {
    if (root.subtables(table).size() > most)
      throw root.error(table, fmt::format("there are more than the limit of {}", most));
  }
  complete_hidden_rate(root, scenario);
  complete_horizon(root, scenario);
  read_map(root, scenario);
  read_ego_lane(root, scenario);
  const IdOrigins origins = read_actors(root, scenario);
  if (recording) add_recording(root, std::move(*recording), origins, scenario);
  read_flows(root, scenario);
  read_fixed_obstacles(root, scenario);
  read_regions(root, scenario);
  read_crowds(root, scenario);
  read_events(root, scenario);
  warn_of_unread_behaviour_keys(root, scenario);
  scenario.expectations = read_expectations(root, scenario);
  add_warnings(root, scenario);
  return scenario;
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& file, std::span<const std::string> overrides,
                       ParameterChoice choice) {
  return scenario_in(load_document(file, overrides), file, choice);
}

std::optional<Scenario> read_map_alone(const std::filesystem::path& file, std::span<const std::string> overrides) {
  const std::string_view table = map_table_of(file);
  if (table.empty()) return std::nullopt;
  Scenario scenario;
  scenario.name = file.stem().string();
  const toml::table document = overridden(standing_for(file, table), overrides);
  const ExpressionScope scope;
  if (start_import({document, "", scope}, scenario)) return scenario;
  RosMap map = read_ros_map(file);
  scenario.task.fixed = {{}, std::move(map.grid)};
  scenario.warnings = std::move(map.warnings);
  return scenario;
}

void apply_settings(Scenario& scenario, std::span<const std::string> overrides) {
  apply_document(scenario, parse_document(fmt::format("format = {}", scenario_format), "--set", overrides));
}

void apply_document(Scenario& scenario, const toml::table& document) {
  const ExpressionScope scope = scope_of(scenario.parameters);
  const NamedTable root{document, "", scope};
  TaskEntry task;
  std::vector<Setting> settings = readable_settings(scenario, task);
  for (Setting& setting : settings) setting.when_absent = "";
  read_prediction_file(root, scenario.prediction);
  root.read(settings, std::array<std::string, 2>{"prediction.file", "planner.options"});
  read_planner_options(root, scenario.planner.options);
  complete_task(root, task, scenario.task);
  complete_weights(root, scenario);
  check_settings_agree(root, scenario);
}

Scenario parse_scenario(std::string_view text, const std::filesystem::path& file,
                        std::span<const std::string> overrides) {
  return scenario_in(parse_document(text, file, overrides), file, ParameterChoice::defaults);
}

}  // namespace riskway
