#include <fmt/format.h>

#include "sim/formats/openscenario/reader.hpp"

namespace riskway::openscenario {
namespace {

using storyboard::Position;

constexpr Range reachable{-1e5, 1e5};  // m along a road or a trajectory

int anchor_of(const storyboard::Waypoints& waypoints) {
  return std::ranges::max(waypoints, {}, &Position::anchor).anchor;
}

Position route_position(const Node& node, Reader& reader) {
  const std::shared_ptr<const storyboard::Waypoints> route = read_route(node["RouteRef"].choice(), reader);
  const Node within = node["InRoutePosition"].choice();
  storyboard::RoutePosition position{route};
  if (within.name() == "FromCurrentEntity") {
    const int entity = reader.entity(within);
    return {.where = storyboard::RelativeLanePosition{entity}, .anchor = entity};
  }
  if (within.name() == "FromLaneCoordinates") {
    position = {route, within.number("pathS"), within.whole_number("laneId"), within.number_or("laneOffset", 0)};
  } else if (within.name() == "FromRoadCoordinates") {
    position = {route, within.number("pathS"), std::nullopt, within.number("t")};
  } else {
    throw within.unsupported();
  }
  return {.where = position, .anchor = anchor_of(*route)};
}

Position relative_position(const Node& node, const Reader& reader) {
  const std::string_view kind = node.name();
  const int entity = reader.entity(node);
  if (kind == "RelativeRoadPosition")
    return {.where = storyboard::RelativeRoadPosition{entity, node.number("ds", reachable),
                                                      reader.leftward() * node.number("dt")},
            .anchor = entity};
  if (kind == "RelativeLanePosition") {
    const bool is_along_lane = node.gives("dsLane");
    return {.where = storyboard::RelativeLanePosition{entity, node.whole_number("dLane"),
                                                      node.number(is_along_lane ? "dsLane" : "ds", reachable),
                                                      reader.leftward() * node.number_or("offset", 0), is_along_lane},
            .anchor = entity};
  }
  if (kind != "RelativeWorldPosition" && kind != "RelativeObjectPosition") throw node.unsupported();
  return {.where =
              storyboard::RelativePosition{
                  entity, {node.number("dx"), reader.leftward() * node.number("dy")}, kind == "RelativeObjectPosition"},
          .anchor = entity};
}

/// Throws std::invalid_argument for a place that the road does not have.
Position unturned_position(const Node& node, Reader& reader) {
  const opendrive::RoadGraph& roads = *reader.storyboard.roads;
  const std::string_view kind = node.name();
  if (kind == "WorldPosition") {
    const Pose pose{{node.number("x"), reader.leftward() * node.number("y")},
                    reader.leftward() * node.number_or("h", 0)};
    return {storyboard::Place{pose, roads.locate(pose), node.gives("h")}};
  }
  if (kind == "RoadPosition")
    return {storyboard::place_on_road(roads, named(reader.roads, "road", node, "roadId"), node.number("s"),
                                      reader.leftward() * node.number("t"))};
  if (kind == "LanePosition") {
    return {storyboard::place_in_lane(roads, named(reader.roads, "road", node, "roadId"), node.whole_number("laneId"),
                                      node.number("s"), reader.leftward() * node.number_or("offset", 0))};
  }
  if (kind == "RoutePosition") return route_position(node, reader);
  if (kind == "TrajectoryPosition") {
    const auto trajectory = read_trajectory(node["TrajectoryRef"].choice(), reader);
    return {.where = storyboard::TrajectoryPosition{trajectory, node.number("s"), node.number_or("t", 0)},
            .anchor = trajectory->anchor};
  }
  if (!kind.starts_with("Relative")) throw node.unsupported();
  return relative_position(node, reader);
}

}  // namespace

Position read_position(const Node& holder, Reader& reader) {
  constexpr int deepest = 8;
  const Node node = holder.choice();
  if (++reader.depth > deepest)
    throw node.error(fmt::format("positions refer to each other more than {} deep", deepest));
  Position position;
  try {
    position = unturned_position(node, reader);
  } catch (const std::invalid_argument& error) {
    throw node.error(error.what());
  }
  --reader.depth;
  position.origin = node.element.origin();
  if (node.has("Orientation")) {
    const Node turn = node["Orientation"];
    const bool is_usually_relative = reader.minor_version != 1 && reader.minor_version != 2;
    position.orientation = {
        reader.leftward() * turn.number_or("h", 0),
        turn.gives("type") ? turn.one_of<bool>("type", {"absolute", "relative"}) : is_usually_relative};
  }
  if (position.anchor >= 0) return position;
  return {storyboard::place_of(position, {*reader.storyboard.roads, {}}), std::nullopt, position.origin};
}

std::shared_ptr<const storyboard::Waypoints> read_route(const Node& node, Reader& reader) {
  constexpr std::size_t most_waypoints = 1000;
  const Node route = reader.catalogs.entry(node, {"Route"});
  if (route.flag("closed")) throw route.error("a closed route is not supported");
  storyboard::Waypoints waypoints;
  for (const Node& waypoint : route.all("Waypoint")) waypoints.push_back(read_position(waypoint["Position"], reader));
  if (waypoints.size() < 2 || waypoints.size() > most_waypoints)
    throw route.error(fmt::format("it needs from 2 to {} waypoints", most_waypoints));
  if (anchor_of(waypoints) < 0) storyboard::route_of(waypoints, {*reader.storyboard.roads, {}});
  return std::make_shared<const storyboard::Waypoints>(std::move(waypoints));
}

}  // namespace riskway::openscenario
