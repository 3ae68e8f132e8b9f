#include "planner/reference/ego_rules.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace riskway {
namespace {

/// The ego plans anew if a gap closes, so it takes shorter ones than simulated drivers do. It cannot claim a junction,
/// so it gives up sooner on those who stand. What stands behind a junction may be parked.
constexpr DriverProfile ego_profile{.lateral_acceleration = 2.8,
                                    .gap_margin = 0.3,
                                    .others_acceleration = 0.7,
                                    .imposed_braking = 2,
                                    .patience_for_priority = 1,
                                    .patience_for_exit = 10,
                                    .braking_for_reserve = 2.5};

bool is_same_path(const LanePath& a, const LanePath& b) {
  return std::ranges::equal(
      a, b, [](const LaneStretch& x, const LaneStretch& y) { return x.lane == y.lane && x.from == y.from; });
}

/// The stations at which traffic may have to wait.
std::vector<RuleMark> waiting_places(const PathRules& path_rules, const Range& stations) {
  std::vector<RuleMark> places = path_rules.lines;
  for (const RuleMark& crosswalk : path_rules.crosswalks) places.push_back({-1, crosswalk.stations});
  for (const Junction& junction : path_rules.junctions) places.push_back({junction.line, junction.stations});
  std::erase_if(places, [&](const RuleMark& place) {
    return place.stations.high < stations.low || place.stations.low > stations.high;
  });
  return places;
}

/// The same path, with only the lines of the neighbouring lanes, which bind the ego while it passes in them.
PathRules lines_beside(const Map& map, const PathRules& own) {
  constexpr double farthest = 6;  // m between two centrelines
  PathRules beside{own.path, {}, {}, {}};
  for (const LaneStretch& stretch : own.path) {
    for (const int lane : map.lanes[stretch.lane].alongside) {
      for (const RuleMark& mark : map.marks[lane].lines) {
        const Eigen::Vector2d point = map.lanes[lane].centerline.point_at(mark.stations.low);
        const auto [station, offset] = map.lanes[stretch.lane].centerline.locate(point);
        const bool is_own = std::ranges::count(own.lines, mark.index, &RuleMark::index) > 0;
        if (is_own || std::abs(offset) > farthest || !Range{stretch.from - 1, stretch.to + 1}.holds(station)) continue;
        beside.lines.push_back({mark.index, {stretch.on_path(station), stretch.on_path(station)}});
      }
    }
  }
  std::ranges::stable_sort(beside.lines, {}, [](const RuleMark& mark) { return mark.stations.low; });
  return beside;
}

}  // namespace

EgoRules::EgoRules(Task task, const DrivingStyle& style, const PlannerSettings& settings)
    : task_(std::move(task)), style_(style), obeys_(settings.rules.obeys), horizon_(settings.horizon.duration) {}

void EgoRules::update(const Observation& observation, const Route& route) {
  constexpr double counted_acceleration = 1.9;  // m/s^2, with the time that it takes to build up
  constexpr double jerk = 3;                    // m/s^3
  const Map& map = *task_.map;
  const VehicleState& ego = observation.ego;
  double reach = 10 + std::abs(ego.speed) * horizon_;
  if (!is_same_path(path_rules_.path, route.path)) {
    path_rules_ = rules_along(map, route.path, task_.vehicle.length);
    lines_beside_ = lines_beside(map, path_rules_);
    keeper_ = RuleKeeper();
    keeper_beside_ = RuleKeeper();
    station_ = 0;
    if (!route.map) reach = std::numeric_limits<double>::max();  // such a path does not start at the ego
  }
  hold_.reset();
  queue_.clear();
  queue_end_.reset();
  if (path_rules_.path.empty()) return;
  const auto [station, offset] = locate_on(map.lanes, path_rules_.path, ego.pose.position, station_, reach);
  station_ = station;
  if (std::cos(pose_on(map.lanes, path_rules_.path, station_).heading - ego.pose.heading) < 0) return;

  const ObservedActor self{"", ActorType::car, {ego.pose, task_.vehicle.footprint()}, ego.speed};
  const LaneTraffic traffic(map, observation.signals, observation.actors);
  const Lane& lane = map.lanes[stretch_at(path_rules_.path, station_).lane];
  const double braking = std::max(0.0, -ego.acceleration);
  const Motorist driver{self,
                        path_rules_,
                        station_,
                        std::min(task_.cruise_speed, lane.speed_limit),
                        std::min(counted_acceleration, 0.7 * task_.vehicle.max_acceleration),
                        style_.stop_braking,
                        task_.vehicle.max_braking,
                        ego_profile,
                        braking * (braking / 2 + counted_acceleration) / jerk};
  hold_ = keeper_.update(observation.time, driver, obeys_, traffic);
  if (observation.may_hide_others && obeys_.priority)
    hold_ = nearer_of(hold_, hidden_.update(task_, observation, driver));
  if (std::abs(offset) > lane.width / 4) {
    const Motorist beside{self,           lines_beside_,      station_,   driver.cruise_speed, driver.acceleration,
                          driver.braking, driver.max_braking, ego_profile};
    hold_ = nearer_of(hold_, keeper_beside_.update(observation.time, beside, obeys_, traffic));
  }
  find_queue(observation.time, driver, traffic, observation.actors);
}

// A queue reaches back from a line, a crosswalk or a junction. If no light holds it and nothing moves that its head may
// be waiting for, it is taken for parked after a while.
void EgoRules::find_queue(double time, const Motorist& driver, const LaneTraffic& traffic,
                          std::span<const ObservedActor> all) {
  constexpr double widest_gap = 8;       // m
  constexpr double longest_queue = 250;  // m
  constexpr double surroundings = 60;    // m
  constexpr double patience = 4;         // s
  const Range stations{station_, station_ + longest_queue};
  const std::vector<RuleMark> places = waiting_places(path_rules_, stations);
  const std::vector<Occupant> ahead = traffic.on(path_rules_.path, stations, driver.self.id);
  // Once it has been taken for parked, it stays so.
  const bool is_parked = time >= last_reason_to_queue_ + patience;
  bool has_reason = false;
  double tail = std::numeric_limits<double>::infinity();
  for (const Occupant& other : std::views::reverse(ahead)) {
    const double reach = other.front() + widest_gap + square(other.actor->speed) / style_.stop_braking;
    const auto place = std::ranges::find_if(
        places, [&](const RuleMark& mark) { return mark.stations.low < reach && mark.stations.high > other.rear(); });
    if (place == places.end() && tail > reach) continue;
    tail = other.rear();
    queue_.push_back(other.actor->id);
    if (is_waiting(*other.actor)) queue_end_ = tail;
    const auto moves_near = [&](const ObservedActor& actor) {
      return !is_waiting(actor) &&
             (actor.footprint.pose.position - other.actor->footprint.pose.position).norm() < surroundings;
    };
    const auto is_ahead = [&](const auto& one) {
      return one.stations.high > tail && one.stations.low < reach + widest_gap;
    };
    const bool may_give_way =
        std::ranges::any_of(path_rules_.junctions, is_ahead) || std::ranges::any_of(path_rules_.crosswalks, is_ahead);
    has_reason = has_reason || !is_waiting(*other.actor) || (may_give_way && std::ranges::any_of(all, moves_near)) ||
                 (place != places.end() && says_stop(colour_at(traffic.signals(), place->index)));
  }
  if (has_reason && !is_parked) last_reason_to_queue_ = time;
  if (!queue_end_) last_reason_to_queue_ = time;
  if (time < last_reason_to_queue_ + patience) return;
  queue_.clear();
  queue_end_.reset();
}

double EgoRules::in_corridor(double station, const Reference& reference) const {
  const Eigen::Vector2d point = pose_on(task_.map->lanes, path_rules_.path, station).position;
  return reference.corridor->locate(point, reference.ego_station + station - station_).station;
}

void EgoRules::apply(const Observation& observation, Reference& reference) const {
  if (path_rules_.path.empty() || reference.direction < 0) return;
  const Vehicle& vehicle = task_.vehicle;
  const double nose = vehicle.centre_offset() + vehicle.length / 2;
  const auto stop_front_at = [&](double station) {
    return stop_at(station - nose, reference.ego_station, observation.ego.speed, style_.stop_braking);
  };
  if (hold_) {
    const Map& map = *task_.map;
    const double line = in_corridor(hold_->station, reference);
    const auto merges = [&](const Junction& junction) {
      return junction.line < 0 && std::ranges::count(junction.conflicts, hold_->index, &RuleMark::index) > 0 &&
             std::ranges::all_of(junction.conflicts,
                                 [&](const RuleMark& one) { return map.conflicts[one.index].is_merge; });
    };
    reference.hold = {line, stop_front_at(line - Hold::gap),
                      hold_->reason == WaitReason::priority && std::ranges::any_of(path_rules_.junctions, merges),
                      hold_->reason == WaitReason::signal};
    std::string id;
    if (hold_->reason == WaitReason::crosswalk) {
      id = map.crosswalks[hold_->index].id;
    } else if (hold_->reason == WaitReason::priority) {
      id = map.lanes[map.conflicts[counterpart_of(hold_->index)].lane].id;
    } else {
      id = map.stop_lines[hold_->index].id;
    }
    reference.route.wait = {hold_->reason, id, pose_on(map.lanes, path_rules_.path, hold_->station)};
  }
  if (queue_end_) {
    const Stop stop = stop_front_at(in_corridor(*queue_end_, reference) - style_.pull_out_gap);
    if (!reference.stop || stop.station < reference.stop->station) reference.stop = stop;
    if (std::ranges::count(queue_, reference.route.blocked_by) > 0) {
      reference.route = {.legs = reference.route.legs, .wait = reference.route.wait};
    }
  }
  reference.indicator = turn_ahead(*task_.map, path_rules_, station_, observation.ego.speed);
  constexpr double sight = 250;    // m
  constexpr Range round{-30, 10};  // m
  const auto stations_of = [&](const RuleMark& mark) {
    const double low = in_corridor(mark.stations.low, reference);
    return Range{low, low + mark.stations.high - mark.stations.low};
  };
  for (const RuleMark& place : waiting_places(path_rules_, {station_ - round.high, station_ + sight})) {
    const Range stations = stations_of(place);
    reference.no_passing.push_back({stations.low + round.low, stations.high + round.high});
  }
  for (const RuleMark& crosswalk : path_rules_.crosswalks) {
    if (Range{station_, station_ + sight}.holds(crosswalk.stations.low))
      reference.keep_clear.push_back(stations_of(crosswalk));
  }
}

}  // namespace riskway
