#include "sim/scenario/key_reference.hpp"

#include <fmt/format.h>

#include "sim/scenario/settings.hpp"

namespace riskway {
namespace {

struct FieldText {
  std::string value;
  std::string range;
};

FieldText describe(const NumberField& field) {
  return {fmt::format("{}", file_value(field)), fmt::format("{:g} to {:g}", field.lowest, field.highest)};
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
FieldText describe(const std::vector<Eigen::Vector2d>* /*points*/) { return {"", "`[[x, y], ...]`"}; }

FieldText describe_setting(const Setting& setting) {
  FieldText text = std::visit([](const auto& field) { return describe(field); }, setting.field);
  if (!setting.when_absent.empty()) text.value = setting.when_absent;
  return text;
}

std::string key_table(std::string_view title, const std::vector<Setting>& settings) {
  std::string table =
      fmt::format("\n## {}\n\n| key | default | range | unit | meaning |\n|---|---|---|---|---|\n", title);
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
      "|---|---|---|---|---|---|---|---|---|\n",
      fmt::join(actor_type_names, " | "));
  const std::vector<Setting> rows = settings_of(models.front());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    table += fmt::format("| `{}` ", rows[row].key);
    for (MotionModel& model : models) table += fmt::format("| {} ", describe_setting(settings_of(model)[row]).value);
    table += fmt::format("| {} | {} | {} |\n", describe_setting(rows[row]).range, rows[row].unit, rows[row].meaning);
  }
  return table;
}

}  // namespace

std::string key_reference() {
  Scenario scenario;
  Road road;
  ActorEntry actor;
  OccupancySource occupancy;
  RecordingSource recording;
  return "# Scenario keys\n\nThis page is the output of `riskway keys`. Every key can also be given with `--set`.\n" +
         key_table("The run, the ego, the planner and the prediction", settings_of(scenario)) +
         key_table("`[road]` (optional)", settings_of(road)) + key_table("`[[actor]]`", settings_of(actor)) +
         key_table("`[actor.occupancy]` (optional)", settings_of(occupancy)) +
         key_table("`[recording]` (optional)", settings_of(recording)) + model_table();
}

}  // namespace riskway
