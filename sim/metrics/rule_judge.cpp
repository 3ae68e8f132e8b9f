#include "sim/metrics/rule_judge.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "planner/geometry/outline.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/metrics/score.hpp"

namespace riskway {
namespace {

/// The stations of a lane between which the ego is in the way of its traffic, near a conflict; nothing if it is not.
std::optional<Range> stations_blocked(const Map& map, int index, const Footprint& ego) {
  const Polyline& line = map.lanes[map.conflicts[index].lane].centerline;
  const Range& conflict = map.conflicts[index].stations;
  constexpr double half_car = 0.9;  // m
  constexpr double reach = 150;     // m after the conflict, as the ego stays in a lane that it joins
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Range stations{infinity, -infinity};
  Range offsets = stations;
  for (const Eigen::Vector2d& corner : corners(ego)) {
    const auto [station, offset] = line.locate(corner, conflict.low - ego.shape.length(), conflict.high + reach);
    stations = {std::min(stations.low, station), std::max(stations.high, station)};
    offsets = {std::min(offsets.low, offset), std::max(offsets.high, offset)};
  }
  const double radius = ego.shape.radius;
  if (offsets.low - radius >= half_car || offsets.high + radius <= -half_car) return std::nullopt;
  return Range{stations.low - radius, stations.high + radius};
}

/// The ways that lead over a line. There are none if it binds everyone who passes it.
std::vector<LanePath> ways_over(const Map& map, int index) {
  constexpr double before = 25;  // m; a branch may have left already
  constexpr double beyond = 60;
  const StopLine& line = map.stop_lines[index];
  const Pose pose = map.pose_of(line);
  std::vector<LaneSpot> starts = map.under(pose.position);
  std::erase_if(starts, [&](const LaneSpot& spot) {
    return std::cos(spot.heading - pose.heading) < 0.5 ||
           std::ranges::count(map.marks[spot.lane].lines, index, &RuleMark::index) > 0;
  });
  if (starts.empty() && line.toward.empty()) return {};
  starts.insert(starts.begin(), {line.lane, line.station});
  std::vector<LanePath> ways;
  for (const LaneSpot& start : starts) {
    const double from = std::max(0.0, start.station - before);
    std::ranges::move(paths_from(map.lanes, start.lane, from, 0, start.station - from + beyond, 50),
                      std::back_inserter(ways));
  }
  return ways;
}

/// Whether someone is on the crosswalk, and in or near the ego's way, now or soon.
bool is_cut_off(const ObservedActor& person, const Crosswalk& crosswalk, const ObservedActor& ego) {
  constexpr double side_gap = 0.5;  // m
  constexpr double soon = 3;        // s
  constexpr int steps = 15;
  const double reach = (ego.footprint.shape.width() + person.footprint.shape.width()) / 2 + side_gap;
  const auto place_at = [&](int step) -> Eigen::Vector2d {
    return person.footprint.pose.position + soon * step / steps * velocity_of(person);
  };
  const double first = ego.footprint.pose.to_local(place_at(0)).y();
  const double last = ego.footprint.pose.to_local(place_at(steps)).y();
  if (std::min(first, last) >= reach || std::max(first, last) <= -reach) return false;
  return std::ranges::any_of(std::views::iota(0, steps + 1),
                             [&](int step) { return polygon_contains(crosswalk.corners, place_at(step)); });
}

// Only what is in a lane of the ego's own direction is a reason to leave that.
bool is_passing_something(const JudgedMoment& now) {
  constexpr double slower = 0.75;  // of the cruise speed
  constexpr double aside = 8;      // m to the lane that it has left
  const double reach = 15 + 4 * ground_speed(now.ego);
  const Pose& pose = now.course;
  const auto is_own_way = [&](const LaneSpot& spot) { return std::cos(spot.heading - pose.heading) > 0.5; };
  const auto is_passed = [&](const ObservedActor& actor) {
    const Eigen::Vector2d& position = actor.footprint.pose.position;
    const double speed = velocity_of(actor).dot(unit_vector(pose.heading));
    if ((position - pose.position).norm() > reach || speed < -2 || speed > slower * now.task.cruise_speed) return false;
    return std::ranges::any_of(now.task.map->near(position, aside), [&](const LaneSpot& spot) {
      const double half_width = half_extent_along(actor.footprint, spot.heading + pi / 2);
      return is_own_way(spot) && spot.distance < now.task.map->lanes[spot.lane].width / 2 + half_width;
    });
  };
  const auto is_walled_up = [&](const LaneSpot& spot) {
    constexpr double step = 2;     // m
    constexpr double share = 0.4;  // of the lane's width to each side, so that a wall along its edge is not in it
    const Lane& lane = now.task.map->lanes[spot.lane];
    const Shape piece = Shape::box(step, 2 * share * lane.width);
    for (int k = 0; is_own_way(spot) && k * step < 2 * reach; ++k) {
      const Pose there = lane.centerline.pose_at(spot.station - reach + k * step);
      if (now.task.fixed.outline().nearest({there, piece}, 0.01).owner >= 0) return true;
    }
    return false;
  };
  return std::ranges::any_of(now.actors, is_passed) ||
         std::ranges::any_of(now.task.map->near(pose.position, aside), is_walled_up);
}

// Going round a line does not help, unless that is by another lane of the same direction.
bool is_bound_by(const Map& map, const StopLine& line, const Pose& front) {
  const Pose pose = map.pose_of(line);
  const double aside = std::abs(pose.to_local(front.position).y()) / map.lanes[line.lane].width;
  if (std::cos(front.heading - pose.heading) < 0.2 || aside > 2.5) return false;
  const auto runs_along = [&](const LaneSpot& spot) { return std::cos(spot.heading - front.heading) > 0.7; };
  return aside <= 0.5 || std::ranges::none_of(map.under(front.position), runs_along);
}

/// Where lanes overlap, the highest holds. Outside those of the ego's direction, that of the nearest one does, or
/// else that of any lane.
std::optional<double> speed_limit_at(const Map& map, const Pose& course) {
  constexpr double widest_road = 30;  // m
  double limit = 0;
  for (const LaneSpot& spot : map.under(course.position)) {
    if (std::cos(spot.heading - course.heading) > 0.5) limit = std::max(limit, map.lanes[spot.lane].speed_limit);
  }
  if (limit > 0) return limit;
  if (const std::optional<LaneSpot> own = map.along(course, widest_road)) return map.lanes[own->lane].speed_limit;
  const std::vector<LaneSpot> any = map.near(course.position, widest_road);
  if (any.empty()) return std::nullopt;
  return map.lanes[std::ranges::min(any, {}, &LaneSpot::distance).lane].speed_limit;
}

}  // namespace

RuleJudge::RuleJudge(const Map* map) : map_(map), has_stopped_(map != nullptr ? map->stop_lines.size() : 0) {}

void RuleJudge::judge_speed(const JudgedMoment& now, double elapsed, Conduct& conduct) {
  constexpr double tolerance = 0.2;  // m/s
  speed_limit_ = speed_limit_at(*now.task.map, now.course).value_or(speed_limit_);
  const double excess = ground_speed(now.ego) - speed_limit_ - tolerance;
  if (excess <= 0) return;
  conduct.speeding_time += elapsed;
  conduct.speeding_distance += excess * elapsed;
}

void RuleJudge::judge_direction(const JudgedMoment& now, double elapsed, Conduct& conduct) {
  const double speed = ground_speed(now.ego);
  const bool is_manoeuvre = now.ego.speed < 0 && !now.task.route;  // as where a storyboard asks it to back up
  if (speed < judged_standstill || is_manoeuvre || !now.task.map->is_wrong_way(now.course.position, now.course.heading))
    return;
  conduct.wrong_way_time += elapsed;
  if (is_passing_something(now)) return;
  wrong_way_run_.emplace_back(now.time, speed * elapsed);
  while (wrong_way_run_.front().first < now.time - 1 + 1e-6) wrong_way_run_.pop_front();
  double distance = 0;
  for (const auto& [time, step] : wrong_way_run_) distance += step;
  conduct.wrong_way_in_a_second = std::max(conduct.wrong_way_in_a_second, distance);
}

Eigen::Vector2d RuleJudge::front_before(const JudgedMoment& now) const {
  return pose_.to_world(now.ego.footprint.pose.to_local(now.front().position));
}

void RuleJudge::judge_lines(const JudgedMoment& now, Conduct& conduct) {
  constexpr double near_line = 3;  // m
  const Map& map = *map_;
  const Pose front = now.front();
  const Eigen::Vector2d before = front_before(now);
  for (int k = 0; k < std::ssize(map.stop_lines); ++k) {
    const StopLine& line = map.stop_lines[k];
    const Pose pose = map.pose_of(line);
    const double past = pose.to_local(front.position).x();
    if (past <= 0) {
      has_stopped_[k] = past >= -near_line && (has_stopped_[k] || ground_speed(now.ego) < judged_standstill);
      continue;
    }
    if (pose.to_local(before).x() > 0 || !is_bound_by(map, line, front)) continue;
    const bool is_red = colour_at(signals_, k) == SignalColour::red && colour_at(now.signals, k) == SignalColour::red;
    if (!is_red && (line.rule != LineRule::stop || has_stopped_[k])) continue;
    const Violation violation{is_red ? ViolationKind::red_light : ViolationKind::missed_stop, line.id, now.time};
    std::vector<LanePath> ways = ways_over(map, k);
    if (ways.empty()) {
      conduct.add(violation);
      continue;
    }
    const std::vector<double> misfits(ways.size());
    passings_.push_back({violation, k, std::move(ways), misfits});
  }
}

void RuleJudge::judge_passing(const OpenPassing& passing, Conduct& conduct) const {
  const auto best = std::ranges::min_element(passing.misfits) - passing.misfits.begin();
  const PathRules taken = rules_along(*map_, passing.ways[best], 0);
  if (std::ranges::count(taken.lines, passing.line, &RuleMark::index) > 0) conduct.add(passing.violation);
}

void RuleJudge::follow_passings(const JudgedMoment& now, double elapsed, Conduct& conduct) {
  constexpr double telling_way = 25;  // m
  const double step = ground_speed(now.ego) * elapsed;
  std::erase_if(passings_, [&](OpenPassing& passing) {
    passing.driven += step;
    for (std::size_t k = 0; k < passing.ways.size(); ++k)
      passing.misfits[k] +=
          std::abs(locate_on(map_->lanes, passing.ways[k], now.front().position, 0, 100).offset) * step;
    if (passing.driven > telling_way) judge_passing(passing, conduct);
    return passing.driven > telling_way;
  });
}

void RuleJudge::judge_crosswalks(const JudgedMoment& now, Conduct& conduct) const {
  const Eigen::Vector2d front = now.front().position;
  for (const Crosswalk& crosswalk : map_->crosswalks) {
    if (!polygon_contains(crosswalk.corners, front) || polygon_contains(crosswalk.corners, front_before(now))) continue;
    const auto is_wronged = [&](const ObservedActor& actor) {
      const bool goes_across = std::abs(std::cos(actor.footprint.pose.heading - now.course.heading)) < 0.7;
      return (actor.type == ActorType::pedestrian || (actor.type == ActorType::bicycle && goes_across)) &&
             is_cut_off(actor, crosswalk, now.ego);
    };
    if (std::ranges::any_of(now.actors, is_wronged)) conduct.add({ViolationKind::missed_yield, crosswalk.id, now.time});
  }
}

void RuleJudge::judge_entries(const JudgedMoment& now, Conduct& conduct) {
  std::erase_if(entries_, [&](const auto& open) {
    const auto& [conflict, entries] = open;
    const std::optional<Range> stations = stations_blocked(*map_, conflict, now.ego.footprint);
    if (!stations) return true;
    for (const LaneEntering& entry : entries) {
      if (now.time >= entry.time + LaneEntering::duration) continue;
      const double braking = entry.braking_for(now.time, stations->low);
      conduct.impose(braking, entry.other);
      if (braking > bearable_braking)
        conduct.add({ViolationKind::missed_yield, map_->lanes[map_->conflicts[conflict].lane].id, entry.time});
    }
    return false;
  });
}

void RuleJudge::note_entries(const JudgedMoment& now) {
  constexpr double lane_reach = 4;  // m
  const Map& map = *map_;
  const std::optional<LaneSpot> own = now.task.map->along(now.front(), lane_reach);
  if (!own) return;
  for (const auto& [index, stations] : map.marks[own->lane].conflicts) {
    const int theirs = counterpart_of(index);
    if (!Range{stations.low - 1, stations.high + 1}.holds(own->station) || entries_.contains(theirs) ||
        priority_at(map, index, now.signals) != Priority::yields)
      continue;
    const std::optional<Range> blocked = stations_blocked(map, theirs, now.ego.footprint);
    if (!blocked) continue;
    std::vector<LaneEntering>& entries = entries_[theirs];
    const Conflict& conflict = map.conflicts[theirs];
    for (const Approach& other : now.traffic().approaches(theirs)) {
      const double other_front = conflict.stations.low - other.entry;
      if (other.actor->id == now.ego.id || other.is_held || other_front > blocked->low) continue;
      entries.push_back({now.time, other.actor->id, other_front, other.actor->speed, conflict.is_merge});
    }
  }
}

void RuleJudge::update(const JudgedMoment& now, Conduct& conduct) {
  const double elapsed = now.time - time_.value_or(now.time);
  if (!time_) pose_ = now.ego.footprint.pose;
  if (!now.task.map->lanes.empty()) {
    judge_speed(now, elapsed, conduct);
    judge_direction(now, elapsed, conduct);
  }
  if (map_ != nullptr) {
    judge_lines(now, conduct);
    follow_passings(now, elapsed, conduct);
    judge_crosswalks(now, conduct);
    judge_entries(now, conduct);
    note_entries(now);
  }
  time_ = now.time;
  pose_ = now.ego.footprint.pose;
  signals_.assign(now.signals.begin(), now.signals.end());
}

void RuleJudge::finish(Conduct& conduct) {
  for (const OpenPassing& passing : passings_) judge_passing(passing, conduct);
  passings_.clear();
  std::ranges::stable_sort(conduct.violations, {}, &Violation::time);
}

}  // namespace riskway
