#include "planner/rules/path_rules.hpp"

#include <algorithm>
#include <utility>

namespace riskway {
namespace {

RuleMark moved_onto(const LaneStretch& stretch, const RuleMark& mark) {
  return {mark.index, {stretch.on_path(mark.stations.low), stretch.on_path(mark.stations.high)}};
}

/// A mark at a joint is on both lanes, and becomes one.
void add_marks(const LaneStretch& stretch, std::span<const RuleMark> marks, std::vector<RuleMark>& found) {
  constexpr double joint = 0.5;  // m
  for (const RuleMark& mark : marks) {
    if (mark.stations.high < stretch.from - joint || mark.stations.low > stretch.to + joint) continue;
    const RuleMark moved = moved_onto(stretch, mark);
    const auto same = std::ranges::find_if(found, [&](const RuleMark& earlier) {
      return earlier.index == mark.index && earlier.stations.high > moved.stations.low - 4 * joint;
    });
    if (same == found.end()) {
      found.push_back(moved);
    } else {
      same->stations.high = std::max(same->stations.high, moved.stations.high);
    }
  }
}

bool binds_path(const StopLine& line, double lane_length, double station, const LanePath& path) {
  constexpr double reach = 50;  // m in which the path shows where it turns
  if (line.toward.empty()) return true;
  return std::ranges::any_of(path, [&](const LaneStretch& stretch) {
    // A lane that the path leaves for a branch in that reach is not the one that it goes on in.
    const bool is_left = &stretch != &path.back() && stretch.lane == line.lane && stretch.to < lane_length - 1 &&
                         stretch.end() < station + reach;
    return !is_left && (stretch.end() > station || stretch.lane == line.lane) && stretch.start < station + reach &&
           std::ranges::count(line.toward, stretch.lane) > 0;
  });
}

void add_conflict(const Map& map, const RuleMark& mark, double length, std::vector<Junction>& junctions) {
  constexpr double waiting_room = 3;  // m more than the vehicle's length
  const Conflict& conflict = map.conflicts[mark.index];
  if (junctions.empty() || mark.stations.low > junctions.back().stations.high + length + waiting_room) {
    junctions.push_back({mark.stations, {}, conflict.line, mark.stations.low - conflict.line_ahead, conflict.radius});
  }
  Junction& junction = junctions.back();
  junction.stations.high = std::max(junction.stations.high, mark.stations.high);
  junction.radius = std::min(junction.radius, conflict.radius);
  junction.conflicts.push_back(mark);
}

}  // namespace

PathRules rules_along(const Map& map, LanePath path, double length) {
  PathRules path_rules{std::move(path), {}, {}, {}};
  for (const LaneStretch& stretch : path_rules.path) {
    const RuleMarks& marks = map.marks[stretch.lane];
    add_marks(stretch, marks.lines, path_rules.lines);
    add_marks(stretch, marks.crosswalks, path_rules.crosswalks);
    for (const RuleMark& mark : marks.conflicts) {
      // One who joins a lane inside a conflict has had a conflict of its own for that place.
      const double begins = &stretch == &path_rules.path.front() ? mark.stations.high : mark.stations.low;
      if (begins < stretch.from || mark.stations.low > stretch.to) continue;
      add_conflict(map, moved_onto(stretch, mark), length, path_rules.junctions);
    }
  }
  std::erase_if(path_rules.lines, [&](const RuleMark& mark) {
    const StopLine& line = map.stop_lines[mark.index];
    return !binds_path(line, map.lanes[line.lane].centerline.length(), mark.stations.low, path_rules.path);
  });
  return path_rules;
}

Indicator turn_ahead(const Map& map, const PathRules& path_rules, double station, double speed) {
  constexpr double least_turn = 35 * degree;
  constexpr Range round{-10, 5};  // m; a turn begins before its first conflict
  const double notice = std::max(25.0, 5 * speed);
  for (const Junction& junction : path_rules.junctions) {
    const auto [low, high] = junction.stations;
    if (high < station || low > station + notice) continue;
    const double turn = wrap_angle(pose_on(map.lanes, path_rules.path, high + round.high).heading -
                                   pose_on(map.lanes, path_rules.path, low + round.low).heading);
    return indicator_toward(std::abs(turn) > least_turn ? turn : 0);
  }
  return Indicator::none;
}

Priority priority_at(const Map& map, int conflict, std::span<const SignalColour> signals) {
  const Conflict& own = map.conflicts[conflict];
  const SignalColour ours = colour_at(signals, own.line);
  const SignalColour theirs = colour_at(signals, map.conflicts[counterpart_of(conflict)].line);
  if (ours == SignalColour::off) return theirs == SignalColour::off ? own.unlit_priority : Priority::yields;
  if (theirs == SignalColour::off) return Priority::has;
  const bool is_one_clearing = ours != theirs && ours != SignalColour::yellow && theirs != SignalColour::yellow;
  return is_one_clearing ? Priority::equal : own.priority;
}

}  // namespace riskway
