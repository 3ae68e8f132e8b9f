#pragma once

// Short ways to write OpenSCENARIO.

#include <map>
#include <string>
#include <vector>

#include "sim/formats/read_scenario.hpp"
#include "sim/loop/closed_loop.hpp"
#include "tests/support/files.hpp"

namespace riskway::test::xosc {

/// Attributes are given as they stand in a file.
inline std::string tag(const std::string& name, const std::string& attributes = "", const std::string& inside = "") {
  return "<" + name + " " + attributes + ">" + inside + "</" + name + ">\n";
}

/// Each of the elements holds the next, and the last holds `inside`.
inline std::string nest(const std::vector<std::string>& names, std::string inside) {
  for (std::size_t k = names.size(); k > 0; --k) inside = tag(names[k - 1], "", inside);
  return inside;
}

inline std::string lane(int id, double s, const std::string& road = "1", const std::string& inside = "") {
  return tag("LanePosition", "roadId='" + road + "' laneId='" + std::to_string(id) + "' s='" + std::to_string(s) + "'",
             inside);
}

inline std::string world(double x, double y) {
  return tag("WorldPosition", "x='" + std::to_string(x) + "' y='" + std::to_string(y) + "'");
}

inline std::string teleport(const std::string& position) {
  return nest({"PrivateAction", "TeleportAction", "Position"}, position);
}

inline std::string dynamics(const std::string& shape, const std::string& dimension, double value) {
  return "dynamicsShape='" + shape + "' dynamicsDimension='" + dimension + "' value='" + std::to_string(value) + "'";
}

inline std::string speed(double value, const std::string& how = dynamics("step", "time", 0)) {
  return nest({"PrivateAction", "LongitudinalAction", "SpeedAction"},
              tag("SpeedActionDynamics", how) +
                  tag("SpeedActionTarget", "", tag("AbsoluteTargetSpeed", "value='" + std::to_string(value) + "'")));
}

inline std::string lane_change(int count, const std::string& of, const std::string& how) {
  return nest({"PrivateAction", "LateralAction", "LaneChangeAction"},
              tag("LaneChangeActionDynamics", how) +
                  tag("LaneChangeTarget", "",
                      tag("RelativeTargetLane", "entityRef='" + of + "' value='" + std::to_string(count) + "'")));
}

inline std::string follow(const std::string& shape, const std::string& timing = "<None/>",
                          const std::string& mode = "position") {
  return nest({"PrivateAction", "RoutingAction", "FollowTrajectoryAction"},
              tag("TrajectoryRef", "", tag("Trajectory", "name='t' closed='false'", tag("Shape", "", shape))) +
                  tag("TimeReference", "", timing) + tag("TrajectoryFollowingMode", "followingMode='" + mode + "'"));
}

inline std::string condition(const std::string& test, const std::string& edge = "none", double delay = 0) {
  return tag("Condition", "name='c' conditionEdge='" + edge + "' delay='" + std::to_string(delay) + "'", test);
}

inline std::string time_is(const std::string& rule, double time) {
  return tag("ByValueCondition", "",
             tag("SimulationTimeCondition", "rule='" + rule + "' value='" + std::to_string(time) + "'"));
}

inline std::string state_is(const std::string& type, const std::string& name, const std::string& state) {
  return tag("ByValueCondition", "",
             tag("StoryboardElementStateCondition",
                 "storyboardElementType='" + type + "' storyboardElementRef='" + name + "' state='" + state + "'"));
}

inline std::string by_entity(const std::string& entity, const std::string& test) {
  return tag("ByEntityCondition", "",
             tag("TriggeringEntities", "triggeringEntitiesRule='any'", tag("EntityRef", "entityRef='" + entity + "'")) +
                 tag("EntityCondition", "", test));
}

inline std::string when(const std::string& conditions) { return tag("ConditionGroup", "", conditions); }
inline std::string from(double time) { return when(condition(time_is("greaterOrEqual", time))); }

inline constexpr const char* no_action = "<GlobalAction><EnvironmentAction/></GlobalAction>";

inline std::string event(const std::string& name, const std::string& groups, const std::string& action = no_action,
                         const std::string& attributes = "priority='parallel'") {
  return tag("Event", "name='" + name + "' " + attributes,
             tag("Action", "name='" + name + "_action'", action) + tag("StartTrigger", "", groups));
}

/// Two lanes each way, 3.5 m wide, along one curve of 600 m from the origin.
inline std::string road(const std::string& curve = "<line/>", const std::string& more = "") {
  const auto lanes = [](int first, int second) {
    const std::string width = "<width sOffset='0' a='3.5' b='0' c='0' d='0'/>";
    return tag("lane", "type='driving' id='" + std::to_string(first) + "'", width) +
           tag("lane", "type='driving' id='" + std::to_string(second) + "'", width);
  };
  return tag("OpenDRIVE", "",
             tag("road", "id='1' length='600'",
                 tag("planView", "", tag("geometry", "s='0' x='0' y='0' hdg='0' length='600'", curve)) +
                     tag("lanes", "",
                         tag("laneSection", "s='0'", tag("left", "", lanes(1, 2)) + tag("right", "", lanes(-1, -2)))) +
                     more));
}

/// The cars Ego and Other, each 4.4 m by 1.8 m, with its centre 1.3 m ahead of its reference point.
struct Sketch {
  std::string ego = teleport(lane(-1, 10)) + speed(10);
  std::string other = teleport(lane(-2, 100)) + speed(10);
  std::string events{};  ///< of one maneuver
  std::string actor = "Other";
  std::string stop = from(10);
  std::string xodr = road();
  std::string declarations{};
  std::string signals{};
  std::vector<std::string> overrides{"openscenario.scripted=true"};

  [[nodiscard]] std::string text() const {
    const std::string car = "<CatalogReference catalogName='parts' entryName='car'/>";
    const std::string group = tag(
        "ManeuverGroup", "name='group'",
        tag("Actors", "", tag("EntityRef", "entityRef='" + actor + "'")) + tag("Maneuver", "name='maneuver'", events));
    return tag(
        "OpenSCENARIO", "",
        "<FileHeader revMajor='1' revMinor='2'/>\n" + declarations +
            nest({"CatalogLocations", "VehicleCatalog"},
                 tag("Directory", "path='" + project_file("tests/samples/inputs/catalogs").string() + "'")) +
            tag("RoadNetwork", "", (xodr.empty() ? "" : "<LogicFile filepath='road.xodr'/>") + signals) +
            tag("Entities", "", tag("ScenarioObject", "name='Ego'", car) + tag("ScenarioObject", "name='Other'", car)) +
            tag("Storyboard", "",
                nest({"Init", "Actions"},
                     tag("Private", "entityRef='Other'", other) + tag("Private", "entityRef='Ego'", ego)) +
                    tag("Story", "name='story'", tag("Act", "name='act'", group)) + tag("StopTrigger", "", stop)));
  }

  [[nodiscard]] Scenario read() const {
    TemporaryFolder folder;
    folder.write("road.xodr", xodr);
    return read_scenario(folder.write("s.xosc", text()), overrides);
  }
};

/// A whole run.
struct Played {
  explicit Played(const Scenario& scenario)
      : summary(run_closed_loop(
            scenario, {.on_state = [&](const Observation& state) { states.push_back(state); }, .on_cycle = {}})) {}
  explicit Played(const Sketch& sketch) : Played(sketch.read()) {}

  [[nodiscard]] const Observation& at(double time) const { return states.at(std::lround(10 * time)); }
  [[nodiscard]] const ObservedActor& other(double time) const { return at(time).actors.at(0); }
  /// Of its reference point.
  [[nodiscard]] Eigen::Vector2d other_place(double time) const {
    return other(time).footprint.pose.to_world({-1.3, 0});
  }
  /// Negative if the event never started.
  [[nodiscard]] double time_of(const std::string& event) const {
    const auto found = std::ranges::find(summary.happenings, event, &Happening::event);
    return found == summary.happenings.end() ? -1 : found->time;
  }

  std::vector<Observation> states;
  Summary summary;
};

}  // namespace riskway::test::xosc
