#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "sim/evaluation/summary.hpp"
#include "sim/prediction/occupancy_manoeuvre.hpp"
#include "sim/scenario/scenario.hpp"
#include "sim/scenario/settings.hpp"
#include "sim/scenario/toml/document.hpp"
#include "sim/scenario/toml/table_reader.hpp"

namespace riskway {
namespace {

std::optional<NamedTable> optional_table(const NamedTable& root, const std::string& name) {
  const toml::node* node = root.table.get(name);
  if (node == nullptr) return std::nullopt;
  if (!node->is_table()) throw root.error(name, fmt::format("must be a table, [{}], not {}", name, kind_of(*node)));
  return NamedTable{*node->as_table(), name};
}

/// Before anything else, as a newer file's keys would otherwise be blamed.
void check_format(const NamedTable& root) {
  if (!root.has("format")) throw root.error("format", fmt::format("start the file with: format = {}", scenario_format));
  const double format = finite_number(*root.table.get("format"), "format");
  if (format > scenario_format) {
    throw root.error("format",
                     fmt::format("this version of riskway reads formats up to {}, not {}", scenario_format, format));
  }
}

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

/// Where each id was first given.
using IdOrigins = std::map<std::string, std::string>;

Actor read_actor(const NamedTable& table, IdOrigins& origins) {
  ActorEntry entry;
  table.read(settings_of(entry), std::array<std::string, 1>{"actor.occupancy"});
  if (entry.id == ego_id) throw table.error("id", "'ego' is the ego's id; choose another");
  const auto [first, is_new] = origins.emplace(entry.id, origin_of(*table.table.get("id")));
  if (!is_new) {
    throw table.error("id", fmt::format("duplicate id {}, first used at {}; give each actor its own",
                                        quoted_input(entry.id), first->second));
  }
  const auto type = static_cast<ActorType>(std::ranges::find(actor_type_names, entry.type) - actor_type_names.begin());
  const auto given = [](double size) { return size > 0 ? std::optional(size) : std::nullopt; };
  return {entry.id, type, actor_shape(type, given(entry.length), given(entry.width)), entry.motion};
}

OccupancySource read_occupancy_source(const toml::node& node, const std::filesystem::path& folder, Scenario& scenario) {
  if (!node.is_table()) throw error_at(node, "actor.occupancy", R"(write it as occupancy = { file = "NAME" })");
  const NamedTable table{*node.as_table(), "actor.occupancy"};
  OccupancySource source;
  table.read(settings_of(source));
  OccupancyLayout layout;
  layout.may_assume = false;
  if (table.has("cell")) layout.cell = source.cell;
  if (table.has("origin")) layout.origin = source.origin;
  if (table.has("time_step")) layout.time_step = source.time_step;
  try {
    source.slices = std::make_shared<const Occupancy>(read_occupancy(folder / source.file, layout));
    check_covers(*source.slices, scenario.planner.horizon);
  } catch (const InputError& error) {
    throw table.error("file", error.what());
  } catch (const std::invalid_argument& error) {
    throw table.error("file", fmt::format("{} (planner.horizon)", error.what()));
  }
  std::ranges::copy(source.slices->warnings, std::back_inserter(scenario.warnings));
  return source;
}

void read_actors(const NamedTable& root, const std::filesystem::path& folder, Scenario& scenario, IdOrigins& origins) {
  const toml::node* node = root.table.get("actor");
  if (node == nullptr || (node->is_array() && node->as_array()->empty())) return;
  if (!node->is_array_of_tables()) throw root.error("actor", "write each actor as a table headed [[actor]]");
  for (const toml::node& element : *node->as_array()) {
    scenario.actors.push_back(read_actor({*element.as_table(), "actor"}, origins));
    if (const toml::node* occupancy = element.as_table()->get("occupancy")) {
      scenario.actors.back().occupancy = read_occupancy_source(*occupancy, folder, scenario);
    }
  }
}

void add_recording(const NamedTable& table, const std::filesystem::path& folder, Scenario& scenario,
                   const IdOrigins& origins) {
  RecordingSource& source = scenario.recording.emplace();
  table.read(settings_of(source));
  Recording recording;
  try {
    recording = read_recording(folder / source.file, source, scenario.duration);
  } catch (const InputError& error) {
    throw table.error("file", error.what());
  }
  if (source.start > recording.last_time || source.start + scenario.duration < recording.first_time) {
    throw table.error("start", fmt::format("the run would miss the recording, which goes from {:g} s to {:g} s",
                                           recording.first_time, recording.last_time));
  }
  for (Actor& actor : recording.actors) {
    if (const auto taken = origins.find(actor.id); taken != origins.end()) {
      throw InputError(
          fmt::format("{}: actor.id: duplicate id '{}', which a recorded person has", taken->second, actor.id));
    }
    scenario.actors.push_back(std::move(actor));
  }
}

Expectation read_bounds(const toml::table& table, const std::string& name, Expectation expectation) {
  constexpr double any = std::numeric_limits<double>::max();
  double above = 0;
  double below = 0;
  const NamedTable bounds{table, name};
  bounds.read({{"above", NumberField{&above, -any, any}, "", ""}, {"below", NumberField{&below, -any, any}, "", ""}});
  if (table.empty()) throw error_at(table, name, "give a bound, as in { above = 0.3 } or { below = 12 }");
  if (bounds.has("above")) expectation.above = above;
  if (bounds.has("below")) expectation.below = below;
  if (table.size() == 2 && above >= below)
    throw error_at(table, name, "no number is both above and below these bounds");
  return expectation;
}

Expectation read_expectation(const toml::node& node, const Metric& example) {
  const std::string name = "expect." + example.key;
  Expectation expectation{.key = example.key, .equals = {}, .above = {}, .below = {}};
  if (example.key == "outcome") {
    expectation.equals = one_of(node, name, std::vector<std::string>(outcome_names.begin(), outcome_names.end()));
  } else if (std::holds_alternative<std::string>(example.value)) {
    if (!node.is_string()) throw error_at(node, name, fmt::format("must be text in quotes, not {}", kind_of(node)));
    expectation.equals = node.as_string()->get();
  } else if (node.is_table()) {
    return read_bounds(*node.as_table(), name, expectation);
  } else {
    expectation.equals = finite_number(node, name);
  }
  return expectation;
}

std::vector<Expectation> read_expectations(const std::optional<NamedTable>& table) {
  std::vector<Expectation> expectations;
  if (!table || !table->has("outcome"))
    expectations.push_back({"outcome", std::string(name_of(Outcome::goal)), {}, {}});
  if (!table) return expectations;
  if (table->has("passed")) throw table->error("passed", "this is the result of the expectations, so it cannot be one");
  const std::vector<Metric> examples = metrics_of({});
  std::vector<std::string> keys;
  keys.reserve(examples.size());
  for (const Metric& example : examples) keys.push_back("expect." + example.key);
  table->read({}, keys);
  for (const Metric& example : examples) {
    if (const toml::node* node = table->table.at_path(example.key).node()) {
      expectations.push_back(read_expectation(*node, example));
    }
  }
  return expectations;
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& file, std::span<const std::string> overrides) {
  const toml::table document = load_document(file, overrides);
  const NamedTable root{document, ""};
  check_format(root);

  Scenario scenario;
  scenario.name = file.stem().string();
  root.read(settings_with_models(scenario), std::array<std::string, 4>{"road", "actor", "recording", "expect"});
  settle_vehicle(root, scenario);
  check_settings_agree(root, scenario);
  if (const auto road = optional_table(root, "road")) road->read(settings_of(scenario.task.road.emplace()));
  IdOrigins origins;
  read_actors(root, file.parent_path(), scenario, origins);
  if (const auto table = optional_table(root, "recording"))
    add_recording(*table, file.parent_path(), scenario, origins);
  scenario.expectations = read_expectations(optional_table(root, "expect"));
  return scenario;
}

}  // namespace riskway
