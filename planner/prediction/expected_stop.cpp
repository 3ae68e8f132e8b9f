#include "planner/prediction/expected_stop.hpp"

#include <algorithm>
#include <ranges>

#include "planner/drivers/rule_keeper.hpp"

namespace riskway {
namespace {

/// With the vehicle at its station 0.
LanePath path_of(const Course& course, const Lanes& lanes) {
  constexpr double behind = 25;  // m; enough to tell that it is inside a junction
  constexpr double reach = 300;  // m
  LanePath path;
  for (int k = 0; k < course.leg_count && course.legs[k].lane < std::ssize(lanes); ++k) {
    const auto& [distance, lane, entry] = course.legs[k];
    const double back = k == 0 ? behind : 0;
    const double length = k + 1 < course.leg_count ? course.legs[k + 1].distance - distance : reach;
    path.push_back({lane, entry - back, std::min(entry + length, lanes[lane].centerline.length()), distance - back});
  }
  return path;
}

/// Treiber's intelligent driver model, with the values that a driver is expected to have.
struct UsualDriver {
  double time_gap = 1.5;  // s
  double min_gap = 2;     // m
  double braking = 2;     // m/s^2
  double max_braking = 8;
};
constexpr UsualDriver usual;

/// As a usual driver would see it at first sight.
std::optional<Hold> hold_of(const ObservedActor& actor, const PathRules& path_rules, double station,
                            const LaneTraffic& traffic) {
  constexpr double acceleration = 1.4;  // m/s^2
  constexpr double least_cruise = 8;    // m/s
  const Motorist driver{actor,        path_rules,    station,          std::max(actor.speed, least_cruise),
                        acceleration, usual.braking, usual.max_braking};
  return RuleKeeper().update(0, driver, {}, traffic);
}

}  // namespace

StopForecast::StopForecast(const Task& task, const Observation& observation) {
  if (!task.map->has_rules) return;
  everyone_ = observation.actors;
  const ObservedActor& ego = everyone_.emplace_back(
      ObservedActor{"ego", ActorType::car, {observation.ego.pose, task.vehicle.footprint()}, observation.ego.speed});
  const LaneTraffic& traffic = traffic_.emplace(*task.map, observation.signals, everyone_);
  if (!task.route || task.route->path.empty()) return;
  const PathRules route = rules_along(*task.map, task.route->path, task.vehicle.length);
  const PolylinePlace place =
      locate_on(task.map->lanes, route.path, ego.footprint.pose.position, 0, std::numeric_limits<double>::max());
  if (std::abs(place.offset) > task.vehicle.width) return;
  if (const std::optional<Hold> hold = hold_of(ego, route, place.station, traffic))
    ego_way_ = std::max(0.0, hold->station - Hold::gap - place.station - task.vehicle.length / 2);
}

ExpectedStop StopForecast::along(const Course& course, const ObservedActor& actor, double violation_weight) const {
  constexpr double sight = 150;        // m
  constexpr Range doubtful{2.5, 4.5};  // m/s^2; one who would need more braking than this is driving on
  if (!traffic_) return {};
  LanePath path = path_of(course, traffic_->map().lanes);
  if (path.empty()) return {};
  const PathRules path_rules = rules_along(traffic_->map(), std::move(path), actor.footprint.shape.length());
  const std::optional<Hold> hold = hold_of(actor, path_rules, 0, *traffic_);
  double stop = hold ? hold->station - Hold::gap / 2 : std::numeric_limits<double>::infinity();
  bool is_first = true;
  const std::vector<Occupant> ahead = traffic_->on(path_rules.path, {0, hold ? hold->station : sight}, actor.id);
  for (const Occupant& other : std::views::reverse(ahead)) {
    if (other.actor == &everyone_.back()) stop = std::min(stop, other.front() + ego_way_);
    if (std::isinf(stop) || other.is_merging) continue;
    const bool stands = is_waiting(*other.actor) && other.actor != &everyone_.back();
    if (!stands && braking_to_stop(other.actor->speed, std::max(stop - other.front(), Hold::gap)) > doubtful.high)
      continue;
    stop = std::max(stands ? 0 : stop - other.actor->footprint.shape.length(), other.rear()) - usual.min_gap;
    is_first = false;
  }
  if (std::isinf(stop)) return {};
  // Braking already is a sign that it will stop. Speeding up is a stronger one that it will not, except in a queue.
  const double distance = std::max(0.0, stop - actor.footprint.shape.length() / 2);
  const double sign = actor.acceleration < 0 ? actor.acceleration / 2 : actor.acceleration * (is_first ? 2 : 0);
  double braking = braking_to_stop(actor.speed, distance + (is_first ? 0 : usual.min_gap / 2));
  if (!is_first && !ahead.front().is_merging) {
    const double gap = ahead.front().rear() - actor.footprint.shape.length() / 2;
    braking = std::max(braking, braking_due(actor, gap, ahead.front().actor->speed));
  }
  const double effort = braking + sign;
  const double doubt = (doubtful.nearest(effort) - doubtful.low) / (doubtful.high - doubtful.low);
  return {distance, (1 - violation_weight) * (1 - doubt)};
}

}  // namespace riskway
