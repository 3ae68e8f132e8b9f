#include "sim/formats/openscenario/read_file.hpp"

#include <fmt/format.h>

#include "sim/formats/opendrive/import.hpp"
#include "sim/formats/opendrive/read_network.hpp"
#include "sim/formats/openscenario/reader.hpp"

namespace riskway::openscenario {
namespace {

void read_roads(const Node& root, Reader& reader, OpenScenarioSource& source, Scenario& scenario) {
  opendrive::Network network;
  for (const Node& logic : root.all("RoadNetwork", "LogicFile")) {
    if (logic.text("filepath").empty() || !network.roads.empty()) continue;
    const std::filesystem::path file =
        (root.element.source->path().parent_path() / logic.text("filepath")).lexically_normal();
    try {
      network = opendrive::read_network(file);
      // A storyboard's entities know no right of way, so only what the map states binds the ego.
      reader.storyboard.stop_lines = take_map(network, file, false, scenario);
    } catch (const InputError& error) {
      throw logic.error(error.what());
    }
    source.files.push_back(file.string());
  }
  for (int k = 0; k < std::ssize(network.roads); ++k) reader.roads[network.roads[k].id] = k;
  reader.storyboard.roads = std::make_shared<const opendrive::RoadGraph>(std::move(network));
}

void read_signal_controllers(const Node& network, Reader& reader) {
  std::map<std::string, double> delays;
  for (const Node& node : network.all("TrafficSignals", "TrafficSignalController")) {
    storyboard::SignalController controller{node.text("name"), node.number_or("delay", 0), {}};
    if (node.gives("reference")) controller.delay += named(delays, "earlier signal controller", node, "reference");
    delays[controller.name] = controller.delay;
    double cycle = 0;
    for (const Node& phase : node.all("Phase")) {
      phase.allow({"TrafficSignalState"});
      controller.phases.push_back({phase.text("name"), phase.number("duration", not_negative), {}});
      cycle += controller.phases.back().duration;
      for (const Node& state : phase.children())
        controller.phases.back().states.push_back(read_signal_state(state, "trafficSignalId", reader));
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
    if (is_planned(entity) && action.is_feedback())
      warnings.push_back(action.origin + ": this has no effect while the planner drives the ego");
    const auto* profile = std::get_if<storyboard::SpeedProfileAction>(&action.what);
    if (is_planned(entity) && profile != nullptr && profile->entries.size() > 1)
      warnings.push_back(action.origin + ": the planner takes only the last of these speeds");
  });
  if (!ignored.empty())
    warnings.push_back(
        fmt::format("controllers are ignored, so the storyboard alone drives {}", fmt::join(ignored, ", ")));
}

/// Of entities that never get a place, and of signals that are set but hold nobody.
void warn_of_idle_parts(const storyboard::Storyboard& board, std::vector<std::string>& warnings) {
  std::set<int> placed;
  for_each_action(board, [&](int entity, const storyboard::Action& action) {
    if (action.is<storyboard::TeleportAction, storyboard::TrajectoryAction>()) placed.insert(entity);
  });
  std::set<std::string> signals;
  const auto take_signal = [&](const storyboard::SignalAction& set) {
    if (!board.stop_lines.contains(set.signal)) signals.insert(quoted_input(set.signal));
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
  if (signals.empty()) return;
  warnings.push_back(
      fmt::format("the ego does not heed these signals, as they are no lights of type 1000001 on a lane: {}",
                  fmt::join(signals, ", ")));
}

}  // namespace

storyboard::Storyboard read_file(const Node& root, OpenScenarioSource& source, Scenario& scenario) {
  Reader reader{Catalogs(root)};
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
  warn_of_idle_parts(board, scenario.warnings);
  if (!reader.passed_over.empty())
    scenario.warnings.push_back(
        fmt::format("passed over, as it moves nothing: {}", fmt::join(reader.passed_over, ", ")));
  if (board.elements.front().stop.empty())
    scenario.warnings.emplace_back("the storyboard has no stop trigger, so the run will end in a timeout");
  std::ranges::copy(reader.catalogs.used_files(), std::back_inserter(source.files));
  return std::move(board);
}

}  // namespace riskway::openscenario
