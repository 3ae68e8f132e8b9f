#include "planner/drivers/giving_way.hpp"

#include <algorithm>
#include <cmath>

#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

/// One who stands no further than this inside a conflict has only stopped late (m).
constexpr double waiting_overrun = 1.5;

double speed_in_bend(const Motorist& driver, double radius) {
  return std::sqrt(driver.profile.lateral_acceleration * radius);
}

/// How a vehicle gets through a junction: it speeds up to the bend's speed, or keeps its own until it has to brake.
struct JunctionPace {
  double speed = 0;
  double top = 0;  // in the bend
  double acceleration = 0;
  double braking = 0;
  double bend_ahead = 0;  // m

  [[nodiscard]] double time_to(double distance) const {
    if (speed <= top) return travel_time(distance, speed, acceleration, top);
    const double steady =
        std::clamp(bend_ahead - (square(speed) - square(top)) / (2 * braking), 0.0, std::max(0.0, distance));
    return steady / speed + travel_time(distance - steady, speed, braking, top);
  }
  [[nodiscard]] double speed_after(double time) const { return std::min(top, speed + acceleration * time); }
};

/// The driver's own timing through one conflict, from now (s).
struct Passing {
  double entry = 0;  // at the earliest
  double exit = 0;
  double exit_speed = 0;
  double length = 0;    // m, of the conflict
  double stopping = 0;  // m/s^2, to stay short of it
};

Passing passing_of(const Motorist& driver, const Junction& junction, const Range& stations) {
  const JunctionPace pace{std::max(0.0, driver.self.speed),
                          std::max(0.5, std::min(driver.cruise_speed, speed_in_bend(driver, junction.radius))),
                          driver.acceleration, driver.braking, junction.stations.low - driver.front()};
  JunctionPace late = pace;
  late.speed = std::max(0.0, pace.speed - driver.speed_lag);
  const double exit = late.time_to(stations.high - driver.rear());
  JunctionPace quick = pace;
  quick.acceleration *= driver.profile.brisk_start;
  return {quick.time_to(stations.low - driver.front()), exit, late.speed_after(exit), stations.high - stations.low,
          braking_to_stop(pace.speed, stations.low - driver.front())};
}

/// The other leaves the conflict in time for the driver to stop, should it not.
bool fits_behind(const Motorist& driver, const Passing& own, const Approach& other, const Conflict& theirs,
                 double margin) {
  // In a merge it is ahead in the driver's lane once all of it has entered, and is nearer to the joint.
  const double way = theirs.is_merge
                         ? std::max(other.entry + other.actor->footprint.shape.length(),
                                    std::min(other.exit, other.exit - own.length + driver.profile.least_gap))
                         : other.exit;
  if (way <= 0) return true;
  if (is_waiting(*other.actor)) return false;
  const double speed = std::max(0.0, other.actor->speed);
  const double top = std::min(speed_in_bend(driver, theirs.radius), std::max(speed, town_speed / 2));
  const double leaves = JunctionPace{speed, top, driver.profile.others_least_acceleration,
                                     driver.profile.others_early_braking, other.entry}
                            .time_to(way);
  if (own.stopping > driver.profile.braking_for_reserve && other.entry < 0) return leaves < own.entry;
  return leaves + driver.profile.least_time_gap + margin / 2 +
             driver.self.speed / (2 * driver.profile.reserve_braking) <
         own.entry;
}

/// The driver is gone `margin` before the other can be there, and after a merge does not make it brake much.
bool fits_ahead(const Motorist& driver, const Passing& own, const Approach& other, const Conflict& theirs, double limit,
                double margin) {
  const double speed = std::max(0.0, other.actor->speed);
  const double top = std::max(speed, std::isfinite(limit) ? limit : std::min(town_speed, speed + 4));
  const JunctionPace pace{speed, std::min(top, driver.profile.others_brisk_turn * speed_in_bend(driver, theirs.radius)),
                          driver.profile.others_acceleration, driver.profile.others_late_braking, other.entry};
  // Until the bend it may go faster than in it.
  const double gained = std::max(0.0, pace.time_to(other.entry) -
                                          travel_time(other.entry, speed, driver.profile.others_acceleration, top) -
                                          (top - pace.top) / (2 * driver.profile.others_late_braking));
  if (!theirs.is_merge) return own.exit + margin < pace.time_to(other.entry) - gained;
  const double arrival = pace.time_to(other.exit - other.actor->footprint.shape.length()) - gained;
  const double arrival_speed = std::max(0.1, pace.speed_after(own.exit));
  const double closing = std::max(0.0, arrival_speed - own.exit_speed);
  const double easing =
      driver.profile.imposed_braking + (driver.cruise_speed >= arrival_speed - 1 ? driver.acceleration : 0);
  return other.entry > 0 && own.exit + margin + square(closing) / (2 * easing * arrival_speed) < arrival;
}

bool has_claimed_first(const Approach& other, const Motorist& driver, const std::optional<double>& claim) {
  return !claim || std::tie(other.claim, other.actor->id) < std::tie(claim, driver.self.id);
}

}  // namespace

double travel_time(double distance, double speed, double rate, double wanted) {
  if (distance <= 0) return 0;
  const double change = wanted > speed ? rate : -rate;
  const double way = (square(wanted) - square(speed)) / (2 * change);
  if (distance < way) return (std::sqrt(square(speed) + 2 * change * distance) - speed) / change;
  return (wanted - speed) / change + (distance - way) / wanted;
}

double braking_due(const ObservedActor& follower, double gap, double leader_speed) {
  constexpr double usual = 2;  // m/s^2, up and down
  const double speed = std::max(0.0, follower.speed);
  const double wanted_gap = 1 + speed * std::max(0.0, 0.5 + (speed - leader_speed) / (2 * usual));
  return usual * square(wanted_gap / std::max(gap, 0.1));
}

// Drivers with intents pass in the order of their claims, so no two wait for each other. Of anyone else, the driver has
// only the motion to go by.
Obstruction obstruction_at(const Motorist& driver, const Junction& junction, const RuleMark& conflict,
                           const std::optional<double>& claim, const LaneTraffic& traffic) {
  const double margin = claim ? 0 : driver.profile.gap_margin;  // none is needed to keep to a decision
  const std::span<const Approach> others = traffic.approaches(counterpart_of(conflict.index));
  if (others.empty()) return {};
  const Map& map = traffic.map();
  const Conflict& theirs = map.conflicts[counterpart_of(conflict.index)];
  const Priority priority = priority_at(map, conflict.index, traffic.signals());
  const Passing own = passing_of(driver, junction, conflict.stations);
  const auto is_too_near = [&](const Approach& other) {
    return !fits_ahead(driver, own, other, theirs, map.lanes[theirs.lane].speed_limit, margin);
  };
  const bool insists = claim && priority == Priority::has;
  const auto hinders = [&](const Approach& other) {
    const bool goes_first = priority == Priority::yields && !other.is_held;
    if (other.claim) return has_claimed_first(other, driver, claim) && !fits_behind(driver, own, other, theirs, margin);
    if (other.has_intent) return goes_first && !claim && is_too_near(other);
    const bool is_coming = other.is_in_junction || (other.cannot_stop && !insists);
    return priority != Priority::unknown && (goes_first || is_coming) && is_too_near(other) &&
           !fits_behind(driver, own, other, theirs, margin);
  };
  Obstruction obstruction;
  for (const Approach& other : others) {
    if (other.actor->id == driver.self.id) continue;
    const bool stands = is_waiting(*other.actor);
    obstruction.is_busy =
        obstruction.is_busy || (!stands && !other.is_held && other.entry < other.actor->speed * own.entry);
    if (hinders(other))
      (stands && !other.claim && other.entry >= -waiting_overrun ? obstruction.by_waiting : obstruction.by_traffic) =
          true;
  }
  return obstruction;
}

double time_to_clear(const Motorist& driver, const Junction& junction, const RuleMark& conflict) {
  return passing_of(driver, junction, conflict.stations).exit;
}

bool is_exit_blocked(const Motorist& driver, const Junction& junction, std::span<const Occupant> ahead) {
  constexpr double gap = 2;  // m between vehicles in a queue
  double needed = junction.stations.high + driver.length() + gap;
  for (const Occupant& other : ahead) {
    if (other.front() > junction.stations.low && is_waiting(*other.actor)) return other.rear() < needed;
    needed += other.actor->footprint.shape.length() + gap;
  }
  return false;
}

bool is_someone_crossing(const Motorist& driver, const RuleMark& crosswalk, const LaneTraffic& traffic) {
  constexpr double step = 0.25;  // s
  const Map& map = traffic.map();
  const Polygon& corners = map.crosswalks[crosswalk.index].corners;
  const double middle = (crosswalk.stations.low + crosswalk.stations.high) / 2;
  const Pose frame = pose_on(map.lanes, driver.path_rules.path, middle);
  const double half_width = map.lanes[stretch_at(driver.path_rules.path, middle).lane].width / 2;
  const double speed = std::max(0.0, driver.self.speed);
  const auto time_to = [&](double distance) {
    return travel_time(distance, speed, driver.acceleration, std::max({speed, driver.cruise_speed, 0.5}));
  };
  const double from =
      std::max(0.0, time_to(crosswalk.stations.low - driver.front()) - driver.profile.crosswalk_time_gap);
  const double until = std::min(time_to(crosswalk.stations.high - driver.rear()) + driver.profile.crosswalk_time_gap,
                                from + driver.profile.crosswalk_horizon);
  return std::ranges::any_of(traffic.people_near(crosswalk.index), [&](const ObservedActor* person) {
    const Pose& pose = person->footprint.pose;
    for (int k = 0; from + k * step <= until; ++k) {
      const Eigen::Vector2d point = pose.to_world({person->speed * (from + k * step), 0});
      const Eigen::Vector2d seen = frame.to_local(point);
      if (std::abs(seen.y()) >
          half_width + (is_waiting(*person) ? person->footprint.shape.width() / 2 : driver.profile.crosswalk_side_gap))
        continue;
      // One who has only just left the crosswalk's stripes, or walks along their edge, is crossing too.
      const Eigen::Vector2d inward = frame.to_world(
          {seen.x() - std::clamp(seen.x(), -driver.profile.crosswalk_side_gap, driver.profile.crosswalk_side_gap),
           seen.y()});
      const Eigen::Vector2d onward =
          point + driver.profile.crosswalk_side_gap * unit_vector(pose.heading) * (is_waiting(*person) ? 0 : 1);
      if (polygon_contains(corners, inward) || polygon_contains(corners, onward)) return true;
    }
    return false;
  });
}

}  // namespace riskway
