#include "planner/geometry/band.hpp"
#include "planner/route/lane_search.hpp"
#include "sim/formats/toml/sections.hpp"

namespace riskway {
namespace {

/// All lanes, and the road or the imported map if there is one. It has no centreline yet.
Road drivable_lanes(const Scenario& scenario, int ego_lane) {
  constexpr double widest_crack = 0.1;  // m
  const std::optional<Road>& road = scenario.task.road;
  std::vector<Polygon> pieces;
  if (road && road->area) pieces = road->area->polygons();
  if (road && !road->area) append_band(with_overhang(Polyline(road->centerline)), road->left, road->right, pieces);
  const std::size_t covered = road && road->lanes ? road->lanes->size() : static_cast<std::size_t>(road.has_value());
  for (const Lane& lane : std::span(scenario.lanes).subspan(covered)) {
    // A little more at each end closes the joint with the next lane.
    std::vector<Eigen::Vector2d> points = lane.centerline.points();
    points.front() = lane.centerline.point_at(-joint_gap);
    points.back() = lane.centerline.point_at(lane.centerline.length() + joint_gap);
    append_band(Polyline(points), lane.width / 2, lane.width / 2, pieces);
  }
  const double half_lane = scenario.lanes[ego_lane].width / 2;
  return {{},        half_lane,
          half_lane, std::make_shared<const Area>(std::move(pieces), widest_crack),
          {},        std::make_shared<const Lanes>(scenario.lanes)};
}

/// The lane that fits the start best.
int lane_at_start(const NamedTable& ego, const Scenario& scenario) {
  const RoadRules& rules = *scenario.task.rules;
  const Pose& start = scenario.ego.pose;
  std::vector<LaneSpot> spots = rules.index.under(rules.lanes, start.position);
  if (spots.empty()) throw ego.error("position", "this is in no lane; move it, or name a lane beside it with ego.lane");
  const auto misfit = [&](const LaneSpot& spot) {
    return ego.has("heading_deg") ? spot.misfit(start.heading) : spot.distance;
  };
  return std::ranges::min(spots, {}, misfit).lane;
}

void route_through_lanes(const NamedTable& ego, Scenario& scenario) {
  constexpr double run_out = 200;  // m after the goal
  const int lane = ego.has("lane") ? lane_named(ego, "lane", scenario.lanes) : lane_at_start(ego, scenario);
  const Polyline& line = scenario.lanes[lane].centerline;
  Pose& start = scenario.ego.pose;
  if (!ego.has("heading_deg")) start.heading = line.pose_at(line.locate(start.position).station).heading;
  if (!place_on(scenario.lanes, lane, start, 1.5 * scenario.lanes[lane].width)) {
    throw ego.error("lane", "the ego starts neither in this lane nor beside it, heading its way");
  }
  LaneRoute route =
      find_lane_route(drivable_lanes(scenario, lane), scenario.ego, windows_toward(scenario.task.goal), run_out);
  if (!route.reaches_goal) {
    throw ego.error("lane",
                    "no way along the lanes leads from here to the goal; put the ego in this lane, and the goal and "
                    "any via points in lanes that it connects to");
  }
  scenario.task.road = std::move(route.road);
}

}  // namespace

void read_ego_lane(const NamedTable& root, Scenario& scenario) {
  Task& task = scenario.task;
  if (!task.rules || scenario.openscenario) return;
  const bool has_only_map = task.road && task.road->centerline.empty();
  if (const std::optional<NamedTable> ego = root.subtable("ego"); ego && (ego->has("lane") || has_only_map)) {
    if (scenario.commonroad) throw ego->error("lane", "on a CommonRoad map the ego finds its lane itself; remove this");
    route_through_lanes(*ego, scenario);
  } else if (task.road && !task.road->lanes) {
    const Lane& own = scenario.lanes.front();
    task.road->path = {{0, 0, own.centerline.length()}};
    if (std::isfinite(own.speed_limit)) task.road->speed_limits.assign(task.road->centerline.size(), own.speed_limit);
  } else if (!task.road) {
    scenario.warnings.emplace_back("the ego has neither a [road] nor a lane, so it is judged by rules that it ignores");
  }
}

}  // namespace riskway
