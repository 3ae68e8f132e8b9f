#include "sim/storyboard/entity.hpp"

#include <cmath>

#include "planner/base/limits.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway::storyboard {
namespace {

/// Ends the action if it is done.
Progress step_of(RunningAction& action, const Entity& entity, const Scene& scene) {
  const Progress progress = action.step(entity, scene);
  if (progress.is_done) action = {};
  return progress;
}

}  // namespace

bool Entity::runs(int element) const {
  return longitudinal.element == element || lateral.element == element || (following && following->element == element);
}

void Entity::put_at(const Place& place, const opendrive::RoadGraph& roads) {
  is_present = !is_deleted;
  is_at_end_of_road = false;
  pose = place.pose;
  lane = place.lane;
  skew = lane.road < 0 ? 0 : wrap_angle(pose.heading - roads.pose_of(lane).heading);
  set_speed(speed);
}

void Entity::teleport_to(const Place& place, const opendrive::RoadGraph& roads) {
  constexpr double slightly_askew = 10 * degree;
  if (following && following->is_timed) longitudinal = {};
  following.reset();
  put_at(place, roads);
  is_crossing = std::abs(skew) > slightly_askew && !lateral.is_running();
}

void Entity::set_speed(double new_speed) {
  speed = std::clamp(new_speed, -max_speed, max_speed);
  velocity = speed * unit_vector(pose.heading);
}

void Entity::put_on_path(const opendrive::RoadGraph& roads) {
  if (!following) return;
  const auto& [path, element, station, sense, is_closed, is_timed] = *following;
  Pose there = path->pose_at(station);
  there.heading = path->given_heading_at(station).value_or(there.heading + (sense < 0 ? pi : 0));
  put_at({there, roads.locate(there, lane, route)}, roads);
}

void Entity::observe(const Pose& centre, double new_speed, const opendrive::RoadGraph& roads, double step) {
  const Pose now{centre.to_world(-definition->centre), centre.heading};
  const Eigen::Vector2d before = velocity;
  travelled += (now.position - pose.position).norm();
  speed = new_speed;
  put_at({now, roads.locate(now, lane, route)}, roads);
  acceleration = (velocity - before) / step;
  if (std::abs(speed) < standing_speed && lane.road >= 0) {
    opendrive::LanePosition ahead = lane;
    opendrive::Route onward = route;
    is_at_end_of_road = !roads.advance(ahead, 1.5 * room_at_dead_end(), onward);
  }
  if (following) following->station += following->path->pose_at(following->station).to_local(now.position).x();
}

bool Entity::travel(double distance, const opendrive::RoadGraph& roads) {
  if (following) {
    double& station = following->station;
    const double length = following->path->length();
    const double onward = following->sense * distance;
    station += onward;
    const bool loops = following->is_closed && !following->is_timed && length > 0;
    if (loops) station -= length * std::floor(station / length);
    const bool is_over = onward > 0 ? station >= length : onward < 0 && station < 0 && station >= onward;
    const bool ends = is_over && !loops && !following->is_timed;
    put_on_path(roads);
    if (ends) following.reset();
    return true;
  }
  if (lane.road < 0) {
    pose.position += distance * unit_vector(pose.heading);
    return true;
  }
  if (is_crossing) {
    const Pose there{pose.to_world({distance, 0}), pose.heading};
    put_at({there, roads.locate(there, lane, route)}, roads);
    return true;
  }
  const bool goes_on = roads.advance(lane, distance, route);
  constexpr double straightening = 0.2;  // rad/m
  skew -= std::clamp(skew, -straightening * std::abs(distance), straightening * std::abs(distance));
  pose = roads.pose_of(lane);
  pose.heading += skew;
  return goes_on;
}

void Entity::move(const Scene& scene, std::optional<double> distance) {
  if (!is_present) return;
  const Pose before = pose;
  const Eigen::Vector2d velocity_before = velocity;
  const Progress pace = longitudinal.is_running() ? step_of(longitudinal, *this, scene) : Progress{speed};
  const double new_speed = std::clamp(pace.value, -max_speed, max_speed);
  if (following && pace.station && !distance) distance = (*pace.station - following->station) * following->sense;
  // The new speed holds for the whole step. That is half a step early, as a trigger is half a step late on average.
  const double way = distance.value_or(new_speed * scene.step);
  const double sideways = lateral.is_running() ? step_of(lateral, *this, scene).value - lane.offset : 0;
  speed = new_speed;
  lane.offset += sideways;
  if (way != 0 || sideways != 0) {
    // The speed is that along its own course, so a move to the side leaves less of it for the lane.
    const double onward = std::copysign(std::sqrt(std::max(0.0, square(way) - square(sideways))), way);
    is_at_end_of_road = !travel(onward, scene.roads);
    if (lane.road < 0) pose.position = pose.to_world({0, sideways});
    if (lane.road >= 0 && onward != 0) pose.heading += std::atan(sideways / onward);
  }
  if (following && following->is_timed && !longitudinal.is_running()) following.reset();
  if (is_at_end_of_road) speed = 0;
  set_speed(speed);
  if (way != 0 && pose.position != before.position)
    velocity = std::abs(speed) * (pose.position - before.position).normalized();
  acceleration = (velocity - velocity_before) / scene.step;
  travelled += (pose.position - before.position).norm();
}

}  // namespace riskway::storyboard
