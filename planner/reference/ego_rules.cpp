#include "planner/reference/ego_rules.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "planner/reference/lane_choice.hpp"

namespace riskway {
namespace {

/// The ego cannot signal its intent, so it gives up on those who stand sooner than simulated drivers do. What stands
/// behind a junction may be parked.
constexpr DriverProfile ego_profile{.patience_for_priority = 1, .patience_for_exit = 10};

/// A vehicle below this share of the ego's wanted speed is much slower.
constexpr double much_slower = 0.6;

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

/// The offset, to one side, at which the first oncoming lane begins.
double own_lanes_width(const Map& map, const Pose& pose, double side) {
  constexpr double step = 0.25;  // m
  constexpr int steps = 48;
  for (int k = 4; k < steps; ++k) {
    if (map.is_wrong_way(pose.to_world({0, side * (k + 0.5) * step}), pose.heading)) return k * step;
  }
  return std::numeric_limits<double>::infinity();
}

}  // namespace

EgoRules::EgoRules(Task task, const DrivingStyle& style, const PlannerSettings& settings)
    : task_(std::move(task)),
      style_(style),
      obeys_(settings.rules.obeys),
      is_goal_first_(settings.rules.goal_first),
      horizon_(settings.horizon.duration) {}

void EgoRules::update(const Observation& observation, const Route& route) {
  constexpr double counted_acceleration = 1.5;  // m/s^2, with the time that it takes to build up
  const Map& map = *task_.map;
  const VehicleState& ego = observation.ego;
  double reach = 10 + std::abs(ego.speed) * horizon_;
  if (!is_same_path(path_rules_.path, route.path)) {
    path_rules_ = rules_along(map, route.path, task_.vehicle.length);
    lines_beside_ = lines_beside(map, path_rules_);
    keeper_ = RuleKeeper();
    keeper_beside_ = RuleKeeper();
    station_ = lane_ = 0;
    if (!route.map) reach = std::numeric_limits<double>::max();  // such a path does not start at the ego
  }
  hold_.reset();
  queue_.clear();
  queue_end_.reset();
  if (path_rules_.path.empty()) return;
  station_ = locate_on(map.lanes, path_rules_.path, ego.pose.position, station_, reach).station;
  if (std::cos(pose_on(map.lanes, path_rules_.path, station_).heading - ego.pose.heading) < 0) return;

  const ObservedActor self{"", ActorType::car, {ego.pose, task_.vehicle.footprint()}, ego.speed};
  const LaneTraffic traffic(map, observation.signals, observation.actors);
  const double limit = map.lanes[stretch_at(path_rules_.path, station_).lane].speed_limit;
  const Driver driver{self,
                      path_rules_,
                      station_,
                      std::min(task_.cruise_speed, limit),
                      std::min(counted_acceleration, 0.7 * task_.vehicle.max_acceleration),
                      style_.stop_braking,
                      task_.vehicle.max_braking,
                      ego_profile};
  hold_ = keeper_.update(observation.time, driver, obeys_, traffic);
  if (is_passing_ || lane_ != 0) {
    const Driver beside{self,           lines_beside_,      station_,   driver.cruise_speed, driver.acceleration,
                        driver.braking, driver.max_braking, ego_profile};
    hold_ = nearer_of(hold_, keeper_beside_.update(observation.time, beside, obeys_, traffic));
  }
  const bool is_at_line = hold_ && (hold_->reason == WaitReason::signal || hold_->reason == WaitReason::stop_sign);
  if (is_about_to_be_hit(traffic, ego.speed) && is_at_line) hold_.reset();
  find_queue(observation.time, driver, traffic, observation.actors);
}

// It stays so until the follower brakes or falls back, or the ego would stop again as soon as it has got away.
bool EgoRules::is_about_to_be_hit(const LaneTraffic& traffic, double speed) {
  constexpr double sight = 60;   // m
  constexpr double overdue = 6;  // m/s^2
  constexpr double slowing = 1;  // m/s^2
  const std::vector<Occupant> behind = traffic.on(path_rules_.path, {station_ - sight, station_}, "");
  if (behind.empty() || behind.back().is_merging) return is_pressed_ = false;
  const ObservedActor& follower = *behind.back().actor;
  const double due = braking_due(follower, station_ - task_.vehicle.length / 2 - behind.back().front(), speed);
  const bool is_closing = follower.speed > speed + 1 && due > overdue;
  return is_pressed_ = follower.acceleration > -slowing &&
                       (is_closing || (is_pressed_ && due > slowing / 2 && !is_waiting(follower)));
}

// A queue reaches back from a line, a crosswalk or a junction. If no light holds it and nothing moves round its head,
// it is taken for parked after a while.
void EgoRules::find_queue(double time, const Driver& driver, const LaneTraffic& traffic,
                          std::span<const ObservedActor> all) {
  constexpr double widest_gap = 8;       // m
  constexpr double longest_queue = 250;  // m
  constexpr double surroundings = 60;    // m
  constexpr double patience = 6;         // s
  const Range stations{station_, station_ + longest_queue};
  const std::vector<RuleMark> places = waiting_places(path_rules_, stations);
  const std::vector<Occupant> ahead = traffic.on(path_rules_.path, stations, driver.self.id);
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
    has_reason = has_reason || std::ranges::any_of(all, moves_near) ||
                 (place != places.end() && says_stop(colour_at(traffic.signals(), place->index)));
  }
  if (has_reason && !is_passing_) last_reason_to_queue_ = time;
  if (!queue_end_) last_reason_to_queue_ = time;
  if (time < last_reason_to_queue_ + patience) return;
  queue_.clear();
  queue_end_.reset();
}

bool EgoRules::is_near_junction(double station) const {
  constexpr Range near{-30, 40};  // m from the vehicle
  return !waiting_places(path_rules_, {station + near.low, station + near.high}).empty();
}

bool EgoRules::has_reason_to_pass(const Observation& observation, const Reference& reference) const {
  constexpr double steady = 0.5;  // m/s^2
  const Corridor& corridor = *reference.corridor;
  const double wanted = std::min(task_.cruise_speed, corridor.speed_limit_at(reference.ego_station));
  const double sight = 2 * horizon_ * wanted;
  const double last =
      queue_end_ ? in_corridor(*queue_end_, reference) - task_.vehicle.length : reference.ego_station + sight;
  const auto is_in_way = [&](const Lead& lead) {
    return lead.station < last && std::abs(lead.offsets.nearest(0)) < style_.gap_at_rest;
  };
  if (std::ranges::any_of(reference.leads, is_in_way)) return true;
  return std::ranges::any_of(observation.actors, [&](const ObservedActor& actor) {
    const Pose& pose = actor.footprint.pose;
    if ((pose.position - observation.ego.pose.position).norm() > sight || std::ranges::count(queue_, actor.id) > 0)
      return false;
    const CorridorPlace<double> place = corridor.locate(pose.position, reference.ego_station);
    const double ahead = place.station - reference.ego_station;
    const double room = (actor.footprint.shape.width() + task_.vehicle.width) / 2 + 2 * style_.gap_at_rest;
    const bool goes_along = is_waiting(actor) || std::cos(pose.heading - place.heading()) > 0.8;
    return ahead > 0 && std::abs(place.offset) < room && goes_along && actor.speed < much_slower * wanted &&
           std::abs(actor.acceleration) < steady && !is_near_junction(station_ + ahead);
  });
}

void EgoRules::keep_to_own_lanes(const Observation& observation, Reference& reference) {
  const Map& map = *task_.map;
  const Corridor& corridor = *reference.corridor;
  const double lane_width = map.lanes[stretch_at(path_rules_.path, station_).lane].width;
  const double half_body = task_.vehicle.width / 2;
  Range own;
  for (const double share : {0.0, 0.5, 1.0}) {
    const Pose pose = corridor.pose_at(reference.ego_station + share * horizon_ * std::abs(observation.ego.speed));
    own = {std::max(own.low, -own_lanes_width(map, pose, -1)), std::min(own.high, own_lanes_width(map, pose, 1))};
  }
  const bool has_neighbours = !map.lanes[stretch_at(path_rules_.path, station_).lane].alongside.empty();
  if ((has_neighbours || lane_ != 0) && !reference.schedule) {
    double free_way = std::numeric_limits<double>::infinity();
    for (const RuleMark& place : waiting_places(path_rules_, {station_, free_way})) {
      free_way = std::min(free_way, place.stations.low - station_);
    }
    reference.chosen_lane = lane_ = choose_lane(task_, observation, reference, lane_, free_way);
  }
  if (lane_ == 0 && (has_to_wait() || (is_near_junction(station_) && !reference.schedule)))
    own = {-lane_width / 2, lane_width / 2};
  own = {std::min(0.0, own.low + half_body), std::max(0.0, own.high - half_body)};

  const double offset = corridor.locate(observation.ego.pose.position, reference.ego_station).offset;
  is_passing_ = has_reason_to_pass(observation, reference) || (is_passing_ && !own.holds(offset));
  if (!is_passing_) reference.own_lanes = own;
  // What no change of lanes gets round is passed as on any other road.
  if (is_passing_ && lane_ == 0) reference.chosen_lane.reset();
}

double EgoRules::in_corridor(double station, const Reference& reference) const {
  const Eigen::Vector2d point = pose_on(task_.map->lanes, path_rules_.path, station).position;
  return reference.corridor->locate(point, reference.ego_station + station - station_).station;
}

bool EgoRules::costs_goal(const Observation& observation, const Schedule& schedule, double stop) const {
  constexpr double acceleration = 2;  // m/s^2
  const double beyond = schedule.place.station.low - stop;
  if (beyond <= 0) return false;
  const double distance =
      std::max(0.0, hold_.value_or(Hold()).station - Hold::gap - station_ - task_.vehicle.length / 2);
  const double speed = std::max(observation.ego.speed, task_.cruise_speed / 2);
  const double time = distance / speed + observation.ego.speed / (2 * style_.stop_braking) +
                      travel_time(beyond, 0, acceleration, task_.cruise_speed);
  return observation.time + time > task_.goal.windows.front().time.high;
}

void EgoRules::apply(const Observation& observation, Reference& reference) {
  if (path_rules_.path.empty() || reference.direction < 0) return;
  const Vehicle& vehicle = task_.vehicle;
  const double nose = vehicle.centre_offset() + vehicle.length / 2;
  const auto stop_front_at = [&](double station) {
    if (reference.stop && reference.stop->station < station - nose) return;
    reference.stop = stop_at(station - nose, reference.ego_station, observation.ego.speed, style_.stop_braking);
  };
  const double line = hold_ ? in_corridor(hold_->station, reference) : 0;
  if (reference.schedule && is_goal_first_) {
    if (!reference.schedule->is_lawful) return;
    if (hold_ && costs_goal(observation, *reference.schedule, line - vehicle.length / 2)) hold_.reset();
    queue_end_.reset();  // the schedule knows best how far to pull up
  }
  if (hold_) {
    const Map& map = *task_.map;
    stop_front_at(line - Hold::gap);
    reference.stop_line = line;
    std::string id;
    if (hold_->reason == WaitReason::crosswalk) {
      id = map.crosswalks[hold_->index].id;
    } else if (hold_->reason == WaitReason::priority) {
      id = map.lanes[map.conflicts[counterpart_of(hold_->index)].lane].id;
    } else {
      id = map.stop_lines[hold_->index].id;
    }
    reference.route.wait = {hold_->reason, id, pose_on(map.lanes, path_rules_.path, hold_->station)};
    if (reference.schedule) reference.schedule->place = {{.high = reference.schedule->place.station.high}, {}};
  }
  if (queue_end_) {
    stop_front_at(in_corridor(*queue_end_, reference) - style_.stopping_gap);
    if (std::ranges::count(queue_, reference.route.blocked_by) > 0) {
      reference.route = {.legs = reference.route.legs, .wait = reference.route.wait};
    }
  }
  if (reference.corridor->has_edges()) keep_to_own_lanes(observation, reference);
}

}  // namespace riskway
