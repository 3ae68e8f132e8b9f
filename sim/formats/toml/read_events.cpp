#include <fmt/format.h>

#include "sim/formats/toml/sections.hpp"
#include "sim/storyboard/storyboard.hpp"

namespace riskway {
namespace {

Region read_region(const NamedTable& table) {
  Region region;
  table.read(settings_of(region));
  const bool is_circle = table.has("position") && table.has("radius") && !table.has("corners");
  const bool is_polygon = table.has("corners") && !table.has("position") && !table.has("radius");
  if (!is_circle && !is_polygon) throw table.error("corners", "give either corners, or a position and a radius");
  return region;
}

Action read_action(const NamedTable& table, const Lanes& lanes) {
  Action action;
  table.read({settings_of(action).front()}, NamedTable::Others::ignored);  // the kind decides the other keys
  table.read(settings_of(action));
  if (action.actor == ego_id) throw table.error("actor", "the planner drives the ego; name another actor");
  table.check_reference("actor", "actor", table.scope.actors);
  table.check_reference("signal", "signal", table.scope.signals);
  check_lane_id(table, "lane", lanes);
  if (action.kind == ActionKind::switch_behaviour) {
    if (action.behaviour == BehaviourKind::replay)
      throw table.error("behaviour", "a replay can only run from the start");
    check_behaviour_keys(table, action.behaviour, lanes);
  }
  return action;
}

}  // namespace

void read_regions(const NamedTable& root, Scenario& scenario) {
  IdOrigins origins;
  for (const NamedTable& table : root.subtables("region"))
    table.claim_id(scenario.regions.emplace_back(read_region(table)).id, origins);
}

void read_events(const NamedTable& root, Scenario& scenario) {
  ExpressionScope scope = root.scope;
  scope.is_running = true;
  scope.actors.emplace_back(ego_id);
  for (const Actor& actor : scenario.actors) scope.actors.push_back(actor.id);
  for (std::size_t k = 0; k < scenario.signals.size(); ++k) {
    if (!scenario.signals[k].phases.empty()) scope.signals.push_back(scenario.task.map->stop_lines[k].id);
  }
  for (const Region& region : scenario.regions) scope.regions.push_back(region.id);

  const std::vector<NamedTable> tables = NamedTable{root.table, "", scope}.subtables("event");
  IdOrigins origins;
  if (scenario.openscenario) {
    for (const storyboard::StoryboardElement& element : scenario.openscenario->storyboard->elements) {
      if (element.kind == storyboard::ElementKind::event)
        origins[scope.events.emplace_back(element.name)] = "the imported file";
    }
  }
  for (const NamedTable& table : tables) {
    Event& event = scenario.events.emplace_back();
    event.id = fmt::format("event-{}", scenario.events.size());
    table.read({settings_of(event).front()}, NamedTable::Others::ignored);  // a condition may name a later event
    table.claim_id(scope.events.emplace_back(event.id), origins);
  }
  for (std::size_t k = 0; k < tables.size(); ++k) {
    Event& event = scenario.events[k];
    tables[k].read(settings_of(event), std::array<std::string, 1>{"event.action"});
    for (const NamedTable& table : tables[k].subtables("action"))
      event.actions.push_back(read_action(table, scenario.task.map->lanes));
  }
}

}  // namespace riskway
