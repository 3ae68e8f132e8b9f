#include "planner/behaviour/hidden_oncoming.hpp"

#include <algorithm>
#include <cmath>

#include "planner/model/visibility.hpp"

namespace riskway {
namespace {

/// The one that is nearest to the route, or null.
const LaneSlot* oncoming_lane(const CrossSection& section) {
  const auto nearest = std::ranges::min_element(
      section.lanes, {}, [](const LaneSlot& lane) { return std::pair(!lane.is_oncoming, std::abs(lane.offset)); });
  return nearest->is_oncoming ? &*nearest : nullptr;
}

bool has_reason_to_pass(const Observation& observation, const Task& task, const Reference& reference) {
  const auto stands_in_way = [](const Lead& lead) { return lead.offsets.holds(0); };
  const auto is_slow_ahead = [&](const ObservedActor& actor) {
    const Pose& pose = actor.footprint.pose;
    return actor.speed > standstill && actor.speed < task.cruise_speed &&
           observation.ego.pose.to_local(pose.position).x() > 0 &&
           std::cos(pose.heading - observation.ego.pose.heading) > 0;
  };
  return std::ranges::any_of(observation.actors, is_slow_ahead) && std::ranges::none_of(reference.leads, stands_in_way);
}

}  // namespace

std::optional<RoadUser> hidden_oncoming(const Observation& observation, const Task& task, const Reference& reference,
                                        const LaneLayout& layout, const ExpectedHarm& harm, const RolloutTimes& times) {
  constexpr double stride = 8;        // m
  constexpr double half_width = 0.5;  // m; so narrow that it bothers nobody who keeps their own lane
  const FieldOfView& view = observation.view;
  const LaneSlot* here = oncoming_lane(layout.at(reference.ego_station));
  if ((!view.has_occlusion && std::isinf(view.range)) || here == nullptr ||
      !has_reason_to_pass(observation, task, reference))
    return std::nullopt;
  const Corridor& corridor = *reference.corridor;
  const double limit = here->lane >= 0 ? task.map->lanes[here->lane].speed_limit : task.cruise_speed;
  const double pace = std::isfinite(limit) ? limit : std::max(town_speed, task.cruise_speed);
  const Sight sight{view, view.eye_on(corridor.pose_at(reference.ego_station, here->offset)), observation.actors,
                    task.fixed.outline()};
  const double last =
      std::min(corridor.last_station(), reference.ego_station + times.duration() * (pace + task.cruise_speed));
  ObservedActor car{"", ActorType::car, {{}, Vehicle().footprint()}};
  const auto is_seen = [&](double station) {
    const LaneSlot* lane = oncoming_lane(layout.at(station));
    if (lane == nullptr) return true;
    car.footprint.pose = corridor.pose_at(station, lane->offset);
    return sight.sees(car);
  };
  double station = reference.ego_station + task.vehicle.length + stride;
  while (station < last && is_seen(station)) station += stride;
  if (station >= last) return std::nullopt;

  RoadUser user{ActorType::car, 1, harm.severity(ActorType::car, car.footprint.shape, pace + task.cruise_speed)};
  for (int k = 0; k <= times.steps; ++k) {
    const double front = station - k * pace * RolloutTimes::step;
    const LaneSlot* lane = oncoming_lane(layout.at(front));
    if (lane == nullptr) break;
    const Range offsets = Range{-half_width, half_width}.shifted(lane->offset);
    user.boxes.push_back({{front, front + car.footprint.shape.length()}, offsets, offsets, -pace});
  }
  return user;
}

}  // namespace riskway
