#include "sim/storyboard/places.hpp"

#include <fmt/format.h>

#include <cmath>

#include "planner/base/limits.hpp"

namespace riskway::storyboard {
namespace {

using opendrive::LanePosition;
using opendrive::RoadGraph;

double checked_s(const opendrive::Road& road, double s) {
  constexpr double rounding = 0.01;  // m
  if (s >= -rounding && s <= road.length + rounding) return std::clamp(s, 0.0, road.length);
  throw std::invalid_argument(
      fmt::format("s is {:g}, but the road {} is {:g} m long", s, quoted_input(road.id), road.length));
}

/// The lane that the entity is in, after `ds` toward larger s, or along the lane as the entity faces.
LanePosition moved_in_s(const Entity& entity, double ds, bool is_along_lane, const RoadGraph& roads) {
  if (entity.lane.road < 0) throw std::invalid_argument("there is no road");
  LanePosition position = roads.position_at(entity.lane.road, entity.lane.s, roads.t_of(entity.lane), 1);
  opendrive::Route route = entity.route;
  if (is_along_lane) position.offset = 0;
  if (is_along_lane ? roads.advance(position, ds * entity.lane.direction, route)
                    : roads.advance_in_s(position, ds, route))
    return position;
  throw std::invalid_argument(
      fmt::format("the road ends less than {:g} m from {}", std::abs(ds), quoted_input(entity.definition->name)));
}

/// It faces the way that the entity does on the road.
Place facing_like(const Entity& entity, LanePosition position, const RoadGraph& roads) {
  position.direction *= entity.lane.direction;
  position.offset *= entity.lane.direction;
  position.drift = 0;
  return {roads.pose_of(position), position};
}

/// A lane's id counts either as on its road or as seen along the route. Where the two differ, the reading that puts
/// it on the route's own side holds.
Place place_on_route(const RoutePosition& position, const Scene& scene) {
  const opendrive::Route route = route_of(*position.route, scene);
  double left = position.s;
  auto leg = route.begin();
  for (; leg + 1 != route.end() && left > leg->length(); ++leg) left -= leg->length();
  const opendrive::Road& road = scene.roads.road(leg->road);
  const double s = checked_s(road, leg->from + leg->direction * left);
  if (!position.lane) {
    const LanePosition there = scene.roads.position_at(leg->road, s, position.offset * leg->direction, leg->direction);
    return {scene.roads.pose_of(there), there};
  }
  const int sign = road.direction_of(*position.lane, s) == leg->direction ? 1 : leg->direction;
  LanePosition there = place_in_lane(scene.roads, leg->road, sign * *position.lane, s, 0).lane;
  there.direction = leg->direction;
  there.offset = sign * position.offset * leg->direction;
  return {scene.roads.pose_of(there), there};
}

Place unturned_place(const Position& position, const Scene& scene) {
  const RoadGraph& roads = scene.roads;
  const auto entity_at = [&](int index) -> const Entity& {
    const Entity& entity = scene.entities[index];
    if (entity.is_present || entity.is_deleted) return entity;
    throw std::invalid_argument(fmt::format("{} has no position yet", quoted_input(entity.definition->name)));
  };
  return std::visit(
      Overloaded{[](const Place& place) { return place; },
                 [&](const RelativePosition& relative) {
                   const Entity& entity = entity_at(relative.entity);
                   const Pose& from = entity.pose;
                   const Pose pose{relative.is_in_entity_frame ? from.to_world(relative.shift)
                                                               : Eigen::Vector2d(from.position + relative.shift),
                                   from.heading};
                   return Place{pose, roads.locate(pose, entity.lane)};
                 },
                 [&](const RelativeRoadPosition& relative) {
                   const Entity& entity = entity_at(relative.entity);
                   const LanePosition ahead = moved_in_s(entity, relative.ds, false, roads);
                   const double t = (roads.t_of(entity.lane) + relative.dt) * ahead.direction;
                   return facing_like(entity, roads.position_at(ahead.road, ahead.s, t, ahead.direction), roads);
                 },
                 [&](const RelativeLanePosition& relative) {
                   const Entity& entity = entity_at(relative.entity);
                   LanePosition ahead = moved_in_s(entity, relative.ds, relative.is_along_lane, roads);
                   const int lane = opendrive::lane_beside(ahead.lane, relative.lanes * ahead.direction);
                   ahead.lane = place_in_lane(roads, ahead.road, lane, ahead.s, 0).lane.lane;
                   ahead.offset = relative.offset;
                   return facing_like(entity, ahead, roads);
                 },
                 [&](const RoutePosition& on_route) { return place_on_route(on_route, scene); },
                 [&](const TrajectoryPosition& along) {
                   Pose pose = path_of(*along.trajectory, scene).pose_at(along.s);
                   pose.position = pose.to_world({0, along.t});
                   return Place{pose, roads.locate(pose)};
                 }},
      position.where);
}

LanePosition turned_round(LanePosition position) {
  position.direction = -position.direction;
  position.offset = -position.offset;
  return position;
}

}  // namespace

InputError error_at(const std::string& origin, const Scene& scene, std::string_view problem) {
  return InputError{
      fmt::format("{}: {}{}", origin, scene.time > 0 ? fmt::format("at {:g} s, ", scene.time) : "", problem)};
}

Place place_in_lane(const RoadGraph& roads, int road, int lane, double s, double offset) {
  const opendrive::Road& on = roads.road(road);
  s = checked_s(on, s);
  if (lane != 0 && !on.section_at(s).contains(lane))
    throw std::invalid_argument(fmt::format("the road {} has no lane {} at s = {:g}", quoted_input(on.id), lane, s));
  const int direction = lane == 0 ? 1 : on.direction_of(lane, s);
  const LanePosition position{road, lane, s, offset * direction, direction};
  return {roads.pose_of(position), position};
}

Place place_on_road(const RoadGraph& roads, int road, double s, double t) {
  const LanePosition position = roads.position_at(road, checked_s(roads.road(road), s), t, 1);
  const Pose line = roads.road(road).pose_at(position.s);
  return {{line.to_world({0, t}), line.heading}, position};
}

Place place_of(const Position& position, const Scene& scene) {
  Place place;
  try {
    place = unturned_place(position, scene);
  } catch (const std::invalid_argument& error) {
    throw error_at(position.origin, scene, error.what());
  }
  if (!(place.pose.position.norm() < max_coordinate)) throw error_at(position.origin, scene, "this is out of bounds");
  if (!position.orientation) return place;
  place.pose.heading = position.orientation->heading + (position.orientation->is_relative ? place.pose.heading : 0);
  place.has_heading = true;
  if (place.lane.road >= 0 && std::cos(scene.roads.pose_of(place.lane).heading - place.pose.heading) < 0)
    place.lane = turned_round(place.lane);
  return place;
}

opendrive::Route route_of(const Waypoints& waypoints, const Scene& scene, const Entity* start) {
  LanePosition from = start != nullptr ? start->lane : place_of(waypoints.front(), scene).lane;
  opendrive::Route route;
  for (const Position& waypoint : std::span(waypoints).subspan(start != nullptr ? 0 : 1)) {
    const LanePosition to = place_of(waypoint, scene).lane;
    if (to.road < 0) throw error_at(waypoint.origin, scene, "a route needs roads");
    std::optional<opendrive::Route> part = scene.roads.route_between(from, to, true);
    if (!part) part = scene.roads.route_between(from, to, false);
    if (!part && route.empty() && start == nullptr) part = scene.roads.route_between(turned_round(from), to, false);
    if (!part) throw error_at(waypoint.origin, scene, "no way along the roads leads to this waypoint");
    if (!route.empty()) {
      part->front().from = route.back().from;
      route.pop_back();
    }
    route.insert(route.end(), part->begin(), part->end());
    from = to;
    from.direction = route.back().direction;
  }
  return route;
}

}  // namespace riskway::storyboard
