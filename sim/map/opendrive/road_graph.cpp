#include "sim/map/opendrive/road_graph.hpp"

#include <cmath>
#include <queue>

namespace riskway::opendrive {
namespace {

/// The change of heading between two values of s, which are near enough to turn by less than half a circle.
double turn_between(const Road& road, double from, double to) {
  return wrap_angle(road.pose_at(to).heading - road.pose_at(from).heading);
}

Polyline sampled_reference_line(const Road& road) {
  constexpr double usual_step = 2;  // m
  const int steps = static_cast<int>(std::ceil(road.length / usual_step));
  std::vector<Eigen::Vector2d> points;
  for (int k = 0; k <= steps; ++k) points.push_back(road.pose_at(road.length * k / steps).position);
  // A curve may have no extent, whatever its length says.
  if (std::ranges::count(points, points.front()) == std::ssize(points)) points.back().x() += usual_step;
  return Polyline(points);
}

/// The lane whose borders are nearest to t, among those that pass the test. It is 0 if none does.
template <class Test>
int nearest_lane(const Road& road, double s, double t, const Test& passes) {
  const auto& [start, section] = record_at(road.sections, s);
  int nearest = 0;
  double least = std::numeric_limits<double>::infinity();
  for (const auto& [id, lane] : section) {
    const double distance = std::abs(road.borders_at(start, id, s).nearest(t) - t);
    if (!passes(lane) || distance >= least) continue;
    nearest = id;
    least = distance;
  }
  return nearest;
}

}  // namespace

RoadGraph::RoadGraph(Network network) : network_(std::move(network)), exits_(2 * network_.roads.size()) {
  for (const Road& road : network_.roads) reference_lines_.push_back(sampled_reference_line(road));
  const auto exists = [&](const LaneEnd& end) {
    return road(end.road).section_at(end.is_at_start ? 0 : road(end.road).length).contains(end.lane);
  };
  for (const auto& [a, b] : network_.joints) {
    if (!exists(a) || !exists(b)) continue;
    exits_[2 * a.road + static_cast<int>(!a.is_at_start)].push_back({a.lane, b});
    exits_[2 * b.road + static_cast<int>(!b.is_at_start)].push_back({b.lane, a});
  }
}

double RoadGraph::t_of(const LanePosition& position) const {
  return road(position.road).centre_at(position.lane, position.s) +
         (position.offset + position.drift) * position.direction;
}

Pose RoadGraph::pose_of(const LanePosition& position) const {
  constexpr double step = 0.01;  // m
  const Road& on = road(position.road);
  const Pose line = on.pose_at(position.s);
  const double before = std::max(position.s - step, record_at(on.sections, position.s).first);
  const double rise = on.centre_at(position.lane, position.s) - on.centre_at(position.lane, before);
  const double slope = before < position.s ? std::atan2(rise, position.s - before) : 0;
  return {line.to_world({0, t_of(position)}), line.heading + slope + (position.direction < 0 ? pi : 0)};
}

LanePosition RoadGraph::position_at(int road, double s, double t, int direction) const {
  const Road& on = this->road(road);
  const int lane = nearest_lane(on, s, t, [](const SectionLane&) { return true; });
  return {road, lane, s, (t - on.centre_at(lane, s)) * direction, direction};
}

// The secant method on the distance ahead of the foot point.
double RoadGraph::projected(int road, const Eigen::Vector2d& point, double s) const {
  constexpr int most_steps = 8;
  const Road& on = this->road(road);
  double ahead = on.pose_at(s).to_local(point).x();
  double gain = 1;
  for (int k = 0; k < most_steps; ++k) {
    const double next = std::clamp(s + gain * ahead, 0.0, on.length);
    if (std::abs(next - s) < 1e-7) break;
    const double next_ahead = on.pose_at(next).to_local(point).x();
    if (next_ahead != ahead) gain = std::clamp((next - s) / (ahead - next_ahead), 0.1, 10.0);
    s = next;
    ahead = next_ahead;
  }
  return s;
}

double RoadGraph::distance_outside(const LanePosition& position, const Eigen::Vector2d& point) const {
  const Road& on = road(position.road);
  const double section = record_at(on.sections, position.s).first;
  const double t = position.lane == 0 ? 0 : on.borders_at(section, position.lane, position.s).nearest(t_of(position));
  return (on.pose_at(position.s).to_world({0, t}) - point).norm();
}

LanePosition RoadGraph::locate(const Pose& pose, const LanePosition& before, const Route& route) const {
  constexpr double inside = 1e-3;  // m
  constexpr double widest = 200;   // m from a reference line to its road's edge
  const auto on_road = [&](int index, double near_s) {
    const double s = projected(index, pose.position, near_s);
    const Pose line = road(index).pose_at(s);
    return position_at(index, s, line.to_local(pose.position).y(), std::cos(pose.heading - line.heading) < 0 ? -1 : 1);
  };
  const auto misfit = [&](const LanePosition& position) {
    const bool is_on_route = std::ranges::count(route, position.road, &RouteLeg::road) > 0;
    const double askew = std::abs(std::sin(pose.heading - road(position.road).pose_at(position.s).heading));
    return distance_outside(position, pose.position) + (is_on_route ? 0 : 0.1) + 0.1 * askew;
  };
  LanePosition best;
  double least = std::numeric_limits<double>::infinity();
  if (before.road >= 0) {
    best = on_road(before.road, before.s);
    const bool is_astray = !route.empty() && std::ranges::count(route, before.road, &RouteLeg::road) == 0;
    if (!is_astray && distance_outside(best, pose.position) < inside) return best;
    least = misfit(best);
  }
  for (int index = 0; index < std::ssize(reference_lines_); ++index) {
    const Polyline& line = reference_lines_[index];
    if (line.bounds().exteriorDistance(pose.position) > least + widest) continue;
    const double share = std::clamp(line.locate(pose.position).station / line.length(), 0.0, 1.0);
    const LanePosition position = on_road(index, share * road(index).length);
    if (const double here = misfit(position); here < least) std::tie(best, least) = std::pair(position, here);
  }
  return best;
}

bool RoadGraph::is_paved(const LanePosition& position) const {
  if (position.road < 0) return false;
  const Road& on = road(position.road);
  const double t = t_of(position);
  const int lane = nearest_lane(on, position.s, t, [](const SectionLane& one) { return one.use != LaneUse::none; });
  return lane != 0 && on.borders_at(record_at(on.sections, position.s).first, lane, position.s).holds(t);
}

const RoadGraph::Exit* RoadGraph::exit_for(const LanePosition& position, int travel, const Route& route) const {
  const auto here = std::ranges::find(route, position.road, &RouteLeg::road);
  const auto next = here == route.end() ? route.begin() : here + 1;
  const Exit* best = nullptr;
  std::tuple<bool, int, double> least;
  for (const Exit& exit : exits_of(position.road, travel)) {
    const bool is_on_route = next != route.end() && next->road == exit.onto.road;
    const int changes = std::abs(exit.lane - position.lane);
    if (exit.lane * position.lane < 0 || (changes > 0 && !is_on_route)) continue;
    const Road& onto = road(exit.onto.road);
    const std::tuple cost(!is_on_route, changes, std::abs(turn_between(onto, 0, onto.length)));
    if (best == nullptr || cost < least) std::tie(best, least) = std::pair(&exit, cost);
  }
  return best;
}

/// A lane that ends there hands over to the nearest of its kind.
void RoadGraph::enter_section(LanePosition& position, double s, int travel) const {
  const Road& on = road(position.road);
  const double t = on.centre_at(position.lane, position.s);
  if (position.lane != 0) {
    const SectionLane& lane = on.section_at(position.s).at(position.lane);
    const std::vector<int>& links = travel > 0 ? lane.successors : lane.predecessors;
    const int alike = nearest_lane(on, s, t, [&](const SectionLane& other) { return other.use == lane.use; });
    position.lane = !links.empty() && on.section_at(s).contains(links.front()) ? links.front() : alike;
  }
  position.s = s;
  position.drift += (t - on.centre_at(position.lane, s)) * position.direction;
}

namespace {

constexpr double just = 1e-9;  // m

/// The first s of the next lane section in the direction of travel, or else the road's end, and whether it is that.
std::pair<double, bool> section_end(const Road& road, double s, int travel) {
  const double start = record_at(road.sections, s).first;
  if (travel < 0) return start == road.sections.begin()->first ? std::pair(0.0, true) : std::pair(start - just, false);
  const auto after = road.sections.upper_bound(start);
  return after == road.sections.end() ? std::pair(road.length, true) : std::pair(after->first, false);
}

}  // namespace

bool RoadGraph::advance_in_s(LanePosition& position, double distance, Route& route) const {
  constexpr double sideways = 0.1;  // m for each metre, while a drift fades
  constexpr double notice = 50;     // m before a junction at which one takes the route's lane
  constexpr int most_joints = 10'000;
  const int sign = distance < 0 ? -1 : 1;
  double left = std::abs(distance);
  position.drift -= std::clamp(position.drift, -sideways * left, sideways * left);
  for (int joints = 0; joints < most_joints; ++joints) {
    const Road& on = road(position.road);
    const int travel = sign * position.direction;
    const auto [end, is_last] = section_end(on, position.s, travel);
    const double room = std::abs(end - position.s);
    const Exit* exit = is_last && room < std::max(notice, left) ? exit_for(position, travel, route) : nullptr;
    if (exit != nullptr && exit->lane != position.lane) {
      position.drift +=
          (on.centre_at(position.lane, position.s) - on.centre_at(exit->lane, position.s)) * position.direction;
      position.lane = exit->lane;
    }
    if (left < room) {
      position.s += travel * left;
      return true;
    }
    left -= room;
    if (!is_last) {
      position.s = travel > 0 ? end - just : record_at(on.sections, position.s).first;
      enter_section(position, end, travel);
      continue;
    }
    position.s = end;
    if (exit == nullptr) return left < just;
    if (const auto here = std::ranges::find(route, position.road, &RouteLeg::road); here != route.end())
      route.erase(route.begin(), here + 1);
    const auto [onto, lane, is_at_start] = exit->onto;
    position = {onto,          lane, is_at_start ? 0 : road(onto).length, position.offset, is_at_start ? sign : -sign,
                position.drift};
  }
  return false;
}

// A line at t is shorter than the reference line by t times the turn.
bool RoadGraph::advance(LanePosition& position, double distance, Route& route) const {
  constexpr double longest_step = 2;  // m
  const int steps = static_cast<int>(std::ceil(std::abs(distance) / longest_step));
  for (int k = 0; k < steps; ++k) {
    const Road& on = road(position.road);
    const double step = distance / steps;
    const double to = std::clamp(position.s + step * position.direction, 0.0, on.length);
    const double curvature =
        std::abs(to - position.s) > 1e-6 ? turn_between(on, position.s, to) / (to - position.s) : 0;
    if (!advance_in_s(position, step / std::max(0.1, 1 - curvature * t_of(position)), route)) return false;
  }
  return true;
}

// Dijkstra's search over roads, each in one direction.
std::optional<Route> RoadGraph::route_between(const LanePosition& from, const LanePosition& to, bool is_lawful) const {
  struct Visit {
    RouteLeg leg;
    int before = -1;
  };
  const auto end_of = [&](int index, int direction) { return direction > 0 ? road(index).length : 0; };
  if (from.road == to.road && (to.s - from.s) * from.direction >= 0)
    return Route{{from.road, from.s, to.s, from.direction}};
  std::vector<Visit> visits{{{from.road, from.s, end_of(from.road, from.direction), from.direction}}};
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> open;
  open.emplace(visits.front().leg.length(), 0);
  std::vector<bool> is_entered(exits_.size());
  while (!open.empty()) {
    const auto [length, index] = open.top();
    open.pop();
    const RouteLeg leg = visits[index].leg;
    if (index > 0 && leg.road == to.road) {
      Route route;
      for (int k = index; k >= 0; k = visits[k].before) route.insert(route.begin(), visits[k].leg);
      return route;
    }
    for (const auto& [lane, onto] : exits_of(leg.road, leg.direction)) {
      const int direction = onto.is_at_start ? 1 : -1;
      const int node = 2 * onto.road + static_cast<int>(direction > 0);
      const int lawful = road(onto.road).direction_of(onto.lane, end_of(onto.road, -direction));
      if (is_entered[node] || (is_lawful && lawful != direction)) continue;
      is_entered[node] = true;
      const double end = onto.road == to.road ? to.s : end_of(onto.road, direction);
      visits.push_back({{onto.road, end_of(onto.road, -direction), end, direction}, index});
      open.emplace(length + visits.back().leg.length(), visits.size() - 1);
    }
  }
  return std::nullopt;
}

double RoadGraph::length_of(const Route& route, double offset) const {
  constexpr double longest_step = 20;  // m
  double length = 0;
  for (const RouteLeg& leg : route) {
    length += leg.length();
    const double steps = offset == 0 ? 0 : std::ceil(leg.length() / longest_step);
    for (int k = 0; k < steps; ++k) {
      length -= offset * turn_between(road(leg.road), std::lerp(leg.from, leg.to, k / steps),
                                      std::lerp(leg.from, leg.to, (k + 1) / steps));
    }
  }
  return length;
}

}  // namespace riskway::opendrive
