#include "sim/storyboard/ego_mission.hpp"

#include <cmath>

#include "planner/map/lane_path.hpp"

namespace riskway::storyboard {
namespace {

constexpr double spacing = 1;    // m between two poses of a way
constexpr double at_rest = 0.1;  // m/s

/// The poses of the reference point.
struct Way {
  std::vector<Pose> poses;
  std::vector<double> stations{0};

  void add(const Pose& pose) {
    const double step = (pose.position - poses.back().position).norm();
    if (step < spacing / 2) return;
    poses.push_back(pose);
    stations.push_back(stations.back() + step);
  }

  /// Returns whether that leaves less.
  bool cut_at(double station) {
    const std::ptrdiff_t count =
        std::max<std::ptrdiff_t>(1, std::ranges::upper_bound(stations, station) - stations.begin());
    if (count == std::ssize(poses)) return false;
    poses.resize(count);
    stations.resize(count);
    return true;
  }

  /// Somewhat before it runs into itself, after which a planner could not tell which lap a place is on.
  [[nodiscard]] double end_of_lap() const {
    constexpr double cell = 5;       // m
    constexpr double clearing = 30;  // m
    std::map<std::array<long, 3>, double> first_passes;
    for (std::size_t k = 0; k < poses.size(); ++k) {
      const auto& [position, heading] = poses[k];
      const std::array key{std::lround(position.x() / cell), std::lround(position.y() / cell),
                           std::lround(wrap_angle(heading))};
      const double lap = stations[k] - first_passes.try_emplace(key, stations[k]).first->second;
      if (lap > 3 * cell) return stations[k] - std::min(clearing, lap / 2);
    }
    return unlimited;
  }

  /// How far it is near enough to a straight line, which is what a planner takes in reverse.
  [[nodiscard]] double end_of_straight() const {
    constexpr double most_turn = 0.1;  // rad
    constexpr double shortest = 5;     // m
    const auto has_turned = [&](const Pose& pose) {
      return std::abs(wrap_angle(pose.heading - poses.front().heading)) > most_turn;
    };
    const auto turned = std::ranges::find_if(poses, has_turned);
    return turned == poses.end() ? unlimited : std::max(shortest, stations[turned - poses.begin()]);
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

/// Returns false at a dead end.
bool go_on(Entity& ego, double length, const opendrive::RoadGraph& roads, Way& way) {
  for (int k = 0; k * spacing < length; ++k) {
    if (!ego.travel(std::copysign(spacing, ego.speed), roads)) return false;
    way.add(ego.pose);
  }
  return true;
}

/// The lanes that a way follows, for as long as it is in any. Of several, it takes the one that lasts longest.
LanePath lanes_along(std::span<const Pose> poses, const Map& map) {
  constexpr double farthest = 3;                // m from a centreline; a trajectory may cut a corner
  std::vector<std::map<int, double>> stations;  // at each pose, by lane
  for (const Pose& pose : poses) {
    std::vector<LaneSpot> spots = map.near(pose.position, farthest);
    std::ranges::copy(map.under(pose.position), std::back_inserter(spots));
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
    const double length = map.lanes[lane].centerline.length();
    first = end_of(best);
    const double to = std::max(from, (first - 1)->at(lane));
    extend_path(path, lane, from < 2 * spacing ? 0 : from, to > length - 2 * spacing ? length : to);
  }
  return path;
}

}  // namespace

EgoMission mission_of(Entity ego, double speed, Scene scene, double duration, const Map& map) {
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
  const double stop = way.stations.back();
  const double sight = foresight * mission.cruise_speed;
  const double length =
      mission.is_reverse ? longest_reverse : std::min(longest, duration * mission.cruise_speed) + sight;
  if (stops) ego.speed = mission.is_reverse ? -1 : 1;
  const bool has_dead_end = !go_on(ego, stops ? sight : length, scene.roads, way);
  double end =
      std::min(stops ? stop : unlimited, has_dead_end ? way.stations.back() - ego.room_at_dead_end() : unlimited);
  if (way.cut_at(mission.is_reverse ? way.end_of_straight() : way.end_of_lap()) && way.stations.back() < end)
    end = unlimited;
  const bool goes_on = std::isinf(end);
  Way to_goal = way;
  to_goal.cut_at(end);
  const Pose last = to_goal.poses.back();

  Goal& goal = mission.goal;
  goal.position = body.centre_pose(last).position;
  // An ego that overshoots is not to turn round.
  goal.radius = mission.is_reverse ? 1 : 10 + 2 * std::abs(speed);
  if (!goes_on) goal.max_speed = at_rest / 10;
  if (mission.is_reverse) goal.heading = {last.heading - 10 * degree, last.heading + 10 * degree};
  mission.centerline.push_back(way.poses.front().to_world({mission.is_reverse ? behind : -behind, 0}));
  for (const Pose& pose : way.poses) mission.centerline.push_back(pose.position);
  if (map.has_rules) mission.path = lanes_along(way.poses, map);
  if (!goes_on) return {std::move(mission)};
  return {std::move(mission), std::max(way.stations.back() / 2, way.stations.back() - sight)};
}

}  // namespace riskway::storyboard
