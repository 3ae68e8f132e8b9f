#include <fmt/format.h>

#include "planner/base/limits.hpp"
#include "sim/formats/openscenario/reader.hpp"

namespace riskway::openscenario {
namespace {

namespace sb = storyboard;
using What = decltype(sb::Action::what);

constexpr Range speeds{-max_speed, max_speed};
constexpr Range offsets{-1e4, 1e4};  // m

sb::DynamicsShape shape_of(const Node& node) {
  return node.one_of<sb::DynamicsShape>("dynamicsShape", {"step", "linear", "cubic", "sinusoidal"});
}

bool keeps_to_limits(const Node& node, const Reader& reader) {
  return node.gives("followingMode") ? node.one_of<bool>("followingMode", {"position", "follow"})
                                     : reader.keeps_to_limits;
}

sb::TransitionDynamics dynamics_of(const Node& node, const Reader& reader) {
  const sb::DynamicsShape shape = shape_of(node);
  if (shape == sb::DynamicsShape::step) return {};
  return {shape, node.one_of<sb::DynamicsDimension>("dynamicsDimension", {"time", "distance", "rate"}),
          std::abs(node.number("value")), keeps_to_limits(node, reader)};
}

std::optional<sb::DynamicLimits> limits_of(const Node& action) {
  if (!action.has("DynamicConstraints")) return std::nullopt;
  const auto limit = [&](const char* name) {
    return action["DynamicConstraints"].number_or(name, sb::unlimited, positive);
  };
  return sb::DynamicLimits{limit("maxSpeed"), limit("maxAcceleration"), limit("maxDeceleration"),
                           limit("maxAccelerationRate"), limit("maxDecelerationRate")};
}

/// `entity` is none for an absolute one.
sb::TargetSpeed target_speed(const Node& node, int entity) {
  const double value = node.number("value", speeds);
  const bool is_factor = entity >= 0 && node.one_of<bool>("speedTargetValueType", {"delta", "factor"});
  return is_factor ? sb::TargetSpeed{0, entity, value} : sb::TargetSpeed{value, entity};
}

/// The entity of a target that is of the relative kind, or none for one of the absolute kind.
int entity_of_target(const Node& target, std::string_view kind, const Reader& reader) {
  if (target.name() == fmt::format("AbsoluteTarget{}", kind)) return -1;
  if (target.name() != fmt::format("RelativeTarget{}", kind)) throw target.unsupported();
  return reader.entity(target);
}

What read_speed(const Node& node, Reader& reader) {
  const Node target = node["SpeedActionTarget"].choice();
  const Node dynamics = node["SpeedActionDynamics"];
  sb::SpeedAction action{dynamics_of(dynamics, reader), target_speed(target, entity_of_target(target, "Speed", reader)),
                         target.flag("continuous")};
  // CARLA's step holds the speed for its time or distance.
  if (reader.is_carla && action.dynamics.shape == sb::DynamicsShape::step) {
    const bool is_distance = dynamics.text("dynamicsDimension") == "distance";
    (is_distance ? action.least_distance : action.least_time) = dynamics.number("value", not_negative);
  }
  return action;
}

What read_speed_profile(const Node& node, Reader& reader) {
  sb::SpeedProfileAction action{
      {}, node.gives("entityRef") ? reader.entity(node) : -1, limits_of(node), keeps_to_limits(node, reader)};
  for (const Node& entry : node.all("SpeedProfileEntry"))
    action.entries.push_back({entry.optional_number("time", not_negative), entry.number("speed", speeds)});
  return action;
}

What read_distance(const Node& node, Reader& reader) {
  const bool is_lateral = node.name() == "LateralDistanceAction";
  int side = is_lateral ? 0 : -1;
  if (node.gives("displacement")) {
    side = is_lateral
               ? node.one_of<int>("displacement", {"rightToReferencedEntity", "any", "leftToReferencedEntity"}) - 1
               : node.one_of<int>("displacement", {"trailingReferencedEntity", "any", "leadingReferencedEntity"}) - 1;
  }
  if (!is_lateral && node.gives("distance") == node.gives("timeGap"))
    throw node.error("it needs either distance or timeGap");
  return sb::DistanceAction{is_lateral,
                            reader.entity(node),
                            std::abs(node.number_or("distance", 0, {reader.is_carla ? offsets.low : 0, offsets.high})),
                            node.number_or("timeGap", 0, {0, 1000}),
                            side,
                            node.flag("freespace"),
                            node.flag("continuous"),
                            coordinate_system_of(node),
                            limits_of(node)};
}

What read_synchronize(const Node& node, Reader& reader) {
  sb::SynchronizeAction action{
      reader.entity(node, "masterEntityRef"), read_position(node["TargetPositionMaster"], reader),
      read_position(node["TargetPosition"], reader), node.number_or("targetToleranceMaster", 0, not_negative),
      node.number_or("targetTolerance", 0, not_negative)};
  if (!node.has("FinalSpeed")) return action;
  node["FinalSpeed"].allow({"AbsoluteSpeed", "RelativeSpeedToMaster"});
  const Node speed = node["FinalSpeed"].choice();
  speed.allow({"TargetDistanceSteadyState", "TargetTimeSteadyState"});
  action.final_speed = target_speed(speed, speed.name() == "AbsoluteSpeed" ? -1 : action.master);
  for (const Node& state : speed.all("TargetDistanceSteadyState"))
    action.steady_distance = state.number("distance", not_negative);
  for (const Node& state : speed.all("TargetTimeSteadyState")) action.steady_time = state.number("time", not_negative);
  return action;
}

What read_lane_change(const Node& node, Reader& reader) {
  const Node target = node["LaneChangeTarget"].choice();
  return sb::LaneChangeAction{dynamics_of(node["LaneChangeActionDynamics"], reader), target.whole_number("value"),
                              entity_of_target(target, "Lane", reader), node.number_or("targetLaneOffset", 0, offsets)};
}

What read_lane_offset(const Node& node, Reader& reader) {
  const Node dynamics = node["LaneOffsetActionDynamics"];
  const Node target = node["LaneOffsetTarget"].choice();
  return sb::LaneOffsetAction{shape_of(dynamics),
                              dynamics.number_or("maxLateralAcc", sb::unlimited, not_negative),
                              reader.leftward() * target.number("value", offsets),
                              entity_of_target(target, "LaneOffset", reader),
                              node.flag("continuous"),
                              reader.is_carla};
}

What read_teleport(const Node& node, Reader& reader) {
  return sb::TeleportAction{read_position(node["Position"], reader)};
}

What read_assign_route(const Node& node, Reader& reader) { return sb::RouteAction{read_route(node.choice(), reader)}; }

What read_acquire_position(const Node& node, Reader& reader) {
  return sb::RouteAction{std::make_shared<const sb::Waypoints>(1, read_position(node["Position"], reader)), true};
}

What read_follow_trajectory(const Node& node, Reader& reader) {
  sb::TrajectoryAction action{nullptr, std::nullopt, node.number_or("initialDistanceOffset", 0, not_negative)};
  if (node["TimeReference"].has("Timing")) {
    const Node timing = node["TimeReference"]["Timing"];
    action.timing = {timing.one_of<bool>("domainAbsoluteRelative", {"relative", "absolute"}),
                     timing.number("scale", positive), timing.number("offset"),
                     node["TrajectoryFollowingMode"].one_of<bool>("followingMode", {"position", "follow"})};
  }
  const Node holder = node.has("TrajectoryRef") ? node["TrajectoryRef"] : node;
  action.trajectory = read_trajectory(holder[holder.has("CatalogReference") ? "CatalogReference" : "Trajectory"],
                                      reader, action.timing.has_value());
  return action;
}

/// One that names no domain leaves the controller as it is.
What read_activation(const Node& node, const char* longitudinal, const char* lateral) {
  if (!node.gives(longitudinal) && !node.gives(lateral)) return sb::NoAction();
  const auto given = [&](const char* domain) {
    return node.gives(domain) ? std::optional(node.flag(domain)) : std::nullopt;
  };
  return sb::ControllerAction{given(longitudinal), given(lateral)};
}

What read_activate(const Node& node, Reader& /*reader*/) { return read_activation(node, "longitudinal", "lateral"); }

What read_controller(const Node& node, Reader& reader) {
  node.allow({"AssignControllerAction", "OverrideControllerValueAction", "ActivateControllerAction"});
  for (const Node& values : node.all("OverrideControllerValueAction")) {
    for (const Node& value : values.children()) {
      if (value.flag("active")) throw values.unsupported();
    }
  }
  if (node.has("ActivateControllerAction")) return read_activate(node["ActivateControllerAction"], reader);
  if (!node.has("AssignControllerAction")) return sb::NoAction();
  const Node assignment = node["AssignControllerAction"];
  if (assignment.flag("activateLongitudinal") || assignment.flag("activateLateral"))
    return read_activation(assignment, "activateLongitudinal", "activateLateral");
  return sb::NoAction();
}

What read_entity_action(const Node& node, Reader& reader) {
  node.allow({"AddEntityAction", "DeleteEntityAction"});
  const Node kind = node.choice();
  if (kind.name() == "AddEntityAction")
    return sb::EntityAction{reader.entity(node), read_position(kind["Position"], reader)};
  if (reader.entity(node) == reader.storyboard.ego) throw kind.error("the ego cannot be deleted");
  return sb::EntityAction{reader.entity(node)};
}

What read_variable_action(const Node& node, Reader& reader) {
  using enum sb::VariableAction::Operation;
  node.allow({"SetAction", "ModifyAction"});
  const int variable = reader.variable(node);
  const Node kind = node.choice();
  if (kind.name() == "SetAction") return sb::VariableAction{variable, set, value_in(kind.text("value"))};
  kind["Rule"].allow({"AddValue", "MultiplyByValue"});
  const Node rule = kind["Rule"].choice();
  return sb::VariableAction{variable, rule.name() == "AddValue" ? add : multiply, rule.number("value")};
}

What read_signal_action(const Node& node, Reader& reader) {
  return read_signal_state(node, reader.signal(node, "name"), reader);
}

What read_phase_action(const Node& node, Reader& reader) { return reader.phase(node); }

What pass_over(const Node& node, Reader& reader) {
  reader.passed_over.emplace(node.name());
  return sb::NoAction();
}

}  // namespace

sb::CoordinateSystem coordinate_system_of(const Node& node) {
  if (!node.gives("coordinateSystem")) return sb::CoordinateSystem::entity;
  return node.one_of<sb::CoordinateSystem>("coordinateSystem", {"entity", "lane", "road", "trajectory", "world"});
}

// The standard leaves the states to the tool. These are the colours' names, and the three lamps from the top.
sb::SignalAction read_signal_state(const Node& node, const std::string& signal, const Reader& reader) {
  using enum SignalColour;
  sb::SignalAction action{signal, node.text("state")};
  if (!reader.storyboard.stop_lines.contains(action.signal)) return action;
  constexpr std::array colours{red, yellow, green, off, red, red, yellow, green, off, off};
  action.colour = colours.at(node.index_in("state", {"red", "yellow", "green", "off", "on;off;off", "on;on;off",
                                                     "off;on;off", "off;off;on", "off;off;off", "off;flashing;off"}));
  return action;
}

sb::Action read_action(const Node& node, Reader& reader) {
  static const std::set<std::string_view> groups{"PrivateAction",       "GlobalAction",  "LongitudinalAction",
                                                 "LateralAction",       "RoutingAction", "InfrastructureAction",
                                                 "TrafficSignalAction", "TrafficAction"};
  static const std::map<std::string_view, What (*)(const Node&, Reader&)> readers{
      {"SpeedAction", read_speed},
      {"SpeedProfileAction", read_speed_profile},
      {"LongitudinalDistanceAction", read_distance},
      {"LateralDistanceAction", read_distance},
      {"SynchronizeAction", read_synchronize},
      {"LaneChangeAction", read_lane_change},
      {"LaneOffsetAction", read_lane_offset},
      {"TeleportAction", read_teleport},
      {"AssignRouteAction", read_assign_route},
      {"AcquirePositionAction", read_acquire_position},
      {"FollowTrajectoryAction", read_follow_trajectory},
      {"ActivateControllerAction", read_activate},
      {"ControllerAction", read_controller},
      {"EntityAction", read_entity_action},
      {"VariableAction", read_variable_action},
      {"ParameterAction", read_variable_action},
      {"TrafficSignalStateAction", read_signal_action},
      {"TrafficSignalControllerAction", read_phase_action},
      {"EnvironmentAction", pass_over},
      {"AppearanceAction", pass_over},
      {"VisibilityAction", pass_over},
      {"SetMonitorAction", pass_over}};
  Node action = node;
  while (groups.contains(action.name())) action = action.choice();
  const auto found = readers.find(action.name());
  if (found == readers.end()) throw action.unsupported();
  return {found->second(action, reader), action.element.origin()};
}

}  // namespace riskway::openscenario
