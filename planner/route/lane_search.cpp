#include "planner/route/lane_search.hpp"

#include <algorithm>
#include <optional>
#include <queue>
#include <tuple>

#include "planner/map/lane_path.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

/// A lane on a route, entered at a station: from its end before it, or from the side.
struct Visit {
  double cost = 0;  // about metres
  int lane = 0;
  double entry = 0;
  bool is_change = false;
  int before = -1;
  double left_at = 0;  // the station at which the lane before is left

  bool operator>(const Visit& other) const { return std::tie(cost, lane) > std::tie(other.cost, other.lane); }
};

struct LaneGoal {
  double station = 0;
  double cost = 0;
};

/// Where a lane first runs through the window's area from `entry` on. It costs to be off its middle or its heading.
std::optional<LaneGoal> target_in(const Lane& lane, double entry, const GoalWindow& window) {
  Eigen::AlignedBox2d bounds;
  for (const Polygon& polygon : window.area->polygons()) {
    for (const Eigen::Vector2d& corner : polygon) bounds.extend(corner);
  }
  for (const double side : {0.0, 0.15, -0.15, 0.3, -0.3, 0.45, -0.45}) {
    // Lanes touch their neighbours, so the very ends do not count.
    for (double station = entry + 0.3; station < lane.centerline.length() - 0.3; station += 0.5) {
      const Pose pose = lane.centerline.pose_at(station);
      station += 0.5 * std::floor(2 * std::max(0.0, bounds.exteriorDistance(pose.position) - lane.width));
      if (!window.area->contains(pose.to_world({0, side * lane.width}))) continue;
      const double miss = std::abs(window.heading.turned_toward(pose.heading).nearest(pose.heading) - pose.heading);
      // With time enough, any way round is better than leaving the lane.
      const bool leaves_lane = std::abs(side) > 0.25 && std::isinf(window.time.high);
      return LaneGoal{station, (leaves_lane ? 1e5 : 150) * std::abs(side) + 400 * miss};
    }
  }
  return std::nullopt;
}

/// The lanes that the start may be in, the likeliest first. The nearest counts even if the start is in none.
std::vector<Visit> starts_in(const Lanes& lanes, const Pose& start) {
  std::vector<Visit> starts;
  for (int k = 0; k < std::ssize(lanes); ++k) {
    const Polyline& line = lanes[k].centerline;
    const double station = std::clamp(line.locate(start.position).station, 0.0, line.length());
    const Pose there = line.pose_at(station);
    const double distance = (there.position - start.position).norm();
    const double outside = std::max(0.0, distance - lanes[k].width / 2);
    starts.push_back(
        {3 * distance + 200 * outside + 60 * square(wrap_angle(there.heading - start.heading) / 0.7), k, station});
  }
  std::ranges::sort(starts, std::greater());
  std::ranges::reverse(starts);
  const double worst = starts.front().cost + 40;
  std::erase_if(starts, [&](const Visit& visit) { return visit.cost > worst; });
  return starts;
}

/// The first station of a lane, from `entry` on, at which a neighbour runs beside it, and the neighbour's there.
std::optional<LaneLink> change_into(const Lanes& lanes, int lane, double entry, int neighbour) {
  constexpr double step = 2;  // m
  constexpr int most_steps = 5000;
  const Polyline& line = lanes[lane].centerline;
  const Polyline& other = lanes[neighbour].centerline;
  for (int k = 0; k < most_steps && entry + k * step <= line.length(); ++k) {
    const double station = entry + k * step;
    const PolylinePlace place = other.locate(line.point_at(station));
    if (place.station < -2 * step || place.station > other.length() + 2 * step ||
        std::abs(place.offset) > 0.65 * (lanes[lane].width + lanes[neighbour].width))
      continue;
    return LaneLink{station, neighbour, std::clamp(place.station, 0.0, other.length())};
  }
  return std::nullopt;
}

/// Dijkstra's search. Returns the visits and the goal's station in the last, or no visits.
std::pair<std::vector<Visit>, double> way_to(const Lanes& lanes, const std::vector<Visit>& starts,
                                             const GoalWindow& window, const Closures& closures) {
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> open(starts.begin(), starts.end());
  std::vector<Visit> done;
  std::vector<double> earliest_entry(lanes.size(), std::numeric_limits<double>::infinity());
  int best = -1;
  LaneGoal best_target{0, std::numeric_limits<double>::infinity()};
  while (!open.empty() && open.top().cost < best_target.cost) {
    const Visit visit = open.top();
    open.pop();
    if (visit.entry > earliest_entry[visit.lane] - 5) continue;  // a loop may come back to it further up
    earliest_entry[visit.lane] = visit.entry;
    const int index = static_cast<int>(done.size());
    done.push_back(visit);
    const double closure =
        closures ? closures(lanes[visit.lane], visit.entry) : std::numeric_limits<double>::infinity();
    if (const auto target = target_in(lanes[visit.lane], visit.entry, window); target && target->station < closure) {
      const double cost = visit.cost + target->station - visit.entry + target->cost;
      if (cost < best_target.cost) std::tie(best, best_target) = std::pair(index, LaneGoal{target->station, cost});
    }
    for (const LaneLink& link : lanes[visit.lane].links) {
      if (link.station < visit.entry || link.station >= closure) continue;
      open.push({visit.cost + (link.station - visit.entry), link.lane, link.entry, false, index, link.station});
    }
    for (const int next : lanes[visit.lane].alongside) {
      const std::optional<LaneLink> change = change_into(lanes, visit.lane, visit.entry, next);
      if (!change || change->station > closure) continue;
      // Later changes cost more, which leaves time to find a gap.
      const double cost = visit.cost + (change->station - visit.entry);
      open.push({cost + 10 + 0.05 * cost, next, change->entry, true, index, change->station});
    }
  }
  std::vector<Visit> way;
  for (int k = best; k >= 0; k = done[k].before) way.insert(way.begin(), done[k]);
  return {way, best_target.station};
}

/// The same from each window to the next.
std::pair<std::vector<Visit>, double> way_through(const Lanes& lanes, const std::vector<Visit>& starts,
                                                  std::span<const GoalWindow> windows, const Closures& closures) {
  auto [way, station] = way_to(lanes, starts, windows.front(), closures);
  for (const GoalWindow& window : windows.subspan(1)) {
    if (way.empty()) break;
    const auto [onward, there] = way_to(lanes, {{0, way.back().lane, station}}, window, closures);
    if (onward.empty()) return {};
    way.insert(way.end(), onward.begin() + 1, onward.end());
    station = there;
  }
  return {way, station};
}

/// The cost of the best way on from the end of `lane`, and its link. Turns cost, a dead end costs more, and the
/// window's area is worth staying in.
std::pair<double, const LaneLink*> best_onward(const Lanes& lanes, int lane, double length, const GoalWindow& window,
                                               int depth) {
  if (length <= 0 || depth == 0) return {0, nullptr};
  std::pair<double, const LaneLink*> best{3 + 0.05 * length, nullptr};
  for (const LaneLink& link : lanes[lane].links) {
    if (link.station < lanes[lane].centerline.length()) continue;
    const int next = link.lane;
    const Polyline& line = lanes[next].centerline;
    double cost = std::abs(wrap_angle(line.pose_at(line.length()).heading - line.pose_at(0).heading));
    if (window.area && !window.area->contains(line.point_at(line.length() / 2))) cost += 2;
    cost += best_onward(lanes, next, length - line.length(), window, depth - 1).first;
    if (best.second == nullptr || cost < best.first) best = {cost, &link};
  }
  return best;
}

/// Points about a metre apart along the visits, on which a lane change is still a jump.
struct RoughPath {
  struct Jump {
    std::size_t index;
    double offset;  // m to the left
  };
  std::vector<Pose> poses;
  std::vector<double> limits;
  std::vector<Jump> jumps;
  LanePath lanes;
  std::size_t start = 0;
  std::size_t goal = 0;
};

RoughPath rough_path(const Lanes& lanes, const std::vector<Visit>& way, std::size_t goal_visit, double goal_station,
                     double length) {
  constexpr double behind = 8;                     // m before the start
  const double longest = std::max(length, 500.0);  // m of the last lane
  RoughPath path;
  for (std::size_t k = 0; k < way.size(); ++k) {
    const Polyline& line = lanes[way[k].lane].centerline;
    const auto add = [&](double from, double to) {
      const int steps = static_cast<int>(std::ceil(to - from));
      for (int step = 0; step < steps; ++step) {
        const double station = from + (to - from) * step / steps;
        if (k == goal_visit && station <= goal_station) path.goal = path.poses.size();
        path.poses.push_back(line.pose_at(station));
        path.limits.push_back(lanes[way[k].lane].speed_limit);
      }
    };
    if (k == 0) {
      add(way[k].entry - behind, way[k].entry);
      path.start = path.poses.size();
    }
    if (way[k].is_change) {
      const Pose from = lanes[way[k - 1].lane].centerline.pose_at(way[k].left_at);
      path.jumps.push_back({path.poses.size(), from.to_local(line.point_at(way[k].entry)).y()});
    }
    const double end = std::min(line.length(), std::max(way[k].entry, k == goal_visit ? goal_station : 0) + longest);
    const double to = k + 1 < way.size() ? way[k + 1].left_at : end;
    add(way[k].entry, k + 1 < way.size() ? to : to + 0.5);
    extend_path(path.lanes, way[k].lane, way[k].entry - (k == 0 ? behind : 0), to);
  }
  return path;
}

/// Spreads each jump over the stretch after it, but before the goal; those at one place share a longer stretch.
std::vector<Eigen::Vector2d> with_smooth_changes(const RoughPath& path, double speed) {
  std::vector<double> offsets(path.poses.size());
  for (const auto& [index, offset] : path.jumps) {
    const auto together = static_cast<double>(std::ranges::count(path.jumps, index, &RoughPath::Jump::index));
    const double wanted = std::max(30.0, 5.5 * speed) * std::sqrt(together);
    const double to =
        std::max(std::min(static_cast<double>(index) + wanted, static_cast<double>(path.goal) - 0.5 * speed),
                 static_cast<double>(path.start) + 12);
    const double from = std::max(std::min(static_cast<double>(index), to - wanted), static_cast<double>(path.start));
    for (std::size_t k = 0; k < offsets.size(); ++k) {
      const double t = std::clamp((static_cast<double>(k) - from) / (to - from), 0.0, 1.0);
      offsets[k] += offset * (t * t * (3 - 2 * t) - (k >= index ? 1 : 0));
    }
  }
  std::vector<Eigen::Vector2d> points(offsets.size());
  for (std::size_t k = 0; k < offsets.size(); ++k) points[k] = path.poses[k].to_world({0, offsets[k]});
  return points;
}

}  // namespace

std::vector<GoalWindow> windows_toward(const Goal& goal, int via_passed) {
  if (!goal.windows.empty()) return {goal.windows.front()};
  std::vector<GoalWindow> windows;
  for (int k = std::max(0, via_passed); k <= std::ssize(goal.via); ++k) {
    const bool is_last = k == std::ssize(goal.via);
    // A small circle may lie between the places at which a lane is probed.
    const Polygon circle = polygon_in_circle(is_last ? goal.position : goal.via[k], std::max(goal.radius, 1.0));
    windows.push_back(
        {{}, std::make_shared<const Area>(std::vector<Polygon>{circle}, 0), {}, is_last ? goal.heading : Range()});
  }
  return windows;
}

LaneRoute find_lane_route(const std::shared_ptr<const Map>& map, double width, const VehicleState& start,
                          std::span<const GoalWindow> windows, double length, const Closures& closures) {
  const GoalWindow& window = windows.back();
  const Lanes& lanes = map->lanes;
  constexpr int look_ahead = 6;  // lanes
  constexpr std::size_t most_visits = 1000;
  const std::vector<Visit> starts = starts_in(lanes, start.pose);
  auto [way, goal_station] =
      window.area ? way_through(lanes, starts, windows, closures) : std::pair(std::vector<Visit>(), 0.0);
  LaneRoute found{{{}, width / 2, width / 2, map}, !way.empty() || !window.area};
  const auto rest_of = [&](const Visit& visit) { return lanes[visit.lane].centerline.length() - visit.entry; };
  if (way.empty()) {
    way = {*std::ranges::min_element(starts, {}, [&](const Visit& visit) {
      return visit.cost + 3 * best_onward(lanes, visit.lane, length - rest_of(visit), window, look_ahead).first;
    })};
  }
  const std::size_t goal_visit = way.size() - 1;
  for (double left = length - rest_of(way.back()); way.size() < most_visits; left -= rest_of(way.back())) {
    const LaneLink* next = best_onward(lanes, way.back().lane, left, window, look_ahead).second;
    if (next == nullptr) break;
    way.push_back({0, next->lane, next->entry, false, -1, next->station});
  }

  const RoughPath path = rough_path(lanes, way, goal_visit, goal_station, length);
  const std::vector<Eigen::Vector2d> points = with_smooth_changes(path, std::abs(start.speed));
  found.goal = window.area && found.reaches_goal ? points[path.goal] : points.back();
  Route& route = found.route;
  route.path = path.lanes;
  for (std::size_t k = 0; k < points.size(); ++k) {
    // Lanes may overlap at their joints.
    if (k > 0 && (points[k] - route.centerline.back()).dot(unit_vector(path.poses[k].heading)) < 0.05) continue;
    route.centerline.push_back(points[k]);
    route.speed_limits.push_back(path.limits[k]);
  }
  return found;
}

}  // namespace riskway
