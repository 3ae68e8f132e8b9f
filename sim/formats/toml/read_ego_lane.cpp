#include <fmt/format.h>

#include "planner/route/lane_search.hpp"
#include "sim/formats/toml/sections.hpp"

namespace riskway {
namespace {

std::string nearest_lane_place(const Lanes& lanes, const Eigen::Vector2d& point) {
  const auto place_in = [&](const Lane& lane) {
    const Polyline& line = lane.centerline;
    return line.point_at(Range{0, line.length()}.core(1).nearest(line.locate(point).station));
  };
  const auto lane =
      std::ranges::min_element(lanes, {}, [&](const Lane& one) { return (place_in(one) - point).norm(); });
  if (lane == lanes.end()) return "there is none";
  return fmt::format("the nearest is {} at [{:.1f}, {:.1f}]", quoted_input(lane->id), place_in(*lane).x(),
                     place_in(*lane).y());
}

/// The lane that fits the start best.
int lane_at_start(const NamedTable& ego, const Scenario& scenario) {
  const Map& map = *scenario.task.map;
  const Pose& start = scenario.ego.pose;
  std::vector<LaneSpot> spots = map.under(start.position);
  if (spots.empty())
    throw ego.error("position", "this is in no lane; move it, or name a lane beside it with ego.lane: " +
                                    nearest_lane_place(map.lanes, start.position));
  const auto misfit = [&](const LaneSpot& spot) {
    return ego.has("heading_deg") ? spot.misfit(start.heading) : spot.distance;
  };
  return std::ranges::min(spots, {}, misfit).lane;
}

void route_through_lanes(const NamedTable& ego, Scenario& scenario) {
  constexpr double run_out = 200;  // m after the goal
  const int lane = ego.has("lane") ? lane_named(ego, "lane", scenario.task.map->lanes) : lane_at_start(ego, scenario);
  const Polyline& line = scenario.task.map->lanes[lane].centerline;
  Pose& start = scenario.ego.pose;
  if (!ego.has("heading_deg")) start.heading = line.pose_at(line.locate(start.position).station).heading;
  if (!place_on(scenario.task.map->lanes, lane, start, 1.5 * scenario.task.map->lanes[lane].width)) {
    throw ego.error("lane", "the ego starts neither in this lane nor beside it, heading its way");
  }
  LaneRoute route = find_lane_route(scenario.task.map, scenario.task.map->lanes[lane].width, scenario.ego,
                                    windows_toward(scenario.task.goal), run_out);
  if (const Eigen::Vector2d& goal = scenario.task.goal.position;
      !route.reaches_goal && scenario.task.map->under(goal).empty())
    throw ego.error("lane", "no way along the lanes leads to the goal, which is in no lane: " +
                                nearest_lane_place(scenario.task.map->lanes, goal));
  if (!route.reaches_goal) {
    throw ego.error("lane",
                    "no way along the lanes leads from here to the goal; put the ego in this lane, and the goal and "
                    "any via points in lanes that it connects to");
  }
  scenario.task.route = std::move(route.route);
}

}  // namespace

void read_ego_lane(const NamedTable& root, Scenario& scenario) {
  Task& task = scenario.task;
  if ((!task.map->has_rules && !root.has("ego.lane")) || scenario.openscenario) return;
  const bool has_only_map = task.map->area && !task.route;
  if (const std::optional<NamedTable> ego = root.subtable("ego"); ego && (ego->has("lane") || has_only_map)) {
    if (scenario.commonroad) throw ego->error("lane", "on a CommonRoad map the ego finds its lane itself; remove this");
    route_through_lanes(*ego, scenario);
  } else if (task.route && !task.route->map) {
    const Lane& own = scenario.task.map->lanes.front();
    task.route->path = {{0, 0, own.centerline.length()}};
    if (std::isfinite(own.speed_limit)) task.route->speed_limits.assign(task.route->centerline.size(), own.speed_limit);
  } else if (!task.route) {
    scenario.warnings.emplace_back("the ego has neither a [road] nor a lane, so it is judged by rules that it ignores");
  }
}

}  // namespace riskway
