#include "planner/reference/hidden_traffic.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "planner/model/visibility.hpp"

namespace riskway {
namespace {

constexpr double screened = std::numeric_limits<double>::infinity();

struct LaneSight {
  const Task& task;
  const Observation& observation;

  /// How far back from `station` nobody can be hidden, on any lane that leads there, up to `wanted` (m). It is
  /// `screened` if they would first have to get past a vehicle in sight.
  // NOLINTNEXTLINE(misc-no-recursion): the lanes that lead to one are a tree
  [[nodiscard]] double behind(int lane, double station, double wanted) const {
    const Lanes& lanes = task.map->lanes;
    auto [way, is_screened] = on_lane(lanes[lane], station, wanted);
    double least = is_screened ? screened : way;
    for (int before = 0; before < std::ssize(lanes); ++before) {
      for (const LaneLink& link : lanes[before].links) {
        const double joint = std::max(station - link.entry, 0.1);
        if (link.lane == lane && link.entry <= station && joint < std::min(way, least))
          least = std::min(least, joint + behind(before, link.station, wanted - joint));
      }
    }
    return least;
  }

 private:
  [[nodiscard]] std::pair<double, bool> on_lane(const Lane& lane, double station, double wanted) const {
    constexpr double stride = 2;  // m
    // To wait for a view beyond the range would be to wait for ever.
    const FieldOfView view{.has_occlusion = observation.view.has_occlusion, .opening = observation.view.opening};
    const Sight sight{view, observation.view.eye_on(observation.ego_when_seen.value_or(observation.ego).pose),
                      observation.actors, task.fixed.outline()};
    ObservedActor car{"", ActorType::car, {{}, Vehicle().footprint()}};
    for (int k = 0; k * stride < std::min(wanted, station); ++k) {
      car.footprint.pose = lane.centerline.pose_at(station - k * stride);
      const auto is_there = [&](const ObservedActor& other) {
        const Pose& pose = other.footprint.pose;
        return other.type != ActorType::pedestrian && std::cos(pose.heading - car.footprint.pose.heading) > 0.7 &&
               clearance({car.footprint.pose, {}}, other.footprint) < 0.1;
      };
      if (std::ranges::any_of(observation.actors, is_there)) return {k * stride, true};
      if (!sight.sees(car)) return {k * stride, false};
    }
    return {wanted, false};
  }
};

}  // namespace

std::optional<Hold> HiddenTraffic::update(const Task& task, const Observation& observation, const Motorist& driver) {
  constexpr double edging_room = 1.2;  // m; a stop that always lies so far ahead gives about a walking pace
  const Map& map = *task.map;
  const double speed = std::max(driver.self.speed, driver.cruise_speed);
  const double sight = driver.front() + driver.profile.sight_time * speed + square(speed) / (2 * driver.braking);
  std::erase_if(clear_until_, [&](const auto& entry) { return entry.second < observation.time; });
  for (const Junction& junction : driver.path_rules.junctions) {
    if (junction.stations.low > sight) break;
    for (const RuleMark& conflict : junction.conflicts) {
      const double place = std::max(conflict.stations.low, driver.front() + Hold::gap + edging_room);
      if (driver.front() > conflict.stations.middle() || driver.braking_for(place) > 2 * driver.braking ||
          priority_at(map, conflict.index, observation.signals) != Priority::yields)
        continue;
      const Conflict& theirs = map.conflicts[counterpart_of(conflict.index)];
      const double limit = map.lanes[theirs.lane].speed_limit;
      const double pace = std::isfinite(limit) ? limit : town_speed;
      const double needed = time_to_clear(driver, junction, conflict) + usual_driver.gap_margin;
      double& clear_until = clear_until_[conflict.index];
      if (clear_until >= observation.time + needed) continue;
      // It looks a second further than it must, so that a passing shadow does not make it brake.
      const double seen = LaneSight{task, observation}.behind(theirs.lane, theirs.stations.low, pace * (needed + 1));
      if (seen == screened) continue;
      clear_until = std::max(clear_until, observation.time + seen / pace);
      if (clear_until < observation.time + needed) return Hold{place, WaitReason::priority, conflict.index};
    }
  }
  return std::nullopt;
}

}  // namespace riskway
