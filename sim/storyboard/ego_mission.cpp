#include "sim/storyboard/ego_mission.hpp"

#include <cmath>
#include <set>

#include "planner/geometry/lane_path.hpp"

namespace riskway::storyboard {
namespace {

constexpr double spacing = 1;    // m between two poses of a way
constexpr double at_rest = 0.1;  // m/s

/// The poses of the reference point.
struct Way {
  std::vector<Pose> poses;
  double length = 0;

  void add(const Pose& pose) {
    const double step = (pose.position - poses.back().position).norm();
    if (step < spacing / 2) return;
    poses.push_back(pose);
    length += step;
  }
};

/// Plays the running actions to their end. Returns the highest speed.
double play_out(Entity& ego, Scene scene, Way& way) {
  constexpr int most_steps = 6000;  // some actions never end
  double top_speed = std::abs(ego.speed);
  for (int k = 0; k < most_steps && (ego.longitudinal.is_running() || ego.lateral.is_running()); ++k) {
    const double speed = ego.speed;
    ego.move(scene);
    scene.time += scene.step;
    way.add(ego.pose);
    top_speed = std::max(top_speed, std::abs(ego.speed));
    if (!ego.is_at_end_of_road) continue;
    ego.speed = speed;
    break;
  }
  return top_speed;
}

/// Goes on for `length`, or until the way would run into itself. Returns false at a dead end.
bool go_on(Entity& ego, double length, const opendrive::RoadGraph& roads, Way& way) {
  constexpr double cell = 5;  // m
  constexpr int lag = 20;     // poses that it takes to leave a cell for good
  const auto cell_of = [](const Pose& pose) {
    return std::array{std::lround(pose.position.x() / cell), std::lround(pose.position.y() / cell),
                      std::lround(wrap_angle(pose.heading))};
  };
  std::set<std::array<long, 3>> passed;
  for (int k = 0; k * spacing < length; ++k) {
    if (!ego.travel(std::copysign(spacing, ego.speed), roads)) return false;
    way.add(ego.pose);
    if (k < lag || std::ssize(way.poses) < 2 * lag) continue;
    passed.insert(cell_of(way.poses[way.poses.size() - lag]));
    if (!passed.contains(cell_of(ego.pose))) continue;
    way.poses.resize(way.poses.size() - 3 * lag / 2);
    way.length -= 1.5 * lag * spacing;
    break;
  }
  return true;
}

/// The lanes that a way follows, for as long as it is in any. Of several, it takes the one that lasts longest.
LanePath lanes_along(std::span<const Pose> poses, const RoadRules& rules) {
  constexpr double farthest = 3;                // m from a centreline; a trajectory may cut a corner
  std::vector<std::map<int, double>> stations;  // at each pose, by lane
  for (const Pose& pose : poses) {
    std::vector<LaneSpot> spots = rules.index.near(rules.lanes, pose.position, farthest);
    std::ranges::copy(rules.index.under(rules.lanes, pose.position), std::back_inserter(spots));
    std::erase_if(
        spots, [&](const LaneSpot& spot) { return !spot.is_abreast() || std::cos(spot.heading - pose.heading) < 0.5; });
    if (spots.empty()) break;
    stations.emplace_back();
    for (const LaneSpot& spot : spots) stations.back()[spot.lane] = spot.station;
  }
  LanePath path;
  for (auto first = stations.begin(); first != stations.end();) {
    const auto end_of = [&](const std::pair<const int, double>& spot) {
      return std::find_if(first, stations.end(), [&](const auto& there) { return !there.contains(spot.first); });
    };
    const auto best = *std::ranges::max_element(*first, {}, end_of);
    const auto [lane, from] = best;
    const double length = rules.lanes[lane].centerline.length();
    first = end_of(best);
    const double to = std::max(from, (first - 1)->at(lane));
    extend_path(path, lane, from < 2 * spacing ? 0 : from, to > length - 2 * spacing ? length : to);
  }
  return path;
}

}  // namespace

EgoMission mission_of(Entity ego, double speed, Scene scene, double duration, const RoadRules* rules) {
  constexpr double behind = 8;            // m of centreline before the start
  constexpr double longest = 20'000;      // m
  constexpr double longest_reverse = 40;  // m, which no planner would rather cover by turning round twice
  constexpr double foresight = 15;        // s of the way that are always left
  const EntityDefinition& body = *ego.definition;
  Way way{{ego.pose}};
  const double top_speed = std::max(play_out(ego, scene, way), std::abs(speed));
  const bool stops = std::abs(ego.speed) < at_rest;
  Mission mission{
      stops ? std::max(top_speed, 1.0) : std::abs(ego.speed), (stops ? speed : ego.speed) < -at_rest, {}, {}, {}};
  Pose end = ego.pose;
  const double sight = foresight * mission.cruise_speed;
  const double length =
      mission.is_reverse ? longest_reverse : std::min(longest, duration * mission.cruise_speed) + sight;
  if (stops) ego.speed = mission.is_reverse ? -1 : 1;
  const bool goes_on = go_on(ego, stops ? sight : length, scene.roads, way);
  if (!stops) end = way.poses.back();
  if (!stops && !goes_on) {
    const auto room = static_cast<std::size_t>(body.shape.length() / spacing + 3);
    end = way.poses[way.poses.size() - std::min(room, way.poses.size())];
  }

  Goal& goal = mission.goal;
  goal.position = body.centre_pose(end).position;
  // An ego that overshoots is not to turn round.
  goal.radius = mission.is_reverse ? 1 : 10 + 2 * std::abs(speed);
  if (stops || !goes_on) goal.max_speed = at_rest / 10;
  if (mission.is_reverse) goal.heading = {end.heading - 10 * degree, end.heading + 10 * degree};
  mission.centerline.push_back(way.poses.front().to_world({mission.is_reverse ? behind : -behind, 0}));
  for (const Pose& pose : way.poses) mission.centerline.push_back(pose.position);
  if (rules != nullptr) mission.path = lanes_along(way.poses, *rules);
  if (stops || !goes_on) return {std::move(mission)};
  return {std::move(mission), std::max(way.length / 2, way.length - sight)};
}

}  // namespace riskway::storyboard
