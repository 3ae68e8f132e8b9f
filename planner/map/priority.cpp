#include <algorithm>
#include <cmath>
#include <optional>

#include "planner/map/make_map.hpp"

namespace riskway {
namespace {

/// How a lane's traffic comes to a conflict.
struct Access {
  int priority = 0;    // the lane's own, or else that of the lanes before it
  double heading = 0;  // before the junction
  double turn = 0;     // to the left, from there to after the conflict
  int line = -1;
  double line_ahead = 0;
  std::vector<int> lanes{};  // from the conflict back to the junction's start
};

/// For each lane, the one that leads to its start most nearly straight on, and the station there.
std::vector<std::optional<LaneLink>> predecessors_of(const Lanes& lanes) {
  constexpr double reach = 10;  // m
  std::vector<std::optional<LaneLink>> predecessors(lanes.size());
  std::vector<double> least_turn(lanes.size(), 2 * pi);
  for (int lane = 0; lane < std::ssize(lanes); ++lane) {
    for (const LaneLink& link : lanes[lane].links) {
      const double turn = std::abs(wrap_angle(lanes[link.lane].centerline.pose_at(0).heading -
                                              lanes[lane].centerline.pose_at(link.station - reach).heading));
      if (link.entry > 1 || turn >= least_turn[link.lane]) continue;
      least_turn[link.lane] = turn;
      predecessors[link.lane] = {0, lane, link.station};
    }
  }
  return predecessors;
}

Access access_to(const Map& map, const std::vector<std::optional<LaneLink>>& predecessors, const Conflict& conflict) {
  constexpr std::size_t most_lanes = 20;
  Access access;
  std::vector<int> passed;
  double way = 0;  // m back from the conflict
  std::optional<LaneLink> at = LaneLink{0, conflict.lane, conflict.stations.low};
  for (; at && way <= longest_line_reach && passed.size() < most_lanes; at = predecessors[at->lane]) {
    const Lane& lane = map.lanes[at->lane];
    passed.push_back(at->lane);
    if (way <= junction_size) {
      access.lanes = passed;
      access.priority = access.priority != 0 ? access.priority : lane.priority;
      access.heading = lane.centerline.pose_at(at->entry - (junction_size - way)).heading;
    }
    // A line that is drawn a little inside the first conflict still governs it.
    const double slack = passed.size() == 1 ? 2 : 0.01;
    for (const RuleMark& mark : map.marks[at->lane].lines) {
      const auto& [id, on, station, rule, toward, reach] = map.stop_lines[mark.index];
      const double ahead = way + at->entry - mark.stations.low;
      const bool binds = toward.empty() || std::ranges::find_first_of(toward, passed) != toward.end();
      if (!binds || ahead < way - slack || ahead > reach) continue;
      if (access.line >= 0 && ahead >= access.line_ahead) continue;
      access.line = mark.index;
      access.line_ahead = ahead;
    }
    if (access.line >= 0) {
      access.heading = map.pose_of(map.stop_lines[access.line]).heading;
      break;
    }
    way += at->entry;
  }
  const Polyline& line = map.lanes[conflict.lane].centerline;
  access.turn = wrap_angle(line.pose_at(conflict.stations.high + junction_size / 3).heading - access.heading);
  return access;
}

/// A signal that is on ranks above no line at all, and a sign below.
int rank_of(const Map& map, const Access& access, bool is_lit) {
  if (access.line < 0) return 0;
  if (map.stop_lines[access.line].rule != LineRule::signal) return -1;
  return is_lit ? 1 : 0;
}

bool ends_in(const Lanes& lanes, const Conflict& conflict, int other) {
  const Lane& lane = lanes[conflict.lane];
  return conflict.is_merge && std::ranges::any_of(lane.links, [&](const LaneLink& link) {
           return link.lane == other && link.station == lane.centerline.length();
         });
}

bool is_said_to_yield(const Lanes& lanes, const Access& own, const Access& other) {
  return std::ranges::any_of(own.lanes, [&](int lane) {
    return std::ranges::find_first_of(lanes[lane].yields_to, other.lanes) != lanes[lane].yields_to.end();
  });
}

Priority by_sign_of(double advantage) { return advantage > 0 ? Priority::has : Priority::yields; }

Priority priority_of(const Map& map, int index, const Access& own, const Access& other, bool is_lit) {
  constexpr double clear_turn = 30 * degree;
  const Conflict& conflict = map.conflicts[index];
  const Conflict& theirs = map.conflicts[counterpart_of(index)];
  if (const bool yields = is_said_to_yield(map.lanes, own, other);
      yields != is_said_to_yield(map.lanes, other, own))  // NOLINT(readability-suspicious-call-argument): the converse
    return yields ? Priority::yields : Priority::has;
  if (const int rank = rank_of(map, own, is_lit) - rank_of(map, other, is_lit); rank != 0) return by_sign_of(rank);
  if (own.priority != other.priority) return by_sign_of(own.priority - other.priority);
  if (own.line < 0 && other.line < 0 && !map.has_general_priority) return Priority::unknown;

  const bool own_ends = ends_in(map.lanes, conflict, theirs.lane);
  if (own_ends != ends_in(map.lanes, theirs, conflict.lane)) return by_sign_of(own_ends ? -1 : 1);
  // Left-hand traffic is the mirror image.
  const double hand = map.side == TrafficSide::right ? 1 : -1;
  const double angle = hand * wrap_angle(other.heading - own.heading);
  if (std::abs(angle) > 135 * degree) {
    return std::abs(own.turn - other.turn) < clear_turn ? Priority::equal : by_sign_of(hand * (other.turn - own.turn));
  }
  const auto is_stop = [&](const Access& access) {
    return access.line >= 0 && map.stop_lines[access.line].rule == LineRule::stop;
  };
  if (std::abs(angle) < clear_turn || (is_stop(own) && is_stop(other))) return Priority::equal;
  return by_sign_of(-angle);  // one who heads to the left comes from the right
}

}  // namespace

void assign_priorities(Map& map) {
  const std::vector<std::optional<LaneLink>> predecessors = predecessors_of(map.lanes);
  std::vector<Access> accesses;
  accesses.reserve(map.conflicts.size());
  for (const Conflict& conflict : map.conflicts) accesses.push_back(access_to(map, predecessors, conflict));
  for (int k = 0; k < std::ssize(map.conflicts); ++k) {
    Conflict& conflict = map.conflicts[k];
    conflict.priority = priority_of(map, k, accesses[k], accesses[counterpart_of(k)], true);
    conflict.unlit_priority = priority_of(map, k, accesses[k], accesses[counterpart_of(k)], false);
    conflict.line = accesses[k].line;
    conflict.line_ahead = accesses[k].line_ahead;
  }
}

}  // namespace riskway
