#include "planner/map/make_map.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

/// The lanes that lead to this one's start, and the others into which they go on: all ways that avoid it.
std::vector<int> lanes_that_fork_with(const Lanes& lanes, int branch) {
  std::vector<int> others;
  for (int parent = 0; parent < std::ssize(lanes); ++parent) {
    const std::vector<LaneLink>& links = lanes[parent].links;
    if (std::ranges::none_of(links, [&](const LaneLink& link) { return link.lane == branch && link.entry < 1; }))
      continue;
    others.push_back(parent);
    std::ranges::transform(links, std::back_inserter(others), &LaneLink::lane);
  }
  std::erase(others, branch);
  return others;
}

void mark_line(Map& map, int index) {
  const StopLine& line = map.stop_lines[index];
  const Pose pose = map.pose_of(line);
  const std::vector<int> unbound = lanes_that_fork_with(map.lanes, line.lane);
  for (const LaneSpot& spot : map.near(pose.position, map.lanes[line.lane].width / 2)) {
    if (map.lanes[spot.lane].level != map.lanes[line.lane].level) continue;
    const double error = wrap_angle(spot.heading - pose.heading);
    if (std::abs(error) > 60 * degree || !spot.is_abreast() || std::ranges::count(unbound, spot.lane) > 0) continue;
    const double station = spot.lane == line.lane ? line.station : spot.station - spot.offset * std::tan(error);
    map.marks[spot.lane].lines.push_back({index, {station, station}});
  }
}

/// On each lane whose middle half runs over it.
void mark_crosswalk(Map& map, int index) {
  constexpr int steps = 400;
  const Polygon& corners = map.crosswalks[index].corners;
  Eigen::AlignedBox2d box;
  for (const Eigen::Vector2d& corner : corners) box.extend(corner);
  const double reach = box.diagonal().norm() / 2 + 2;
  for (const LaneSpot& spot : map.near(box.center(), reach)) {
    const Lane& lane = map.lanes[spot.lane];
    if (lane.level != map.crosswalks[index].level) continue;
    const Range scanned{std::max(0.0, spot.station - 2 * reach),
                        std::min(lane.centerline.length(), spot.station + 2 * reach)};
    const double step = (scanned.high - scanned.low) / steps;
    Range on{scanned.high, scanned.low};
    for (int k = 0; k <= steps; ++k) {
      const double station = scanned.low + k * step;
      const Pose pose = lane.centerline.pose_at(station);
      const auto is_on = [&](double side) { return polygon_contains(corners, pose.to_world({0, side * lane.width})); };
      if (is_on(0) || is_on(0.25) || is_on(-0.25)) on = {std::min(on.low, std::max(0.0, station - step)), station};
    }
    if (on.low <= on.high) map.marks[spot.lane].crosswalks.push_back({index, on});
  }
}

/// Lanes of different levels only meet where one joins the other.
void add_conflicts(Map& map) {
  const std::vector<Conflict> found = find_conflicts(map.lanes, map.index);
  for (std::size_t k = 0; k < found.size(); k += 2) {
    const Conflict& first = found[k];
    const Conflict& second = found[k + 1];
    if (first.is_merge || map.lanes[first.lane].level == map.lanes[second.lane].level)
      map.conflicts.insert(map.conflicts.end(), {first, second});
  }
}

void work_out_rules(Map& map) {
  add_conflicts(map);
  for (int k = 0; k < std::ssize(map.stop_lines); ++k) mark_line(map, k);
  for (int k = 0; k < std::ssize(map.crosswalks); ++k) mark_crosswalk(map, k);
  for (int k = 0; k < std::ssize(map.conflicts); ++k) {
    Range& stations = map.conflicts[k].stations;
    RuleMarks& marks = map.marks[map.conflicts[k].lane];
    // Traffic waits at a line, even if that is drawn further in than is safe.
    const Range first_half{stations.low, (stations.low + stations.high) / 2};
    for (const RuleMark& line : marks.lines) {
      if (first_half.holds(line.stations.low)) stations.low = std::max(stations.low, line.stations.low);
    }
    marks.conflicts.push_back({k, stations});
  }
  for (RuleMarks& marks : map.marks) {
    for (std::vector<RuleMark>* list : {&marks.lines, &marks.crosswalks, &marks.conflicts}) {
      std::ranges::stable_sort(*list, {}, [](const RuleMark& mark) { return mark.stations.low; });
    }
  }
  assign_priorities(map);
}

}  // namespace

std::shared_ptr<const Map> make_map(MapParts parts) {
  Map map{std::move(parts)};
  map.marks.resize(map.lanes.size());
  map.overpasses = find_overpasses(map);
  if (map.has_rules) work_out_rules(map);
  return std::make_shared<const Map>(std::move(map));
}

std::shared_ptr<const Map> with_conflicts(const std::shared_ptr<const Map>& map) {
  if (map->has_rules) return map;
  Map copy = *map;
  copy.has_general_priority = false;
  work_out_rules(copy);
  return std::make_shared<const Map>(std::move(copy));
}

}  // namespace riskway
