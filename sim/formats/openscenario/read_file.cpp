#include "sim/formats/openscenario/read_file.hpp"

#include <fmt/format.h>

#include "sim/formats/opendrive/import.hpp"
#include "sim/formats/opendrive/read_network.hpp"
#include "sim/formats/openscenario/reader.hpp"
#include "sim/formats/road_map/road_map.hpp"

namespace riskway::openscenario {
namespace {

void read_roads(const Node& root, Reader& reader, OpenScenarioSource& source, Scenario& scenario) {
  opendrive::Network network;
  for (const Node& logic : root.all("RoadNetwork", "LogicFile")) {
    if (logic.text("filepath").empty() || !network.roads.empty()) continue;
    std::filesystem::path file = logic.path("filepath");
    // CARLA names its towns without the ending.
    if (std::error_code ignored; !file.has_extension() && !is_regular_file(file, ignored)) file += ".xodr";
    try {
      network = opendrive::read_network(file);
      // A storyboard's entities know no right of way, so only what the map states binds the ego.
      take_map(network, file, false, scenario);
      reader.storyboard.stop_lines = scenario.lights;
    } catch (const InputError& error) {
      throw logic.error(error.what());
    }
    source.files.push_back(file.string());
  }
  for (int k = 0; k < std::ssize(network.roads); ++k) reader.roads[network.roads[k].id] = k;
  reader.storyboard.roads = std::make_shared<const opendrive::RoadGraph>(std::move(network));
}

/// Those of the road's controller of that name. On a road without controllers, all lights are one group.
std::vector<std::string> lights_of(const Node& controller, const Reader& reader) {
  const auto& groups = reader.storyboard.roads->network().controllers;
  if (!groups.empty()) return named(groups, "controller of the road", controller, "name");
  std::vector<std::string> lights;
  for (const auto& [light, line] : reader.storyboard.stop_lines) lights.push_back(light);
  return lights;
}

void read_signal_controllers(const Node& network, Reader& reader) {
  std::map<std::string, double> delays;
  for (const Node& node : network.all("TrafficSignals", "TrafficSignalController")) {
    storyboard::SignalController controller{node.text("name"), node.number_or("delay", 0), {}};
    if (node.gives("reference")) controller.delay += named(delays, "earlier signal controller", node, "reference");
    delays[controller.name] = controller.delay;
    double cycle = 0;
    for (const Node& phase : node.all("Phase")) {
      phase.allow({"TrafficSignalState", "TrafficSignalGroupState"});
      controller.phases.push_back({phase.text("name"), phase.number("duration", not_negative), {}});
      cycle += controller.phases.back().duration;
      for (const Node& state : phase.children()) {
        const bool is_for_group = state.name() == "TrafficSignalGroupState";
        for (const std::string& signal :
             is_for_group ? lights_of(node, reader) : std::vector{reader.signal(state, "trafficSignalId")})
          controller.phases.back().states.push_back(read_signal_state(state, signal, reader));
      }
    }
    if (cycle <= 0) throw node.error("it needs a <Phase> with a duration");
    reader.storyboard.controllers.push_back(std::move(controller));
  }
}

int ego_among(const Node& entities, const Reader& reader, const OpenScenarioSource& source) {
  const std::string& wanted = source.ego;
  std::vector<std::string> names;
  names.reserve(reader.storyboard.entities.size());
  for (const storyboard::EntityDefinition& entity : reader.storyboard.entities) names.push_back(entity.name);
  auto ego = std::ranges::find(names, wanted);
  if (ego == names.end() && !wanted.empty())
    throw entities.error("openscenario.ego names an " + unknown_name("entity", wanted, names));
  if (wanted.empty()) ego = std::ranges::find(names, ego_id);
  if (ego == names.end()) ego = std::ranges::find(names, ego_id, lower_case);
  if (ego == names.end()) ego = std::ranges::find(names, "hero");  // CARLA's
  if (ego == names.end()) {
    std::vector<std::string> vehicles;
    for (const storyboard::EntityDefinition& entity : reader.storyboard.entities) {
      if (entity.type != ActorType::pedestrian && entity.type != ActorType::object) vehicles.push_back(entity.name);
    }
    if (vehicles.empty()) vehicles = names;
    // A scripted run plays the same whoever is the ego.
    if (vehicles.size() > 1 && !source.scripted) {
      throw entities.error(
          fmt::format("no entity is called Ego, so the vehicle under test may be {} or {}{}; name it with --set "
                      "openscenario.ego=NAME",
                      quoted_input(vehicles[0]), quoted_input(vehicles[1]), vehicles.size() > 2 ? ", or another" : ""));
    }
    ego = std::ranges::find(names, vehicles.front());
  }
  if (*ego != ego_id && std::ranges::count(names, ego_id) > 0)
    throw entities.error("'ego' is the ego's id in logs, so no other entity may have that name");
  return static_cast<int>(ego - names.begin());
}

/// Calls `visit(entity, action)` for each action, with each entity that it may be done to.
template <class Visit>
void for_each_action(const storyboard::Storyboard& board, const Visit& visit) {
  for (const auto& [entity, action] : board.init) visit(entity, action);
  for (const storyboard::StoryboardElement& element : board.elements) {
    if (element.kind != storyboard::ElementKind::action) continue;
    for (const int actor : board.group_of(element).actors) visit(actor, element.action);
  }
}

/// Finds out whether the ego waits for a hand-over, and says what will not happen as the file has it.
void complete_controllers(const Node& entities, Reader& reader, std::vector<std::string>& warnings) {
  storyboard::Storyboard& board = reader.storyboard;
  std::set<std::string> ignored;
  bool has_speed = false;
  const auto is_planned = [&](int entity) { return entity == board.ego && !board.is_ego_scripted; };
  for (const Node& object : entities.all("ScenarioObject")) {
    if (object.has("ObjectController") && !is_planned(reader.entity(object, "name")))
      ignored.insert(quoted_input(object.text("name")));
  }
  for_each_action(board, [&](int entity, const storyboard::Action& action) {
    const auto* controller = std::get_if<storyboard::ControllerAction>(&action.what);
    if (is_planned(entity) && controller != nullptr &&
        (controller->longitudinal == true || controller->lateral == true))
      board.waits_for_hand_over = true;
    has_speed = has_speed || (entity == board.ego && action.sets_speed());
    if (is_planned(entity) && action.is_feedback())
      warnings.push_back(action.origin + ": this has no effect while the planner drives the ego");
    const auto* profile = std::get_if<storyboard::SpeedProfileAction>(&action.what);
    if (is_planned(entity) && profile != nullptr && profile->entries.size() > 1)
      warnings.push_back(action.origin + ": the planner takes only the last of these speeds");
  });
  board.leaves_speed_to_driver = !has_speed && !board.is_ego_scripted;
  if (!ignored.empty())
    warnings.push_back(
        fmt::format("controllers are ignored, so the storyboard alone drives {}", fmt::join(ignored, ", ")));
}

/// Of entities that never get a place, and of signals that are set but hold nobody. Returns whether any light is set.
bool warn_of_idle_parts(const storyboard::Storyboard& board, std::vector<std::string>& warnings) {
  std::set<int> placed;
  for_each_action(board, [&](int entity, const storyboard::Action& action) {
    if (action.is<storyboard::TeleportAction, storyboard::TrajectoryAction>()) placed.insert(entity);
  });
  std::set<std::string> signals;
  bool sets_light = false;
  const auto take_signal = [&](const storyboard::SignalAction& set) {
    if (!board.stop_lines.contains(set.signal)) signals.insert(quoted_input(set.signal));
    sets_light = sets_light || board.stop_lines.contains(set.signal);
  };
  const storyboard::Overloaded take{take_signal,
                                    [&](const storyboard::EntityAction& add) {
                                      if (add.position) placed.insert(add.entity);
                                    },
                                    [](const auto&) {}};
  for (const storyboard::InitAction& one : board.init) std::visit(take, one.action.what);
  for (const storyboard::StoryboardElement& element : board.elements) std::visit(take, element.action.what);
  for (const storyboard::SignalController& controller : board.controllers) {
    for (const storyboard::SignalPhase& phase : controller.phases) std::ranges::for_each(phase.states, take_signal);
  }
  for (int k = 0; k < std::ssize(board.entities); ++k) {
    if (!placed.contains(k))
      warnings.push_back(quoted_input(board.entities[k].name) + " gets no position, so it never appears");
  }
  if (signals.empty()) return sets_light;
  warnings.push_back(
      fmt::format("the ego does not heed these signals, as they are no lights for vehicles on a lane: {}",
                  fmt::join(signals, ", ")));
  return sets_light;
}

/// CARLA ends a run with its stories, and judges it by criteria of its own.
void end_as_carla_does(Reader& reader, std::vector<std::string>& warnings) {
  storyboard::StoryboardElement& whole = reader.storyboard.elements.front();
  warn_of_left_out("CARLA's criteria are passed over, as the run gets riskway's own verdicts", reader.criteria,
                   warnings);
  if (!reader.is_carla || !whole.stop.empty() || whole.children.empty()) return;
  whole.stop.emplace_back();
  for (const int story : whole.children) whole.stop.back().push_back({storyboard::StateCondition{story}});
}

}  // namespace

storyboard::Storyboard read_file(const Node& root, OpenScenarioSource& source, Scenario& scenario) {
  const Node header = root["FileHeader"];
  Reader reader{Catalogs(root), header.whole_number("revMinor"),
                header.element.optional_attribute("description").starts_with("CARLA:"), source.keeps_to_limits};
  storyboard::Storyboard& board = reader.storyboard;
  root.allow({"FileHeader", "ParameterDeclarations", "VariableDeclarations", "MonitorDeclarations", "CatalogLocations",
              "RoadNetwork", "Entities", "Storyboard"});
  for (const Node& variable : root.all("VariableDeclarations", "VariableDeclaration")) {
    reader.variables[variable.text("name")] = static_cast<int>(board.variables.size());
    board.variables.push_back(value_in(variable.text("value")));
  }
  read_roads(root, reader, source, scenario);
  for (const Node& network : root.all("RoadNetwork")) read_signal_controllers(network, reader);
  read_entities(root["Entities"], reader);
  board.ego = ego_among(root["Entities"], reader, source);
  board.is_ego_scripted = source.scripted;
  source.ego = board.entities[board.ego].name;
  scenario.task.vehicle = reader.vehicles[board.ego];
  read_storyboard(root["Storyboard"], reader);

  complete_controllers(root["Entities"], reader, scenario.warnings);
  if (warn_of_idle_parts(board, scenario.warnings)) {
    // A default cycle beside the storyboard's lights could give green to both ways.
    for (SignalCycle& cycle : scenario.signals) {
      if (!cycle.phases.empty()) cycle = {{{SignalColour::off, 1}}};
    }
  }
  end_as_carla_does(reader, scenario.warnings);
  if (!reader.passed_over.empty())
    scenario.warnings.push_back(
        fmt::format("passed over, as it moves nothing: {}", fmt::join(reader.passed_over, ", ")));
  if (board.elements.front().stop.empty())
    scenario.warnings.emplace_back("the storyboard has no stop trigger, so the run will end in a timeout");
  std::ranges::copy(reader.catalogs.used_files(), std::back_inserter(source.files));
  return std::move(board);
}

}  // namespace riskway::openscenario
