#include "sim/metrics/rule_judge.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/outline.hpp"
#include "riskmap/math/jet.hpp"
#include "sim/metrics/encounter.hpp"

namespace riskway {
namespace {

constexpr double at_rest = 0.1;  // m/s

Pose front_of(const ObservedActor& ego) {
  const Pose& pose = ego.footprint.pose;
  return {pose.to_world({ego.footprint.shape.length() / 2, 0}), pose.heading};
}

/// What comes within moments of the same kind is the same act, as where a lane has two lights.
void count(const Violation& violation, Conduct& conduct) {
  constexpr double same_act = 2;  // s
  const bool is_known = std::ranges::any_of(conduct.violations, [&](const Violation& earlier) {
    return earlier.kind == violation.kind && std::abs(earlier.time - violation.time) < same_act;
  });
  if (!is_known) conduct.violations.push_back(violation);
}

/// The least steady braking with which one at `speed` covers no more than `room` in `time`.
double braking_within(double room, double speed, double time) {
  if (speed * time <= room) return 0;
  return speed * time > 2 * room ? braking_to_stop(speed, room) : 2 * (speed * time - room) / square(time);
}

/// The stations of a lane between which the ego is in the way of its traffic, near a conflict; nothing if it is not.
std::optional<Range> stations_blocked(const Polyline& line, const Range& conflict, const Footprint& ego) {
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
  return offsets.low < half_car && offsets.high > -half_car ? std::optional(stations) : std::nullopt;
}

/// The ways that lead over a line. There are none if it binds everyone who passes it.
std::vector<LanePath> ways_over(const RoadRules& rules, int index) {
  constexpr double before = 25;  // m; a branch may have left already
  constexpr double beyond = 60;
  const StopLine& line = rules.stop_lines[index];
  const Pose pose = rules.pose_of(line);
  std::vector<LaneSpot> starts = rules.index.under(rules.lanes, pose.position);
  std::erase_if(starts, [&](const LaneSpot& spot) {
    return std::cos(spot.heading - pose.heading) < 0.5 ||
           std::ranges::count(rules.marks[spot.lane].lines, index, &RuleMark::index) > 0;
  });
  if (starts.empty() && line.toward.empty()) return {};
  starts.insert(starts.begin(), {line.lane, line.station});
  std::vector<LanePath> ways;
  for (const LaneSpot& start : starts) {
    const double from = std::max(0.0, start.station - before);
    std::ranges::move(paths_from(rules.lanes, start.lane, from, 0, start.station - from + beyond, 50),
                      std::back_inserter(ways));
  }
  return ways;
}

bool is_cut_off(const ObservedActor& person, const ObservedActor& ego) {
  constexpr double berth = 0.5;  // m
  constexpr double soon = 3;     // s
  const Pose& pose = ego.footprint.pose;
  const double now = pose.to_local(person.footprint.pose.position).y();
  const double later = pose.to_local(person.footprint.pose.position + soon * velocity_of(person)).y();
  const double reach = (ego.footprint.shape.width() + person.footprint.shape.width()) / 2 + berth;
  return std::min(now, later) < reach && std::max(now, later) > -reach;
}

}  // namespace

RuleJudge::RuleJudge(const Task& task, const Lanes& lanes)
    : task_(&task),
      lanes_(task.rules ? &task.rules->lanes : &lanes),
      index_(task.rules ? task.rules->index : LaneIndex(lanes)),
      has_stopped_(task.rules ? task.rules->stop_lines.size() : 0),
      is_on_crosswalk_(task.rules ? task.rules->crosswalks.size() : 0, true) {}

// Only what is in a lane of the ego's own direction is a reason to leave that.
bool RuleJudge::is_passing_something(const JudgedMoment& now) const {
  constexpr double slower = 0.75;  // of the cruise speed
  constexpr double aside = 8;      // m to the lane that it has left
  const double reach = 15 + 4 * std::abs(now.ego.speed);
  const Pose& pose = now.ego.footprint.pose;
  const auto is_own_way = [&](const LaneSpot& spot) { return std::cos(spot.heading - pose.heading) > 0.5; };
  const auto is_passed = [&](const ObservedActor& actor) {
    const Eigen::Vector2d& position = actor.footprint.pose.position;
    const double speed = velocity_of(actor).dot(unit_vector(pose.heading));
    if ((position - pose.position).norm() > reach || speed < -2 || speed > slower * task_->cruise_speed) return false;
    return std::ranges::any_of(index_.near(*lanes_, position, aside), [&](const LaneSpot& spot) {
      const double half_width = half_extent_along(actor.footprint, spot.heading + pi / 2);
      return is_own_way(spot) && spot.distance < (*lanes_)[spot.lane].width / 2 + half_width;
    });
  };
  const auto is_walled_up = [&](const LaneSpot& spot) {
    constexpr double step = 2;     // m
    constexpr double share = 0.4;  // of the lane's width to each side, so that a wall along its edge is not in it
    const Lane& lane = (*lanes_)[spot.lane];
    const Shape piece = Shape::box(step, 2 * share * lane.width);
    for (int k = 0; is_own_way(spot) && k * step < 2 * reach; ++k) {
      const Pose there = lane.centerline.pose_at(spot.station - reach + k * step);
      if (task_->fixed.outline().nearest({there, piece}, 0.01).owner >= 0) return true;
    }
    return false;
  };
  return std::ranges::any_of(now.actors, is_passed) ||
         std::ranges::any_of(index_.near(*lanes_, pose.position, aside), is_walled_up);
}

void RuleJudge::judge_lanes(const JudgedMoment& now, double elapsed, Conduct& conduct) {
  constexpr double tolerance = 0.2;  // m/s
  const Pose& pose = now.ego.footprint.pose;
  const double speed = std::abs(now.ego.speed);
  // Where lanes overlap the highest limit holds, and outside the lanes of its direction the last one.
  double limit = 0;
  for (const LaneSpot& spot : index_.under(*lanes_, pose.position)) {
    if (std::cos(spot.heading - pose.heading) > 0.5) limit = std::max(limit, (*lanes_)[spot.lane].speed_limit);
  }
  if (limit > 0) speed_limit_ = limit;
  if (speed > speed_limit_ + tolerance) conduct.speeding_time += elapsed;
  conduct.speeding_distance += std::max(0.0, speed - speed_limit_ - tolerance) * elapsed;

  if (speed < at_rest || !is_wrong_way(*lanes_, index_, pose.position, pose.heading)) return;
  conduct.wrong_way_time += elapsed;
  if (is_passing_something(now)) return;
  wrong_way_run_.emplace_back(now.time, speed * elapsed);
  while (wrong_way_run_.front().first < now.time - 1 + 1e-6) wrong_way_run_.pop_front();
  double distance = 0;
  for (const auto& [time, step] : wrong_way_run_) distance += step;
  conduct.wrong_way_in_a_second = std::max(conduct.wrong_way_in_a_second, distance);
}

// Going round a line does not help, unless that is by another lane of the same direction.
bool RuleJudge::is_bound_by(const StopLine& line, const Pose& front) const {
  const Pose pose = task_->rules->pose_of(line);
  const double aside = std::abs(pose.to_local(front.position).y()) / (*lanes_)[line.lane].width;
  if (std::cos(front.heading - pose.heading) < 0.2 || aside > 2.5) return false;
  const auto runs_along = [&](const LaneSpot& spot) { return std::cos(spot.heading - front.heading) > 0.7; };
  return aside <= 0.5 || std::ranges::none_of(index_.under(*lanes_, front.position), runs_along);
}

void RuleJudge::judge_lines(const JudgedMoment& now, Conduct& conduct) {
  constexpr double near_line = 3;  // m
  const RoadRules& rules = *task_->rules;
  const Pose front = front_of(now.ego);
  for (int k = 0; k < std::ssize(rules.stop_lines); ++k) {
    const StopLine& line = rules.stop_lines[k];
    const Pose pose = rules.pose_of(line);
    const double past = pose.to_local(front.position).x();
    if (past <= 0) {
      has_stopped_[k] = past >= -near_line && (has_stopped_[k] || std::abs(now.ego.speed) < at_rest);
      continue;
    }
    if (pose.to_local(front_.position).x() > 0 || !is_bound_by(line, front)) continue;
    const bool is_red = colour_at(signals_, k) == SignalColour::red && colour_at(now.signals, k) == SignalColour::red;
    if (!is_red && (line.rule != LineRule::stop || has_stopped_[k])) continue;
    const Violation violation{is_red ? ViolationKind::red_light : ViolationKind::missed_stop, line.id, now.time};
    std::vector<LanePath> ways = ways_over(rules, k);
    if (ways.empty()) {
      count(violation, conduct);
      continue;
    }
    const std::vector<double> misfits(ways.size());
    passings_.push_back({violation, k, std::move(ways), misfits});
  }
}

void RuleJudge::settle(const OpenPassing& passing, Conduct& conduct) const {
  const auto best = std::ranges::min_element(passing.misfits) - passing.misfits.begin();
  const Itinerary taken = itinerary_along(*task_->rules, passing.ways[best], 0);
  if (std::ranges::count(taken.lines, passing.line, &RuleMark::index) > 0) count(passing.violation, conduct);
}

void RuleJudge::follow_passings(const ObservedActor& ego, double elapsed, Conduct& conduct) {
  constexpr double telling_way = 25;  // m
  std::erase_if(passings_, [&](OpenPassing& passing) {
    passing.driven += std::abs(ego.speed) * elapsed;
    for (std::size_t k = 0; k < passing.ways.size(); ++k) {
      const double offset = locate_on(*lanes_, passing.ways[k], front_of(ego).position, 0, 100).offset;
      passing.misfits[k] += std::abs(offset * ego.speed) * elapsed;
    }
    if (passing.driven > telling_way) settle(passing, conduct);
    return passing.driven > telling_way;
  });
}

void RuleJudge::judge_crosswalks(const JudgedMoment& now, Conduct& conduct) {
  const Eigen::Vector2d front = front_of(now.ego).position;
  for (std::size_t k = 0; k < is_on_crosswalk_.size(); ++k) {
    const Crosswalk& crosswalk = task_->rules->crosswalks[k];
    const bool was_on = is_on_crosswalk_[k];
    is_on_crosswalk_[k] = polygon_contains(crosswalk.corners, front);
    if (was_on || !is_on_crosswalk_[k]) continue;
    const auto is_wronged = [&](const ObservedActor& actor) {
      const bool goes_across = std::abs(std::cos(actor.footprint.pose.heading - now.ego.footprint.pose.heading)) < 0.7;
      return (actor.type == ActorType::pedestrian || (actor.type == ActorType::bicycle && goes_across)) &&
             polygon_contains(crosswalk.corners, actor.footprint.pose.position) && is_cut_off(actor, now.ego);
    };
    if (std::ranges::any_of(now.actors, is_wronged))
      count({ViolationKind::missed_yield, crosswalk.id, now.time}, conduct);
  }
}

// The others are taken as they were at the entry, so it does not matter whether they then brake.
void RuleJudge::judge_entry(const JudgedMoment& now, const Conflict& theirs, const Range& stations, Entry& entry,
                            Conduct& conduct) const {
  constexpr double bearable_braking = 2;                 // m/s^2
  const double safety_time = theirs.is_merge ? 0.5 : 1;  // s that they want to stay behind the ego
  const auto must_brake = [&](const std::pair<double, double>& other) {
    return braking_within(stations.low - other.first, other.second, now.time - entry.time + safety_time) >
           bearable_braking;
  };
  if (entry.is_counted || std::ranges::none_of(entry.coming, must_brake)) return;
  entry.is_counted = true;
  count({ViolationKind::missed_yield, (*lanes_)[theirs.lane].id, entry.time}, conduct);
}

void RuleJudge::judge_priority(const JudgedMoment& now, Conduct& conduct) {
  constexpr double lane_reach = 4;  // m
  constexpr double longest = 8;     // s after an entry
  const RoadRules& rules = *task_->rules;
  const Footprint& ego = now.ego.footprint;
  const auto blocked_at = [&](int index) {
    const Conflict& conflict = rules.conflicts[index];
    return stations_blocked((*lanes_)[conflict.lane].centerline, conflict.stations, ego);
  };
  for (auto open = entries_.begin(); open != entries_.end();) {
    auto& [conflict, entry] = *open;
    const std::optional<Range> stations = blocked_at(conflict);
    if (stations && now.time < entry.time + longest)
      judge_entry(now, rules.conflicts[conflict], *stations, entry, conduct);
    open = stations ? std::next(open) : entries_.erase(open);
  }

  const auto misfit = [&](const LaneSpot& spot) { return spot.misfit(ego.pose.heading); };
  const Pose front = front_of(now.ego);
  const std::vector<LaneSpot> spots = index_.near(*lanes_, front.position, lane_reach);
  if (spots.empty()) return;
  const LaneSpot own = std::ranges::min(spots, {}, misfit);
  if (std::cos(own.heading - ego.pose.heading) < 0.5) return;
  for (const auto& [index, stations] : rules.marks[own.lane].conflicts) {
    const int theirs = counterpart_of(index);
    if (!Range{stations.low - 1, stations.high + 1}.holds(own.station) || entries_.contains(theirs) ||
        priority_at(rules, index, now.signals) != Priority::yields)
      continue;
    const std::optional<Range> blocked = blocked_at(theirs);
    if (!blocked) continue;
    Entry& entry = entries_[theirs] = {now.time, {}};
    for (const Approach& other : now.traffic().approaches(theirs)) {
      const double other_front = rules.conflicts[theirs].stations.low - other.entry;
      if (other.actor->id == now.ego.id || other.is_held || other_front > blocked->low) continue;
      entry.coming.emplace_back(other_front, other.actor->speed);
    }
  }
}

void RuleJudge::update(const JudgedMoment& now, Conduct& conduct) {
  const double elapsed = now.time - time_.value_or(now.time);
  if (!time_) front_ = front_of(now.ego);
  if (!lanes_->empty()) judge_lanes(now, elapsed, conduct);
  if (task_->rules) {
    judge_lines(now, conduct);
    follow_passings(now.ego, elapsed, conduct);
    judge_crosswalks(now, conduct);
    judge_priority(now, conduct);
  }
  time_ = now.time;
  front_ = front_of(now.ego);
  signals_.assign(now.signals.begin(), now.signals.end());
}

void RuleJudge::finish(Conduct& conduct) {
  for (const OpenPassing& passing : passings_) settle(passing, conduct);
  passings_.clear();
  std::ranges::stable_sort(conduct.violations, {}, &Violation::time);
}

}  // namespace riskway
