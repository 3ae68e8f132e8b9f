#include <algorithm>
#include <map>
#include <stdexcept>

#include "planner/map/make_map.hpp"

namespace riskway {
namespace {

using LanePairs = std::set<std::pair<int, int>>;

/// How far along the lanes a bridge keeps two road users apart (m). It is about as far as anyone looks ahead.
constexpr double bridge_reach = 150;

/// The lane, and those that `steps` lead to from it within that reach.
std::set<int> linked_to(const Lanes& lanes, const std::vector<std::vector<int>>& steps, int lane) {
  std::set<int> found;
  for (std::multimap<double, int> open{{0, lane}}; !open.empty(); open.erase(open.begin())) {
    const auto [way, here] = *open.begin();
    if (way > bridge_reach || !found.insert(here).second) continue;
    for (const int next : steps[here]) open.emplace(here == lane ? 0 : way + lanes[here].centerline.length(), next);
  }
  return found;
}

/// For each lane, those whose traffic is on its road nearby: before it, after it, and merging with it.
std::vector<std::set<int>> roads_round(const Lanes& lanes) {
  std::vector<std::vector<int>> onward(lanes.size());
  std::vector<std::vector<int>> back(lanes.size());
  for (int lane = 0; lane < std::ssize(lanes); ++lane) {
    for (const LaneLink& link : lanes[lane].links) {
      onward[lane].push_back(link.lane);
      back[link.lane].push_back(lane);
    }
  }
  std::vector<std::set<int>> roads(lanes.size());
  for (int lane = 0; lane < std::ssize(lanes); ++lane) {
    roads[lane] = linked_to(lanes, back, lane);
    for (const int later : linked_to(lanes, onward, lane)) {
      roads[lane].insert(later);
      roads[lane].insert(back[later].begin(), back[later].end());
    }
  }
  return roads;
}

/// Both orders of each pair of lanes that cross, or on one level run side by side.
struct NearLanes {
  LanePairs on_one_level;
  LanePairs on_two_levels;
  std::map<std::pair<int, int>, double> stacked;  // m for which one runs above the other, the same way

  /// `spot` is near `pose`, which stands for `step` metres of the lane `own`.
  void add(const Lanes& lanes, int own, const Pose& pose, const LaneSpot& spot, double step) {
    if (!spot.is_abreast()) return;
    const Lane& lane = lanes[own];
    const bool crosses = spot.distance < lane.width / 2;
    if (lanes[spot.lane].level == lane.level) {
      const bool is_parallel = std::abs(std::cos(spot.heading - pose.heading)) > 0.7;
      if (crosses || is_parallel) on_one_level.insert({{own, spot.lane}, {spot.lane, own}});
    } else if (crosses) {
      on_two_levels.insert({{own, spot.lane}, {spot.lane, own}});
      if (spot.misfit(pose.heading) < lane.width / 4) stacked[{own, spot.lane}] += step;
    }
  }
};

NearLanes near_lanes(const Map& map) {
  constexpr double most_steps = 10'000;
  NearLanes near;
  for (int own = 0; own < std::ssize(map.lanes); ++own) {
    const Lane& lane = map.lanes[own];
    const int steps = static_cast<int>(std::min(std::ceil(lane.centerline.length()), most_steps));
    const double step = lane.centerline.length() / steps;
    for (int k = 0; k <= steps; ++k) {
      const Pose pose = lane.centerline.pose_at(k * step);
      for (const LaneSpot& spot : map.near(pose.position, 2 * lane.width)) near.add(map.lanes, own, pose, spot, step);
    }
  }
  return near;
}

}  // namespace

LanePairs find_overpasses(const Map& map) {
  constexpr double longest_stack = 10;  // m
  const Lanes& lanes = map.lanes;
  if (std::ranges::adjacent_find(lanes, std::not_equal_to(), &Lane::level) == lanes.end()) return {};
  const std::vector<std::set<int>> roads = roads_round(lanes);
  const auto are_one_road = [&](int a, int b) { return roads[a].contains(b) || roads[b].contains(a); };
  const NearLanes near = near_lanes(map);
  for (const auto& [pair, length] : near.stacked) {
    if (length <= longest_stack || are_one_road(pair.first, pair.second)) continue;
    throw std::invalid_argument("the lane '" + lanes[pair.first].id + "' runs the same way above or below '" +
                                lanes[pair.second].id +
                                "', so a position and a heading do not tell which of them someone is in");
  }
  LanePairs apart;
  for (const auto& [upper, lower] : near.on_two_levels) {
    if (are_one_road(upper, lower)) continue;
    for (const int a : roads[upper]) {
      for (const int b : roads[lower]) {
        if (!are_one_road(a, b) && !near.on_one_level.contains({a, b})) apart.insert(std::minmax(a, b));
      }
    }
  }
  return apart;
}

}  // namespace riskway
