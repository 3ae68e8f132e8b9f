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

/// Whether the first that holds the ego up drives, rather than stands or creeps.
bool follows_slow_traffic(const Observation& observation, const Task& task, const Reference& reference) {
  constexpr double creeping = 1.5;                            // m/s
  double standing = std::numeric_limits<double>::infinity();  // m ahead
  for (const Lead& lead : reference.leads) {
    if (lead.offsets.holds(0)) standing = std::min(standing, lead.stations.low - reference.ego_station);
  }
  const Pose& ego = observation.ego.pose;
  return std::ranges::any_of(observation.actors, [&](const ObservedActor& actor) {
    const Pose& pose = actor.footprint.pose;
    return Range{creeping, task.cruise_speed}.holds(actor.speed) && std::cos(pose.heading - ego.heading) > 0 &&
           Range{0, standing}.holds(ego.to_local(pose.position).x());
  });
}

}  // namespace

std::optional<RoadUser> hidden_oncoming(const Observation& observation, const Task& task, const Reference& reference,
                                        const LaneLayout& layout, const ExpectedHarm& harm, const RolloutTimes& times) {
  constexpr double stride = 8;        // m
  constexpr double half_width = 0.5;  // m; so narrow that it bothers nobody who keeps their own lane
  const FieldOfView& view = observation.view;
  const LaneSlot* here = oncoming_lane(layout.at(reference.ego_station));
  if ((!view.has_occlusion && std::isinf(view.range)) || here == nullptr ||
      !follows_slow_traffic(observation, task, reference))
    return std::nullopt;
  const Corridor& corridor = *reference.corridor;
  const double limit = here->lane >= 0 ? task.map->lanes[here->lane].speed_limit : task.cruise_speed;
  const double pace = std::isfinite(limit) ? limit : std::max(town_speed, task.cruise_speed);
  const Sight sight{view, view.eye_on(corridor.pose_at(reference.ego_station, here->offset)), observation.actors,
                    task.fixed.outline()};
  const double last = reference.ego_station + times.duration() * (pace + task.cruise_speed);
  // Where the lanes end, the road may still go on.
  const auto offset_at = [&](double station) {
    const LaneSlot* lane = oncoming_lane(layout.at(station));
    return (lane != nullptr ? lane : here)->offset;
  };
  ObservedActor car{"", ActorType::car, {{}, Vehicle().footprint()}};
  const auto is_seen = [&](double station) {
    car.footprint.pose = corridor.pose_at(station, offset_at(station));
    return sight.sees(car);
  };
  double station = reference.ego_station + task.vehicle.length + stride;
  while (station < last && is_seen(station)) station += stride;
  if (station >= last) return std::nullopt;

  RoadUser user{ActorType::car, 1, harm.severity(ActorType::car, car.footprint.shape, pace + task.cruise_speed)};
  for (int k = 0; k <= times.steps; ++k) {
    const double front = station - k * pace * RolloutTimes::step;
    const Range offsets = Range{-half_width, half_width}.shifted(offset_at(front));
    user.boxes.push_back({{front, front + car.footprint.shape.length()}, offsets, offsets, -pace});
  }
  return user;
}

}  // namespace riskway
