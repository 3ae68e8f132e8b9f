#include "sim/formats/openscenario/import.hpp"

#include <fmt/format.h>

#include "planner/map/make_map.hpp"
#include "sim/formats/openscenario/read_file.hpp"
#include "sim/formats/toml/document.hpp"
#include "sim/storyboard/ego_mission.hpp"
#include "sim/storyboard/player.hpp"

namespace riskway {
namespace {

using openscenario::Assignments;
using openscenario::LogicalScenario;

Assignments fixed_in(const NamedTable& table) {
  Assignments fixed;
  const std::optional<NamedTable> given = table.subtable("parameters");
  if (!given) return fixed;
  for (const auto& [name, node] : given->table) {
    std::string value = node.value_or(std::string());
    if (node.is_boolean()) value = fmt::format("{}", node.value_or(false));
    if (node.is_number()) value = fmt::format("{}", node.value_or(0.0));
    if (!node.is_string() && value.empty())
      throw error_at(node, name.str(), fmt::format("must be a number, a text, true or false, not {}", kind_of(node)));
    fixed[std::string(name.str())] = {value, origin_of(node)};
  }
  return fixed;
}

Assignments chosen_case(const NamedTable& table, const OpenScenarioSource& source, const LogicalScenario& logical) {
  if (table.has("quantiles")) {
    const std::size_t count = logical.distributions().size();
    if (table.has("case")) throw table.error("case", "give either this or quantiles");
    if (source.quantiles.size() != count ||
        !std::ranges::all_of(source.quantiles, [](double share) { return Range{0, 1}.holds(share); }))
      throw table.error("quantiles", fmt::format("must be {} numbers from 0 to 1, one for each distribution", count));
    return logical.case_at(source.quantiles);
  }
  if (source.case_number < 0 && logical.cases() > 1) {
    throw InputError(
        fmt::format("{}: this variation file has {} cases; run them with riskway sweep, or one of them with --set "
                    "openscenario.case=0",
                    table.file("file").string(), logical.cases()));
  }
  if (source.case_number >= logical.cases() && !logical.is_stochastic())
    throw table.error("case", logical.is_variation()
                                  ? fmt::format("the file has the cases 0 to {}", logical.cases() - 1)
                                  : "this is no variation file");
  return logical.case_at(std::max<std::int64_t>(0, source.case_number));
}

/// A parameter of the TOML file sets the one of its name, and the summary shows all that are set.
openscenario::Node root_with(Assignments assignments, const LogicalScenario& logical, Scenario& scenario) {
  std::vector<Parameter>& parameters = scenario.parameters;
  for (const Parameter& parameter : parameters) {
    if (!logical.declares(parameter.name)) continue;
    const auto [other, is_new] =
        assignments.insert({parameter.name, {fmt::format("{}", parameter.value), "[parameters]"}});
    if (!is_new) {
      throw InputError(fmt::format("{}: {} gets a value here and in [parameters]; keep one of the two",
                                   other->second.origin, quoted_input(parameter.name)));
    }
  }
  openscenario::Node root = logical.root(assignments);
  for (const auto& [name, assignment] : assignments) {
    const std::optional<double> value = openscenario::number_in(root.scope->at(name));
    if (value && std::ranges::count(parameters, name, &Parameter::name) == 0)
      parameters.push_back({name, *value, Spread::none, {}});
  }
  return root;
}

void refuse_keys_of_storyboard(const NamedTable& root, const storyboard::Storyboard& board) {
  for (const char* key :
       {"road", "goal", "ego.position", "ego.heading_deg", "ego.speed", "ego.cruise_speed", "ego.lane"}) {
    if (root.has(key) && (key != std::string_view("ego.cruise_speed") || !board.leaves_speed_to_driver))
      throw root.error(key, "the OpenSCENARIO file gives this; change it there, or by one of its parameters");
  }
  if (root.has("ego.vehicle.drive"))
    throw root.error("ego.vehicle.drive", "OpenSCENARIO's vehicles are steered; remove this key");
}

/// A road goes on behind an ego that stands at its very start.
void pave_behind(const storyboard::Entity& ego, Task& task) {
  constexpr double way = 12;  // m behind its tail
  const Footprint body = ego.footprint();
  const double tail = -body.shape.half_length;
  const std::optional<LaneSpot> spot = task.map->along(ego.pose, 1);
  if (!task.map->area || !spot || spot->station > body.shape.length() ||
      task.map->area->contains(body.pose.to_world({tail - 0.1, 0})))
    return;
  const Lane& lane = task.map->lanes[spot->lane];
  MapParts parts = static_cast<const MapParts&>(*task.map);
  std::vector<Polygon> pieces = parts.area->polygons();
  const std::array apron =
      corners({lane.centerline.pose_at(tail - way / 2), Shape::box(way - 2 * tail + 1, lane.width)});
  pieces.emplace_back(apron.begin(), apron.end());
  parts.area = std::make_shared<const Area>(std::move(pieces), widest_crack);
  task.map = make_map(std::move(parts));
}

double limit_under(const Pose& pose, const Map& map) {
  const std::optional<LaneSpot> spot = map.along(pose, 3);
  return spot && std::isfinite(map.lanes[spot->lane].speed_limit) ? map.lanes[spot->lane].speed_limit : town_speed;
}

/// Does the actions of Init, which gives everyone's start and the ego's first task.
void take_start(storyboard::Storyboard& board, const std::string& origin, bool has_cruise_speed, Scenario& scenario) {
  const storyboard::Player player(board);
  storyboard::Entity ego = player.wanted_ego().value_or(player.entities()[board.ego]);
  const std::string name = quoted_input(ego.definition->name);
  if (!ego.is_present) throw InputError(fmt::format("{}: the ego, {}, gets no position here", origin, name));
  Task& task = scenario.task;
  if (!board.is_ego_scripted && ego.speed > task.vehicle.max_speed) {
    throw InputError(fmt::format("{}: the ego, {}, starts at {:g} m/s, but its highest speed is {:g} m/s", origin, name,
                                 ego.speed, task.vehicle.max_speed));
  }
  scenario.ego = {ego.footprint().pose, ego.speed};
  for (const storyboard::Entity& entity : player.entities()) {
    const storyboard::EntityDefinition& definition = *entity.definition;
    if (&definition == ego.definition) continue;
    scenario.actors.push_back({.id = definition.name,
                               .type = definition.type,
                               .shape = definition.shape,
                               .motion = ConstantVelocity{entity.footprint().pose, entity.speed},
                               .present = entity.is_present,
                               .is_scripted = true});
  }
  pave_behind(ego, task);
  if (board.leaves_speed_to_driver) {
    board.driver_speed = has_cruise_speed ? task.cruise_speed : limit_under(ego.pose, *task.map);
    ego.set_speed(board.driver_speed);
  }
  // The world keeps the map as it is, also where a planner is to do without it.
  Mission mission = mission_of(ego, ego.speed, player.scene(), 0, *task.map).mission;
  mission.is_reverse = false;
  mission.keeps_limits = board.leaves_speed_to_driver;
  task = task_with(mission, task);
  if (!task.map->area) task.route.reset();
}

}  // namespace

LogicalScenario logical_scenario_in(const NamedTable& table) { return {table.file("file"), fixed_in(table)}; }

FinishImport import_openscenario(const NamedTable& table, Scenario& scenario) {
  constexpr double usual_duration = 600;  // s
  OpenScenarioSource source;
  table.read(settings_of(source), std::array<std::string, 1>{"openscenario.parameters"});
  const LogicalScenario logical = logical_scenario_in(table);
  const openscenario::Node file = root_with(chosen_case(table, source, logical), logical, scenario);
  source.files = {logical.scenario_file().string()};
  scenario.name = table.file("file").stem().string();
  scenario.duration = usual_duration;
  const auto board = std::make_shared<storyboard::Storyboard>(openscenario::read_file(file, source, scenario));
  source.storyboard = board;
  scenario.openscenario = std::move(source);
  return [board, init = file["Storyboard"]["Init"].element.origin()](const NamedTable& root, Scenario& read) {
    refuse_keys_of_storyboard(root, *board);
    board->entities[board->ego].shape = read.task.vehicle.footprint();
    take_start(*board, init, root.has("ego.cruise_speed"), read);
  };
}

std::vector<Setting> openscenario_keys() {
  static OpenScenarioSource defaults;
  return settings_of(defaults);
}

}  // namespace riskway
