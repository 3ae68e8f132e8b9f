#include "sim/formats/opendrive/lane_map.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "planner/map/lane_network.hpp"
#include "sim/formats/opendrive/lane_rules.hpp"
#include "sim/formats/opendrive/lane_strip.hpp"

namespace riskway::opendrive {
namespace {

/// A stretch of road in which no lane changes its rules.
struct RoadPart {
  double section = 0;
  Range s;
  std::map<int, int> lanes{};  // from their ids to their indices in the map
};

std::vector<RoadPart> parts_of(const Road& road) {
  constexpr double shortest = 1e-3;  // m
  std::set<double> cuts{road.length};
  for (const auto& [s, limit] : road.speed_limits) cuts.insert(s);
  for (const Signal& signal : road.signals) {
    if (signal.sets_limit()) cuts.insert(signal.s);
  }
  for (const auto& [start, section] : road.sections) {
    cuts.insert(start);
    for (const auto& [id, lane] : section) {
      for (const auto& [s, limit] : lane.speed_limits) cuts.insert(s);
    }
  }
  std::vector<RoadPart> parts;
  double from = 0;
  for (const double cut : cuts) {
    if (cut < from + shortest || cut > road.length) continue;
    parts.push_back({record_at(road.sections, (from + cut) / 2).first, {from, cut}});
    from = cut;
  }
  return parts;
}

void add_boundaries(const Road& road, const RoadPart& part, int id, std::span<const CrossSection> cuts, Lane& lane) {
  const SectionLane& stated = road.sections.at(part.section).at(id);
  const auto boundary = [&](Eigen::Vector2d CrossSection::* side, const AlongRoad<Marking>& markings) {
    std::vector<Eigen::Vector2d> points;
    std::ranges::transform(cuts, std::back_inserter(points), side);
    if (road.direction_of(id, part.s.middle()) < 0) std::ranges::reverse(points);
    const double middle = (part.s.low + part.s.high) / 2;
    return LaneBoundary{line_through(points), markings.empty() ? Marking::unknown : record_at(markings, middle).second};
  };
  lane.left = boundary(&CrossSection::left, id > 0 ? stated.outer_markings : stated.inner_markings);
  lane.right = boundary(&CrossSection::right, id > 0 ? stated.inner_markings : stated.outer_markings);
  if (road.direction_of(id, part.s.middle()) < 0) std::swap(lane.left, lane.right);
}

void add_lanes(const Road& road, const std::string& suffix, RoadPart& part, RoadMap& map,
               std::vector<LaneOrigin>& origins) {
  constexpr double height_step = 5;  // m
  Lanes& lanes = map.parts.lanes;
  constexpr double narrowest = 0.1;  // m, on average
  const LineSamples samples = samples_of(road, part.s);
  for (const auto& [id, lane] : road.sections.at(part.section)) {
    if (lane.use == LaneUse::none) continue;
    const auto [cuts, width] = strip_of(road, part.section, id, samples);
    std::vector<Eigen::Vector2d> points{cuts.front().centre};
    for (std::size_t k = 1; k < cuts.size(); ++k) {
      map.pavement.push_back({cuts[k - 1].right, cuts[k].right, cuts[k].left, cuts[k - 1].left});
      points.push_back(cuts[k].centre);
    }
    if (lane.use != LaneUse::driving || width < narrowest) continue;
    if (road.direction_of(id, part.s.middle()) < 0) std::ranges::reverse(points);
    part.lanes[id] = static_cast<int>(lanes.size());
    lanes.push_back({fmt::format("{}/{}{}", road.id, id, suffix), Polyline(points), width});
    add_boundaries(road, part, id, cuts, lanes.back());
    origins.push_back({road, part.section, part.s, id});
    const int steps = 1 + static_cast<int>(part.s.length() / height_step);
    std::vector<double>& heights = map.heights.emplace_back();
    for (int k = 0; k <= steps; ++k)
      heights.push_back(road.height_at(std::lerp(part.s.low, part.s.high, 1.0 * k / steps)));
    if (origins.back().direction() < 0) std::ranges::reverse(heights);
  }
  for (const auto& [id, index] : part.lanes) {
    for (const int beside : {id - 1, id + 1}) {
      if (part.lanes.contains(beside) && origins[part.lanes.at(beside)].direction() == origins[index].direction())
        lanes[index].alongside.push_back(part.lanes.at(beside));
    }
  }
}

void link(int from, int to, Lanes& lanes) {
  Lane& lane = lanes[from];
  if (std::ranges::count(lane.links, to, &LaneLink::lane) == 0) lane.links.push_back({lane.centerline.length(), to, 0});
}

/// One end of a lane of a part.
struct PartEnd {
  const Road& road;
  const RoadPart& part;
  int lane;
  bool is_at_start;

  [[nodiscard]] bool is_exit() const { return is_at_start == (road.direction_of(lane, part.s.middle()) < 0); }
};

void join(const PartEnd& a, const PartEnd& b, Lanes& lanes) {
  if (!a.part.lanes.contains(a.lane) || !b.part.lanes.contains(b.lane) || a.is_exit() == b.is_exit()) return;
  const PartEnd& exit = a.is_exit() ? a : b;
  const PartEnd& entry = a.is_exit() ? b : a;
  link(exit.part.lanes.at(exit.lane), entry.part.lanes.at(entry.lane), lanes);
}

void join_parts(const Road& road, const RoadPart& first, const RoadPart& second, Lanes& lanes) {
  const auto join_ids = [&](int before, int after) {
    join({road, first, before, false}, {road, second, after, true}, lanes);
  };
  for (const auto& [id, lane] : road.sections.at(first.section)) {
    for (const int next : first.section == second.section ? std::vector{id} : lane.successors) join_ids(id, next);
  }
  if (first.section == second.section) return;
  for (const auto& [id, lane] : road.sections.at(second.section)) {
    for (const int before : lane.predecessors) join_ids(before, id);
  }
}

/// A taper's tip need not have a link. It then ends in its neighbour, or branches off where that begins.
void link_tips(Lanes& lanes) {
  std::vector<std::vector<int>> before(lanes.size());
  for (int k = 0; k < std::ssize(lanes); ++k) {
    for (const LaneLink& next : lanes[k].links) before[next.lane].push_back(k);
  }
  for (int k = 0; k < std::ssize(lanes); ++k) {
    Lane& lane = lanes[k];
    for (const int beside : lane.alongside) {
      const Polyline& line = lanes[beside].centerline;
      if (lane.links.empty() && (lane.centerline.points().back() - line.points().back()).norm() < joint_gap)
        lane.links.push_back({lane.centerline.length(), beside, line.length()});
      if (!before[k].empty() || (lane.centerline.points().front() - line.points().front()).norm() > joint_gap) continue;
      for (const int earlier : before[beside]) link(earlier, k, lanes);
    }
  }
}

}  // namespace

RoadMap road_map_of(const Network& network) {
  RoadMap map{.warnings = network.warnings};
  std::vector<LaneOrigin> origins;
  std::vector<std::vector<RoadPart>> all_parts;
  for (const Road& road : network.roads) {
    std::vector<RoadPart>& parts = all_parts.emplace_back(parts_of(road));
    for (std::size_t k = 0; k < parts.size(); ++k) {
      add_lanes(road, k == 0 ? "" : fmt::format("/{}", k + 1), parts[k], map, origins);
      if (k > 0) join_parts(road, parts[k - 1], parts[k], map.parts.lanes);
    }
  }
  const auto end_of = [&](const LaneEnd& end) {
    const std::vector<RoadPart>& parts = all_parts[end.road];
    return PartEnd{network.roads[end.road], end.is_at_start ? parts.front() : parts.back(), end.lane, end.is_at_start};
  };
  for (const auto& [a, b] : network.joints) {
    if (!all_parts[a.road].empty() && !all_parts[b.road].empty()) join(end_of(a), end_of(b), map.parts.lanes);
  }
  link_tips(map.parts.lanes);
  add_lane_rules(network, origins, map);
  map.parts.crosswalks = network.crosswalks;
  if (2 * std::ranges::count(network.roads, true, &Road::keeps_left) > std::ssize(network.roads))
    map.parts.side = TrafficSide::left;
  for (std::size_t k = 0; k < network.obstacles.size(); ++k)
    map.obstacles.push_back({network.obstacles[k], network.obstacle_grounds[k]});
  return map;
}

}  // namespace riskway::opendrive
