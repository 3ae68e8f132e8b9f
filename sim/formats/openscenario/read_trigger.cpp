#include "sim/formats/openscenario/reader.hpp"

namespace riskway::openscenario {
namespace {

using storyboard::DistanceKind;
using storyboard::EntityCondition;
using storyboard::Quantity;
using storyboard::Rule;

storyboard::DistanceMeasure measure_of(const Node& node) {
  storyboard::DistanceMeasure measure{DistanceKind::euclidean, coordinate_system_of(node), node.flag("freespace")};
  if (node.gives("relativeDistanceType")) {
    constexpr std::array kinds{DistanceKind::euclidean, DistanceKind::euclidean, DistanceKind::longitudinal,
                               DistanceKind::lateral};
    measure.kind = kinds.at(
        node.index_in("relativeDistanceType", {"euclidianDistance", "cartesianDistance", "longitudinal", "lateral"}));
  } else if (!node.gives("coordinateSystem") && node.flag("alongRoute")) {
    measure = {DistanceKind::longitudinal, storyboard::CoordinateSystem::road, measure.is_freespace};
  }
  return measure;
}

std::vector<int> entities_of_type(const Node& node, const Reader& reader) {
  const auto wanted = node.one_of<int>("type", {"vehicle", "pedestrian", "miscellaneous"});
  std::vector<int> entities;
  for (int k = 0; k < std::ssize(reader.storyboard.entities); ++k) {
    const ActorType type = reader.storyboard.entities[k].type;
    if (static_cast<int>(type == ActorType::pedestrian) + 2 * static_cast<int>(type == ActorType::object) == wanted)
      entities.push_back(k);
  }
  return entities;
}

/// The kinds that compare a value by a rule of their own.
EntityCondition comparison_of(const Node& node, Reader& reader) {
  static const std::map<std::string_view, Quantity> quantities{
      {"SpeedCondition", Quantity::speed},
      {"RelativeSpeedCondition", Quantity::speed},
      {"AccelerationCondition", Quantity::acceleration},
      {"DistanceCondition", Quantity::distance},
      {"RelativeDistanceCondition", Quantity::distance},
      {"TimeHeadwayCondition", Quantity::headway},
      {"TimeToCollisionCondition", Quantity::time_to_collision}};
  const auto quantity = quantities.find(node.name());
  if (quantity == quantities.end()) throw node.unsupported();
  EntityCondition condition{.entities = {},
                            .quantity = quantity->second,
                            .rule = node.rule(),
                            .value = node.number("value"),
                            .measure = measure_of(node)};
  if (node.gives("direction")) {
    const bool is_lateral = node.one_of<bool>("direction", {"longitudinal", "lateral"});
    condition.measure.kind = is_lateral ? DistanceKind::lateral : DistanceKind::longitudinal;
  }
  const bool is_ttc = condition.quantity == Quantity::time_to_collision;
  const Node target = is_ttc ? node["TimeToCollisionConditionTarget"].choice() : node;
  if (target.name() == "Position" || target.name() == "DistanceCondition") {
    condition.position = read_position(is_ttc ? target : target["Position"], reader);
  } else if (node.name() != "SpeedCondition" && node.name() != "AccelerationCondition") {
    condition.others = {reader.entity(target)};
  }
  return condition;
}

/// It holds while nobody is in the area.
EntityCondition clearance_of(const Node& node, const Reader& reader) {
  node.allow({"RelativeLaneRange", "EntityRef"});
  storyboard::Surroundings area{
      {-node.number_or("distanceBackward", 0, not_negative), node.number_or("distanceForward", 0, not_negative)},
      {},
      node.flag("oppositeLanes"),
      reader.entities_in(node)};
  for (const Node& lanes : node.all("RelativeLaneRange")) {
    const auto [low, high] =
        std::minmax({lanes.number_or("from", any_number.low), lanes.number_or("to", any_number.high)});
    area.lanes.push_back({low, high});
  }
  return {.entities = {},
          .quantity = Quantity::others_near,
          .rule = Rule::equal,
          .measure = {.is_freespace = node.flag("freeSpace")},
          .area = std::move(area)};
}

/// CARLA lists what it is to judge among the stop triggers.
bool is_criterion(const Node& condition) {
  return condition.element.optional_attribute("name").starts_with("criteria_") && condition.has("ByValueCondition") &&
         condition["ByValueCondition"].has("ParameterCondition");
}

EntityCondition entity_condition(const Node& node, Reader& reader) {
  static const std::map<std::string_view, Quantity> durations{{"StandStillCondition", Quantity::time_standing},
                                                              {"EndOfRoadCondition", Quantity::time_at_end_of_road},
                                                              {"OffroadCondition", Quantity::time_off_road}};
  const std::string_view kind = node.name();
  if (durations.contains(kind)) return {{}, false, durations.at(kind), Rule::greater_or_equal, node.number("duration")};
  if (kind == "RelativeClearanceCondition") return clearance_of(node, reader);
  if (kind == "TraveledDistanceCondition")
    return {{}, false, Quantity::travelled_distance, Rule::greater_or_equal, node.number("value")};
  EntityCondition within{{}, false, Quantity::distance, Rule::less_or_equal};
  if (kind == "ReachPositionCondition") {
    within.value = node.number("tolerance", not_negative);
    within.position = read_position(node["Position"], reader);
  } else if (kind == "CollisionCondition") {
    node.allow({"EntityRef", "ByType"});
    within.others =
        node.choice().name() == "ByType" ? entities_of_type(node["ByType"], reader) : reader.entities_in(node);
    within.measure.is_freespace = true;
  } else if (kind == "AngleCondition" || kind == "RelativeAngleCondition") {
    if (node.text("angleType") != "heading") throw node.error("the world is flat, so angleType must be heading");
    within.quantity = Quantity::heading_error;
    within.value = node.number("angleTolerance", not_negative);
    within.angle = node.number("angle");
    if (node.gives("coordinateSystem") && node.text("coordinateSystem") != "world")
      within.measure.system = coordinate_system_of(node);
    if (kind == "RelativeAngleCondition") within.others = {reader.entity(node)};
  } else {
    return comparison_of(node, reader);
  }
  return within;
}

decltype(storyboard::Condition::test) test_of(const Node& holder, Reader& reader) {
  if (holder.name() == "ByEntityCondition") {
    EntityCondition condition = entity_condition(holder["EntityCondition"].choice(), reader);
    const Node triggering = holder["TriggeringEntities"];
    condition.entities = reader.entities_in(triggering);
    if (condition.entities.empty()) throw triggering.error("<EntityRef> is missing");
    condition.needs_all = triggering.one_of<bool>("triggeringEntitiesRule", {"any", "all"});
    return condition;
  }
  if (holder.name() != "ByValueCondition") throw holder.unsupported();
  const Node node = holder.choice();
  const std::string_view kind = node.name();
  if (kind == "SimulationTimeCondition") return storyboard::TimeCondition{node.rule(), node.number("value")};
  if (kind == "VariableCondition" || kind == "ParameterCondition")
    return storyboard::VariableCondition{reader.variable(node), node.rule(), value_in(node.text("value"))};
  if (kind == "TrafficSignalCondition") {
    const auto [signal, state, colour] = read_signal_state(node, reader.signal(node, "name"), reader);
    return storyboard::SignalCondition{
        signal, state, reader.storyboard.stop_lines.contains(signal) ? std::optional(colour) : std::nullopt};
  }
  if (kind == "TrafficSignalControllerCondition") {
    const auto [controller, phase] = reader.phase(node);
    return storyboard::PhaseCondition{controller, phase};
  }
  if (kind != "StoryboardElementStateCondition") throw node.unsupported();
  return storyboard::StateCondition{element_named_by(node, reader),
                                    node.one_of<storyboard::ElementState>(
                                        "state", {"startTransition", "endTransition", "stopTransition",
                                                  "skipTransition", "standbyState", "runningState", "completeState"})};
}

}  // namespace

storyboard::Trigger read_trigger(const Node& node, Reader& reader) {
  node.allow({"ConditionGroup"});
  storyboard::Trigger trigger;
  for (const Node& group : node.children()) {
    group.allow({"Condition"});
    if (!group.has("Condition")) throw group.error("<Condition> is missing");
    trigger.emplace_back();
    for (const Node& condition : group.children()) {
      if (is_criterion(condition)) {
        reader.criteria.insert(condition.text("name"));
        continue;
      }
      const auto edge =
          condition.one_of<storyboard::Edge>("conditionEdge", {"none", "rising", "falling", "risingOrFalling"});
      // CARLA knows no edges, and waits for each condition of a group in turn.
      trigger.back().push_back({test_of(condition.choice(), reader), reader.is_carla ? storyboard::Edge::latched : edge,
                                condition.number_or("delay", 0, not_negative)});
    }
    if (trigger.back().empty()) trigger.pop_back();
  }
  return trigger;
}

}  // namespace riskway::openscenario
