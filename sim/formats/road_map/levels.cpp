#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>

#include "sim/formats/road_map/road_map.hpp"

namespace riskway {
namespace {

/// For each of `count` things, the length of the longest chain of pairs that leads down from it. A ring ends at 20.
std::vector<int> ranks_of(std::size_t count, std::span<const std::pair<int, int>> upper_and_lower) {
  constexpr int highest = 20;
  std::vector<int> ranks(count);
  for (int pass = 0; pass < highest; ++pass) {
    for (const auto& [upper, lower] : upper_and_lower)
      ranks[upper] = std::min(highest, std::max(ranks[upper], ranks[lower] + 1));
  }
  return ranks;
}

bool is_flat(const RoadMap& map) {
  Range all{map.heights.front().front(), map.heights.front().front()};
  for (const std::vector<double>& lane : map.heights) {
    const auto [low, high] = std::ranges::minmax(lane);
    all = {std::min(all.low, low), std::max(all.high, high)};
  }
  return all.length() < headroom;
}

// Lanes that meet share a level, as only then do they conflict. Those that follow each other need not.
void assign_levels(const LaneIndex& index, RoadMap& map) {
  constexpr double most_steps = 10'000;
  constexpr double meeting_distance = 2.9;  // m between two centrelines
  constexpr double end = 0.5;               // m
  Lanes& lanes = map.parts.lanes;
  boost::disjoint_sets_with_storage<> sets(lanes.size());
  std::set<std::pair<int, int>> bridges;
  for (int own = 0; own < std::ssize(lanes); ++own) {
    const Polyline& line = lanes[own].centerline;
    const double step = std::max(1.0, line.length() / most_steps);
    for (int k = 0; end + k * step < line.length() - end; ++k) {
      const double station = end + k * step;
      for (const LaneSpot& spot : index.near(lanes, line.point_at(station), meeting_distance)) {
        if (spot.station < end || spot.station > lanes[spot.lane].centerline.length() - end) continue;
        const double rise = map.height_at(own, station) - map.height_at(spot.lane, spot.station);
        if (std::abs(rise) < headroom) sets.union_set(own, spot.lane);
        if (rise >= headroom) bridges.emplace(own, spot.lane);
      }
    }
  }
  std::vector<std::pair<int, int>> pairs;
  for (const auto& [upper, lower] : bridges) {
    if (sets.find_set(upper) != sets.find_set(lower)) pairs.emplace_back(sets.find_set(upper), sets.find_set(lower));
  }
  const std::vector<int> levels = ranks_of(lanes.size(), pairs);
  for (int lane = 0; lane < std::ssize(lanes); ++lane) lanes[lane].level = levels[sets.find_set(lane)];
}

bool is_on_other_level(const RaisedObstacle& obstacle, const LaneIndex& index, const RoadMap& map) {
  constexpr double most_steps = 100;  // along a side
  constexpr double reach = 3;         // m from a centreline
  const Polygon& corners = obstacle.shape.corners;
  for (std::size_t side = 0; side < corners.size(); ++side) {
    const Eigen::Vector2d way = corners[(side + 1) % corners.size()] - corners[side];
    const int steps = 1 + static_cast<int>(std::min(way.norm(), most_steps));
    for (int k = 0; k < steps; ++k) {
      for (const LaneSpot& spot : index.near(map.parts.lanes, corners[side] + way * k / steps, reach)) {
        if (std::abs(map.height_at(spot.lane, spot.station) - obstacle.ground) >= headroom) return true;
      }
    }
  }
  return false;
}

}  // namespace

void separate_levels(RoadMap& map) {
  if (is_flat(map)) return;
  const Lanes& lanes = map.parts.lanes;
  const LaneIndex index(lanes);
  assign_levels(index, map);
  for (Crosswalk& crosswalk : map.parts.crosswalks) {
    const Eigen::Vector2d middle = (crosswalk.corners.front() + crosswalk.corners[crosswalk.corners.size() / 2]) / 2;
    const std::vector<LaneSpot> spots = index.near(lanes, middle, 5);
    const auto level_of = [&](const LaneSpot& spot) { return lanes[spot.lane].level; };
    if (!spots.empty()) crosswalk.level = level_of(std::ranges::min(spots, {}, level_of));
  }
  std::set<std::string> dropped;
  std::erase_if(map.obstacles, [&](const RaisedObstacle& obstacle) {
    const bool is_dropped = is_on_other_level(obstacle, index, map);
    if (is_dropped) dropped.insert(obstacle.shape.id);
    return is_dropped;
  });
  warn_of_left_out("left out, as they are on a bridge or under one", dropped, map.warnings);
}

}  // namespace riskway
