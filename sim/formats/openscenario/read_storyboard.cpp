#include <fmt/format.h>

#include <utility>

#include "sim/formats/openscenario/reader.hpp"

namespace riskway::openscenario {
namespace {

using storyboard::ElementKind;
using storyboard::InitAction;
using storyboard::StoryboardElement;

/// The element's name, after those of `outer` of its parents.
std::string qualified_name(const std::vector<StoryboardElement>& elements, int index, int outer) {
  std::string name = elements[index].name;
  for (int parent = elements[index].parent; parent > 0 && outer-- > 0; parent = elements[parent].parent)
    name.insert(0, elements[parent].name + "::");
  return name;
}

/// Adds an element and all below it, so far without triggers and actions, which may name later elements.
void add_elements(const Node& node, ElementKind kind, int parent, Reader& reader, std::vector<Node>& nodes) {
  constexpr std::size_t most = 20'000;
  constexpr std::array<std::string_view, 7> names{"Storyboard", "Story", "Act",   "ManeuverGroup",
                                                  "Maneuver",   "Event", "Action"};
  // Beside its children.
  static const std::array<std::set<std::string_view>, 6> parts{{{"Init", "StopTrigger"},
                                                                {"ParameterDeclarations"},
                                                                {"StartTrigger", "StopTrigger"},
                                                                {"Actors"},
                                                                {"ParameterDeclarations"},
                                                                {"StartTrigger"}}};
  std::vector<StoryboardElement>& elements = reader.storyboard.elements;
  if (elements.size() == most)
    throw node.error(fmt::format("the storyboard has more elements than the limit of {}", most));
  const int index = static_cast<int>(elements.size());
  elements.push_back({kind, node.gives("name") ? node.text("name") : "", parent});
  nodes.push_back(node);
  if (parent >= 0) elements[parent].children.push_back(index);
  if (kind == ElementKind::action) return;
  const auto level = static_cast<std::size_t>(kind);
  for (const Node& child : node.children()) {
    if (parts.at(level).contains(child.name())) continue;
    add_elements(reader.catalogs.entry(child, {names.at(level + 1)}), static_cast<ElementKind>(level + 1), index,
                 reader, nodes);
  }
  if (kind == ElementKind::event && elements[index].children.empty()) throw node.error("<Action> is missing");
}

void read_element(const Node& node, StoryboardElement& element, Reader& reader) {
  if (node.has("StartTrigger")) element.start = read_trigger(node["StartTrigger"], reader);
  if (node.has("StopTrigger")) element.stop = read_trigger(node["StopTrigger"], reader);
  element.most_executions = std::llround(node.number_or("maximumExecutionCount", 1, {1, any_number.high}));
  if (element.kind == ElementKind::maneuver_group) {
    node["Actors"].allow({"EntityRef"});
    element.actors = reader.entities_in(node["Actors"]);
    element.takes_triggering_entities = node["Actors"].flag("selectTriggeringEntities");
  } else if (element.kind == ElementKind::event) {
    using enum storyboard::Priority;
    element.priority = std::array{overriding, overriding, skipping, parallel}.at(
        node.index_in("priority", {"override", "overwrite", "skip", "parallel"}));
  } else if (element.kind == ElementKind::action) {
    if (reader.is_carla && node.children().empty()) return;  // a placeholder
    element.action = read_action(node.choice(), reader);
    const StoryboardElement& group = reader.storyboard.group_of(element);
    if (!element.action.is_global() && group.actors.empty() && !group.takes_triggering_entities)
      throw node.error("it needs an entity, but the <Actors> of its maneuver group name none");
  }
}

/// The log knows events by their names, so those that share one get their parents' too, or else a number.
void name_events_apart(std::vector<StoryboardElement>& elements) {
  constexpr int parents = 4;
  std::map<std::string, int> counts;
  std::vector<int> events;
  for (int k = 0; k < std::ssize(elements); ++k) {
    if (elements[k].kind != ElementKind::event) continue;
    events.push_back(k);
    for (int outer = 0; outer <= parents; ++outer) ++counts[qualified_name(elements, k, outer)];
  }
  for (const int event : events) {
    int outer = 0;
    while (outer <= parents && counts[qualified_name(elements, event, outer)] > 1) ++outer;
    elements[event].name =
        outer <= parents ? qualified_name(elements, event, outer) : fmt::format("{} #{}", elements[event].name, event);
  }
}

/// An entity that the action needs to have been placed, or given its speed.
int anchor_in(const storyboard::Action& action) {
  return std::visit(storyboard::Overloaded{
                        [](const storyboard::TeleportAction& teleport) { return teleport.position.anchor; },
                        [](const storyboard::TrajectoryAction& follow) { return follow.trajectory->anchor; },
                        [](const storyboard::SpeedAction& speed) { return speed.target.entity; },
                        [](const storyboard::DistanceAction& distance) { return distance.entity; },
                        [](const storyboard::EntityAction& add) { return add.position ? add.position->anchor : -1; },
                        [](const auto&) { return -1; }},
                    action.what);
}

/// Init's actions all happen at once. So an entity comes after those that it refers to, and it gets its place and its
/// speed before anything else.
void put_in_order(std::vector<InitAction>& init, std::size_t entities) {
  const auto adds = [](const InitAction& one) {
    const auto* presence = std::get_if<storyboard::EntityAction>(&one.action.what);
    return presence != nullptr && presence->position ? presence->entity : -1;
  };
  for (InitAction& one : init) one.entity = std::max(one.entity, adds(one));
  std::vector<int> depths(entities);
  bool has_changed = true;
  for (std::size_t pass = 0; pass < entities && std::exchange(has_changed, false); ++pass) {
    for (const auto& [entity, action] : init) {
      const int anchor = anchor_in(action);
      if (entity < 0 || anchor < 0 || anchor == entity || depths[entity] > depths[anchor]) continue;
      depths[entity] = depths[anchor] + 1;
      has_changed = true;
    }
  }
  std::ranges::stable_sort(init, {}, [&](const InitAction& one) {
    const bool places = one.action.is<storyboard::TeleportAction, storyboard::EntityAction>();
    const bool is_basic = places || one.action.is<storyboard::SpeedAction, storyboard::TrajectoryAction>();
    return std::tuple(one.entity >= 0, !is_basic, one.entity < 0 ? 0 : depths[one.entity], !places,
                      !one.action.is<storyboard::SpeedAction>());
  });
}

void read_init(const Node& actions, Reader& reader) {
  std::vector<InitAction>& init = reader.storyboard.init;
  for (const Node& node : actions.children()) {
    if (node.name() != "Private") {
      init.push_back({-1, read_action(node, reader)});
      if (!init.back().action.is_global()) throw node.error("a private action belongs in <Private>");
      continue;
    }
    for (const int entity : named(reader.entities, "entity", node, "entityRef")) {
      for (const Node& action : node.children()) {
        init.push_back({entity, read_action(action, reader)});
        // CARLA leaves the ego's line to its driver.
        if (reader.is_carla && entity == reader.storyboard.ego &&
            init.back().action.is<storyboard::LaneOffsetAction>()) {
          init.pop_back();
          reader.passed_over.emplace("the ego's LaneOffsetAction");
        }
      }
    }
  }
  put_in_order(init, reader.storyboard.entities.size());
}

}  // namespace

int element_named_by(const Node& condition, const Reader& reader) {
  const std::vector<StoryboardElement>& elements = reader.storyboard.elements;
  const auto kind =
      static_cast<ElementKind>(1 + condition.index_in("storyboardElementType", {"story", "act", "maneuverGroup",
                                                                                "maneuver", "event", "action"}));
  const std::string name = condition.text("storyboardElementRef");
  const int outer = static_cast<int>(std::ranges::count(name, ':') / 2);
  std::vector<std::string> names;
  std::vector<int> found;
  for (int k = 0; k < std::ssize(elements); ++k) {
    if (elements[k].kind != kind) continue;
    if (elements[k].name == name || names.emplace_back(qualified_name(elements, k, outer)) == name) found.push_back(k);
  }
  if (found.empty()) throw condition.error(unknown_name(condition.text("storyboardElementType"), name, names));
  // Where several have the name, as when a catalog's maneuver is used twice, it means the nearest.
  for (int within = reader.element; within >= 0; within = elements[within].parent) {
    std::vector<int> near = found;
    std::erase_if(near, [&](int index) {
      while (index > within) index = elements[index].parent;
      return index != within;
    });
    if (near.size() == 1) return near.front();
  }
  throw condition.error(fmt::format("{} elements have the name {}; put its parent's before it, as in {}", found.size(),
                                    quoted_input(name),
                                    quoted_input(qualified_name(elements, found.front(), outer + 1))));
}

void read_storyboard(const Node& node, Reader& reader) {
  read_init(node["Init"]["Actions"], reader);
  std::vector<Node> nodes;
  add_elements(node, ElementKind::storyboard, -1, reader, nodes);
  for (reader.element = 0; reader.element < std::ssize(nodes); ++reader.element)
    read_element(nodes[reader.element], reader.storyboard.elements[reader.element], reader);
  name_events_apart(reader.storyboard.elements);
}

}  // namespace riskway::openscenario
