#include "planner/map/make_map.hpp"
#include "sim/log/json.hpp"
#include "sim/log/log_values.hpp"

namespace riskway {
namespace {

void add_boundary(const LaneBoundary& boundary, const std::string& side, Json& json) {
  if (boundary.line) json[side + "_boundary"] = points_json(boundary.line->points());
  if (boundary.marking != Marking::unknown)
    json[side + "_marking"] = marking_names.at(static_cast<std::size_t>(boundary.marking));
}

LaneBoundary boundary_from(const Json& json, const std::string& side) {
  return {line_through(points_from(list_at(json, (side + "_boundary").c_str()))),
          value_named<Marking>(json.value(side + "_marking", "unknown"), marking_names, "a lane's marking")};
}

Lanes lanes_from(const Json& list) {
  Lanes lanes;
  for (const Json& json : list) {
    Lane& lane = lanes.emplace_back(Lane{.id = json.at("id"),
                                         .centerline = Polyline(points_from(json.at("centerline"))),
                                         .width = json.at("width"),
                                         .priority = json.value("priority", 0),
                                         .left = boundary_from(json, "left"),
                                         .right = boundary_from(json, "right"),
                                         .level = json.value("level", 0)});
    for (const Json& link : list_at(json, "links")) {
      require(link.at(1) >= 0 && link.at(1) < list.size(), "a link leads to no lane");
      lane.links.push_back({link.at(0), link.at(1), link.at(2)});
    }
    for (const Json& other : list_at(json, "alongside")) {
      require(other >= 0 && other < list.size(), "a neighbour is no lane");
      lane.alongside.push_back(other);
    }
    lane.yields_to = json.value("yields_to", std::vector<int>());
    if (json.value("speed_limit", Json()).is_number()) lane.speed_limit = json.at("speed_limit");
  }
  return lanes;
}

void read_logged_rules(const Json& json, MapParts& map) {
  map.has_rules = true;
  map.has_general_priority = json.at("general_priority");
  map.side = value_named<TrafficSide>(json.value("side", "right"), traffic_side_names, "the side of the road");
  for (const Json& line : json.at("stop_lines")) {
    const StopLine& added = map.stop_lines.emplace_back(
        StopLine{line.at("id"), line.at("lane"), line.at("station"),
                 value_named<LineRule>(line.at("rule"), line_rule_names, "a stop line's rule"), line.at("toward"),
                 line.value("reach", junction_size)});
    require(added.lane >= 0 && added.lane < std::ssize(map.lanes), "a stop line is on no lane");
  }
  for (const Json& crosswalk : json.at("crosswalks")) {
    map.crosswalks.push_back({crosswalk.at("id"), points_from(crosswalk.at("corners")), crosswalk.value("level", 0)});
    require(map.crosswalks.back().corners.size() >= 3, "a crosswalk has too few corners");
  }
}

}  // namespace

Json lanes_json(const Lanes& lanes) {
  Json list = Json::array();
  for (const Lane& lane : lanes) {
    Json links = Json::array();
    for (const LaneLink& link : lane.links) links.push_back({link.station, link.lane, link.entry});
    // The limit is null where there is none.
    Json& json = list.emplace_back(Json{{"id", lane.id},
                                        {"centerline", points_json(lane.centerline.points())},
                                        {"width", lane.width},
                                        {"links", links},
                                        {"alongside", lane.alongside},
                                        {"speed_limit", lane.speed_limit},
                                        {"priority", lane.priority},
                                        {"level", lane.level}});
    if (!lane.yields_to.empty()) json["yields_to"] = lane.yields_to;
    add_boundary(lane.left, "left", json);
    add_boundary(lane.right, "right", json);
  }
  return list;
}

Json rules_json(const Map& map) {
  Json json{{"stop_lines", Json::array()},
            {"crosswalks", Json::array()},
            {"conflicts", Json::array()},
            {"general_priority", map.has_general_priority},
            {"side", traffic_side_names.at(static_cast<std::size_t>(map.side))}};
  for (const StopLine& line : map.stop_lines) {
    const Pose pose = map.pose_of(line);
    json["stop_lines"].push_back({{"id", line.id},
                                  {"rule", line_rule_names.at(static_cast<std::size_t>(line.rule))},
                                  {"lane", line.lane},
                                  {"station", line.station},
                                  {"pose", {pose.position.x(), pose.position.y(), pose.heading}},
                                  {"toward", line.toward},
                                  {"reach", line.reach}});
  }
  for (const auto& [id, corners, level] : map.crosswalks) {
    json["crosswalks"].push_back({{"id", id}, {"corners", points_json(corners)}, {"level", level}});
  }
  for (int k = 0; k < std::ssize(map.conflicts); k += 2) {
    const Conflict& first = map.conflicts[k];
    const Conflict& second = map.conflicts[counterpart_of(k)];
    const auto stations = [](const Conflict& conflict) { return Json{conflict.stations.low, conflict.stations.high}; };
    json["conflicts"].push_back({{"lanes", {first.lane, second.lane}},
                                 {"stations", {stations(first), stations(second)}},
                                 {"merge", first.is_merge},
                                 {"priority", priority_names.at(static_cast<std::size_t>(first.priority))}});
  }
  return json;
}

Json signals_json(std::span<const SignalColour> signals) {
  Json names = Json::array();
  for (const SignalColour colour : signals) names.push_back(signal_colour_names.at(static_cast<std::size_t>(colour)));
  return names;
}

std::vector<SignalColour> signals_from(const Json& record) {
  std::vector<SignalColour> signals;
  for (const Json& name : list_at(record, "signals"))
    signals.push_back(value_named<SignalColour>(name, signal_colour_names, "a signal's colour"));
  return signals;
}

std::shared_ptr<const Map> map_from(const Json& scenario) {
  MapParts map{lanes_from(list_at(scenario, "lane"))};
  if (scenario.contains("rules")) read_logged_rules(scenario.at("rules"), map);
  if (scenario.contains("road")) map.area = area_in(scenario.at("road"));
  return make_map(std::move(map));
}

std::shared_ptr<const Area> area_in(const Json& json) {
  if (!json.contains("area")) return nullptr;
  std::vector<Polygon> polygons;
  for (const Json& polygon : json.at("area")) polygons.push_back(points_from(polygon));
  require(!polygons.empty() && std::ranges::none_of(polygons, &Polygon::empty), "an area is empty");
  return std::make_shared<const Area>(std::move(polygons), json.at("area_tolerance"));
}

}  // namespace riskway
