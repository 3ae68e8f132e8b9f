#include "planner/rules/make_rules.hpp"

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

void mark_line(RoadRules& rules, int index) {
  const StopLine& line = rules.stop_lines[index];
  const Pose pose = rules.pose_of(line);
  const std::vector<int> unbound = lanes_that_fork_with(rules.lanes, line.lane);
  for (const LaneSpot& spot : rules.index.near(rules.lanes, pose.position, rules.lanes[line.lane].width / 2)) {
    const double error = wrap_angle(spot.heading - pose.heading);
    if (std::abs(error) > 60 * degree || !spot.is_abreast() || std::ranges::count(unbound, spot.lane) > 0) continue;
    const double station = spot.lane == line.lane ? line.station : spot.station - spot.offset * std::tan(error);
    rules.marks[spot.lane].lines.push_back({index, {station, station}});
  }
}

/// On each lane whose middle half runs over it.
void mark_crosswalk(RoadRules& rules, int index) {
  constexpr int steps = 400;
  const Polygon& corners = rules.crosswalks[index].corners;
  Eigen::AlignedBox2d box;
  for (const Eigen::Vector2d& corner : corners) box.extend(corner);
  const double reach = box.diagonal().norm() / 2 + 2;
  for (const LaneSpot& spot : rules.index.near(rules.lanes, box.center(), reach)) {
    const Lane& lane = rules.lanes[spot.lane];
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
    if (on.low <= on.high) rules.marks[spot.lane].crosswalks.push_back({index, on});
  }
}

}  // namespace

std::shared_ptr<const RoadRules> make_rules(Lanes lanes, std::vector<StopLine> stop_lines,
                                            std::vector<Crosswalk> crosswalks, bool has_general_priority) {
  LaneIndex index(lanes);
  RoadRules rules{std::move(lanes), std::move(stop_lines), std::move(crosswalks), has_general_priority,
                  std::move(index)};
  rules.conflicts = find_conflicts(rules.lanes, rules.index);
  rules.marks.resize(rules.lanes.size());
  for (int k = 0; k < std::ssize(rules.stop_lines); ++k) mark_line(rules, k);
  for (int k = 0; k < std::ssize(rules.crosswalks); ++k) mark_crosswalk(rules, k);
  for (int k = 0; k < std::ssize(rules.conflicts); ++k) {
    Range& stations = rules.conflicts[k].stations;
    RuleMarks& marks = rules.marks[rules.conflicts[k].lane];
    // Traffic waits at a line, even if that is drawn further in than is safe.
    const Range first_half{stations.low, (stations.low + stations.high) / 2};
    for (const RuleMark& line : marks.lines) {
      if (first_half.holds(line.stations.low)) stations.low = std::max(stations.low, line.stations.low);
    }
    marks.conflicts.push_back({k, stations});
  }
  for (RuleMarks& marks : rules.marks) {
    for (std::vector<RuleMark>* list : {&marks.lines, &marks.crosswalks, &marks.conflicts}) {
      std::ranges::stable_sort(*list, {}, [](const RuleMark& mark) { return mark.stations.low; });
    }
  }
  settle_priorities(rules);
  return std::make_shared<const RoadRules>(std::move(rules));
}

}  // namespace riskway
