#include "sim/formats/key_reference.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sim/external/registries.hpp"
#include "sim/formats/importers.hpp"
#include "sim/scenario/keys.hpp"

namespace riskway {
namespace {

struct FieldText {
  std::string value;
  std::string range;
};

FieldText describe(const NumberField& field) {
  return {fmt::format("{}", file_value(field)),
          field.highest > 1e300 ? "any number" : fmt::format("{:g} to {:g}", field.lowest, field.highest)};
}

template <class Integer>
FieldText describe(const IntegerField<Integer>& field) {
  const std::string end = field.highest < 1'000'000'000 ? fmt::format(" to {}", field.highest) : " or more";
  return {fmt::format("{}", *field.value), fmt::format("whole, {}{}", field.lowest, end)};
}

FieldText describe(const TextField& field) {
  return {fmt::format("`{}`", *field.value),
          field.choices.empty() ? "text" : fmt::format("`{}`", fmt::join(field.choices, "`, `"))};
}

FieldText describe(const Eigen::Vector2d* /*point*/) { return {"", "`[x, y]`"}; }
FieldText describe(const PointsField& /*field*/) { return {"", "`[[x, y], ...]`"}; }
FieldText describe(const bool* truth) { return {fmt::format("`{}`", *truth), "`true`, `false`"}; }
FieldText describe(const std::vector<std::string>* /*ids*/) { return {"", "an id, or a list of them"}; }
FieldText describe(const std::vector<double>* /*numbers*/) { return {"", "`[a, b, ...]`"}; }
FieldText describe(const Track* /*track*/) { return {"", "`[[t, x, y], ...]` or `[[t, x, y, heading_deg], ...]`"}; }
FieldText describe(const Expression* /*expression*/) { return {"", "an expression"}; }
FieldText describe(const PointExpression* /*point*/) { return {"", "`[x, y]`, as expressions"}; }

FieldText describe(const ChoiceField& field) {
  return {fmt::format("`{}`", field.names[*field.index]), fmt::format("`{}`", fmt::join(field.names, "`, `"))};
}

FieldText describe_setting(const Setting& setting) {
  FieldText text = std::visit([](const auto& field) { return describe(field); }, setting.field);
  if (!setting.when_absent.empty()) text.value = setting.when_absent;
  return text;
}

std::string key_table(std::string_view title, const std::vector<Setting>& settings, std::string_view level = "##") {
  std::string table =
      fmt::format("\n{} {}\n\n| key | default | range | unit | meaning |\n|---|---|---|---|---|\n", level, title);
  for (const Setting& setting : settings) {
    const FieldText text = describe_setting(setting);
    table += fmt::format("| `{}` | {} | {} | {} | {} |\n", setting.key, text.value, text.range, setting.unit,
                         setting.meaning);
  }
  return table;
}

std::string model_table() {
  MotionModels models = default_motion_models();
  std::string table = fmt::format(
      "\n## `[prediction.TYPE]`\n\nNoises are standard deviations.\n\n| key | {} | range | unit | meaning |\n"
      "|{}|\n",
      fmt::join(actor_type_names, " | "), fmt::join(std::vector<std::string_view>(actor_type_count + 4, "---"), "|"));
  const std::vector<Setting> rows = settings_of(models.front());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    table += fmt::format("| `{}` ", rows[row].key);
    for (MotionModel& model : models) table += fmt::format("| {} ", describe_setting(settings_of(model)[row]).value);
    table += fmt::format("| {} | {} | {} |\n", describe_setting(rows[row]).range, rows[row].unit, rows[row].meaning);
  }
  return table;
}

std::string action_tables() {
  std::string tables =
      "\n## An event's `action`\n\nOne table, or a list of them. Each has `do`, which is one of the following, and but "
      "for "
      "`set_signal` the `actor` who does it.\n";
  for (std::size_t kind = 0; kind < action_names.size(); ++kind) {
    Action action;
    action.kind = static_cast<ActionKind>(kind);
    std::vector<Setting> settings = settings_of(action);
    std::erase_if(settings, [](const Setting& setting) { return setting.key == "do" || setting.key == "actor"; });
    tables += !settings.empty() ? key_table(fmt::format("`{}`", action_names[kind]), settings, "###")
                                : fmt::format("\n### `{}`\n\nIt has no other keys.\n", action_names[kind]);
  }
  return tables;
}

std::string traffic_table() {
  TrafficSettings traffic;
  return key_table("`[traffic]` (optional)", {settings_of(traffic)[0], settings_of(traffic)[1]}) +
         "\n`[traffic.planner]`, `[traffic.prediction]` and `[traffic.prediction.TYPE]` have the keys and defaults of "
         "the ego's\n"
         "tables of those names, and `[traffic.vehicle]` has `drive` and the `max_` keys of `[ego.vehicle]`. They "
         "apply to\n"
         "[actors that move at random or by a planner](scenarios.md#the-traffics-own-settings).\n";
}

/// Each of `more` comes after the last key of its own table.
std::vector<Setting> merged(std::vector<Setting> settings, const std::vector<Setting>& more) {
  for (const Setting& setting : more) {
    std::string table = setting.key.substr(0, setting.key.rfind('.') + 1);
    if (table.starts_with("planner.")) table = "planner.";
    const auto is_sibling = [&](const Setting& other) { return other.key.starts_with(table); };
    settings.insert(std::ranges::find_if(settings.rbegin(), settings.rend(), is_sibling).base(), setting);
  }
  return settings;
}

template <class Entry>
std::string table_of(std::string_view title) {
  Entry entry;
  return key_table(title, settings_of(entry));
}

}  // namespace

std::string key_reference() {
  Scenario scenario;
  TaskEntry task;
  std::string imports;
  std::string models_file;
  std::vector<Setting> more = settings_of(task);
  MapParts map;
  std::ranges::move(settings_of(map), std::back_inserter(more));
  more.push_back({"prediction.file", TextField{&models_file, {}}, "",
                  "Motion models from `riskway calibrate fit`, which the keys of `[prediction.TYPE]` override.",
                  "none"});
  more.push_back({"planner.options.NAME", TextField{&models_file, {}}, "",
                  "Any value, for [your own planner](programs.md#options-and-info). Text is not read as an expression.",
                  "none"});
  for (const Importer& importer : importers)
    imports += key_table(fmt::format("`[{}]` (optional)", importer.table), importer.keys());
  Route road;
  LaneEntry lane;
  LaneRulesEntry rules;
  Parameter parameter;
  DistributionLists lists;
  return "# Scenario keys\n\nThis page is the output of `riskway keys`. Any number may be an expression of the "
         "parameters, in quotes, and any key\n"
         "can be given with `--set`. Beside these keys, `extends` names a scenario to build on, and `[expect]` "
         "takes\n[the summary's keys](run-folder.md#summaryjson).\n" +
         key_table("The run, the ego, the sensor, the planner and the prediction",
                   merged(settings_of(scenario, registries_for(scenario).names()), more)) +
         key_table("`[parameters.NAME]`", settings_of(parameter, lists)) +
         key_table("`[road]` (optional)", settings_of(road, rules)) +
         key_table("`[[lane]]`", settings_of(lane, rules)) + table_of<PavementEntry>("`[[pavement]]`") +
         table_of<StopLineEntry>("`[[stop_line]]`") + table_of<SignalPhase>("A signal's `phases`") +
         table_of<Crosswalk>("`[[crosswalk]]`") + table_of<Flow>("`[[flow]]`") +
         table_of<ObstacleEntry>("`[[obstacle]]`") + table_of<MapEntry>("`[map]` (optional)") +
         table_of<ActorEntry>("`[[actor]]`") + table_of<OccupancySource>("`[actor.occupancy]` (optional)") +
         table_of<Crowd>("`[[crowd]]`") + table_of<RecordingSource>("`[recording]` (optional)") + imports +
         table_of<Region>("`[[region]]`") + table_of<Event>("`[[event]]`") + action_tables() + model_table() +
         traffic_table();
}

}  // namespace riskway
