#include "planner/map/lane_path.hpp"
#include "sim/log/json.hpp"
#include "sim/log/log_values.hpp"

namespace riskway {

Json mission_json(const Mission& mission) {
  const Goal& goal = mission.goal;
  Json json{{"cruise_speed", mission.cruise_speed},
            {"reverse", mission.is_reverse},
            {"goal", {{"position", {goal.position.x(), goal.position.y()}}, {"radius", goal.radius}}},
            {"centerline", points_json(mission.centerline)},
            {"path", Json::array()}};
  if (mission.keeps_limits) json["keeps_limits"] = true;
  if (std::isfinite(goal.max_speed)) json["goal"]["max_speed"] = goal.max_speed;
  if (std::isfinite(goal.heading.low)) json["goal"]["heading"] = {goal.heading.low, goal.heading.high};
  for (const LaneStretch& stretch : mission.path) json["path"].push_back({stretch.lane, stretch.from, stretch.to});
  return json;
}

Mission mission_from(const Json& json, const Lanes& lanes) {
  const Json& goal = json.at("goal");
  Mission mission{json.at("cruise_speed"),
                  json.at("reverse"),
                  {point_from(goal.at("position")), goal.at("radius")},
                  Polyline(points_from(json.at("centerline"))).points(),
                  {}};
  mission.keeps_limits = json.value("keeps_limits", false);
  mission.goal.max_speed = goal.value("max_speed", mission.goal.max_speed);
  if (goal.contains("heading")) mission.goal.heading = {goal.at("heading").at(0), goal.at("heading").at(1)};
  require(mission.cruise_speed > 0 && mission.goal.radius > 0 && mission.goal.max_speed > 0 &&
              mission.goal.heading.low <= mission.goal.heading.high,
          "a value of its mission is out of range");
  for (const Json& row : json.at("path")) {
    require(row.at(0) >= 0 && row.at(0) < lanes.size() && row.at(1) <= row.at(2), "its mission's path is in no lane");
    extend_path(mission.path, row.at(0), row.at(1), row.at(2));
  }
  return mission;
}

}  // namespace riskway
