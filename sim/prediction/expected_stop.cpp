#include "sim/prediction/expected_stop.hpp"

#include <algorithm>

#include "planner/rules/rule_keeper.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/scenario/behaviour.hpp"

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

}  // namespace

StopForecast::StopForecast(const Task& task, const Observation& observation) {
  if (!task.rules) return;
  everyone_ = observation.actors;
  everyone_.push_back(as_actor(task.vehicle, observation.ego));
  traffic_.emplace(*task.rules, observation.signals, everyone_);
}

ExpectedStop StopForecast::along(const Course& course, const ObservedActor& actor, double violation_weight) const {
  constexpr IdmSettings usual;
  constexpr double acceleration = 1.4;  // m/s^2
  constexpr double town_speed = 8;      // m/s
  constexpr Range doubtful{2.5, 4.5};   // m/s^2; one who would need more braking than this is driving on
  if (!traffic_) return {};
  LanePath path = path_of(course, traffic_->rules().lanes);
  if (path.empty()) return {};
  const Itinerary itinerary = itinerary_along(traffic_->rules(), std::move(path), actor.footprint.shape.length());
  const Driver driver{actor,         itinerary,        0, std::max(actor.speed, town_speed), acceleration,
                      usual.braking, usual.max_braking};
  const std::optional<Hold> hold = RuleKeeper().update(0, driver, {}, *traffic_);
  if (!hold) return {};

  const std::vector<Occupant> ahead = traffic_->on(itinerary.path, {0, hold->station}, actor.id);
  double stop = hold->station - Hold::gap / 2;
  for (auto other = ahead.rbegin(); other != ahead.rend(); ++other) {
    if (is_waiting(*other->actor)) {
      stop = other->rear() - usual.min_gap;
    } else if (braking_to_stop(other->actor->speed, stop - other->front()) < doubtful.low) {
      stop = std::max(stop - other->actor->footprint.shape.length(), other->rear()) - usual.min_gap;
    }
  }
  // Braking already is a sign that it will stop, and speeding up a stronger one that it will not.
  const double effort = driver.braking_for(stop) + (actor.acceleration > 0 ? 2 : 0.5) * actor.acceleration;
  const double doubt = (doubtful.nearest(effort) - doubtful.low) / (doubtful.high - doubtful.low);
  return {std::max(0.0, stop - driver.front()), (1 - violation_weight) * (1 - doubt)};
}

}  // namespace riskway
