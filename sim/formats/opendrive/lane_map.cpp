#include "sim/formats/opendrive/lane_map.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "planner/map/lane_network.hpp"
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
    if (signal.kind == SignalKind::speed_limit) cuts.insert(signal.s);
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

bool is_for(const Signal& signal, const Road& road, int lane) {
  return signal.direction != -road.direction_of(lane) &&
         (signal.lanes.empty() || std::ranges::any_of(signal.lanes, [&](const Range& ids) { return ids.holds(lane); }));
}

/// The last sign that the lane's traffic has passed goes before the lane's own limit, and that before the road's.
double speed_limit_of(const Road& road, const RoadPart& part, int lane) {
  const double s = (part.s.low + part.s.high) / 2;
  double limit = std::numeric_limits<double>::infinity();
  for (const AlongRoad<double>* limits : {&road.speed_limits, &road.sections.at(part.section).at(lane).speed_limits}) {
    if (!limits->empty() && limits->begin()->first <= s) limit = record_at(*limits, s).second;
  }
  const Signal* last = nullptr;
  for (const Signal& signal : road.signals) {
    const double way = road.direction_of(lane) * (s - signal.s);
    if (signal.kind != SignalKind::speed_limit || !is_for(signal, road, lane) || way < 0) continue;
    if (last == nullptr || way < std::abs(s - last->s)) last = &signal;
  }
  return last != nullptr && std::isfinite(last->speed_limit) ? last->speed_limit : limit;
}

/// A sign where two parts meet is on the one that ends there.
bool is_on(const Signal& signal, const Road& road, const RoadPart& part, int lane) {
  const double s = std::clamp(signal.s, 0.0, road.length);
  const double entry = road.direction_of(lane) > 0 ? part.s.low : part.s.high;
  return is_for(signal, road, lane) && part.s.holds(s) && (s != entry || s == 0 || s == road.length);
}

/// Gives the map's last lane its priority, and a line for the strongest of each group of signs and lights.
void add_signals(const Road& road, const RoadPart& part, int id, LaneMap& map) {
  constexpr double group_length = 15;  // m
  constexpr std::array rules{LineRule::yield, LineRule::stop, LineRule::signal};
  Lane& lane = map.lanes.back();
  std::vector<const Signal*> signs;
  for (const Signal& signal : road.signals) {
    if (!is_on(signal, road, part, id)) continue;
    if (signal.kind == SignalKind::priority) lane.priority = 1;
    if (signal.kind != SignalKind::priority && signal.kind != SignalKind::speed_limit) signs.push_back(&signal);
  }
  std::ranges::stable_sort(signs, {}, [&](const Signal* sign) { return road.direction_of(id) * sign->s; });
  int lines = 0;
  for (auto first = signs.begin(); first != signs.end();) {
    const auto end = std::find_if(first, signs.end(),
                                  [&](const Signal* sign) { return std::abs(sign->s - (*first)->s) > group_length; });
    const Signal& strongest = **std::ranges::max_element(first, end, {}, &Signal::kind);
    const std::string name = ++lines == 1 ? lane.id : fmt::format("{}#{}", lane.id, lines);
    for (; first != end; ++first) {
      if ((*first)->kind == SignalKind::light) map.lights.emplace((*first)->id, name);
    }
    const double s = part.s.nearest(strongest.s);
    const Range t = road.borders_at(part.section, id, s);
    const double station = lane.centerline.locate(road.pose_at(s).to_world({0, (t.low + t.high) / 2})).station;
    map.stop_lines.push_back({name, static_cast<int>(map.lanes.size() - 1),
                              std::clamp(station, 0.0, lane.centerline.length()),
                              rules.at(static_cast<std::size_t>(strongest.kind))});
  }
}

void add_boundaries(const Road& road, const RoadPart& part, int id, std::span<const CrossSection> cuts, Lane& lane) {
  const SectionLane& stated = road.sections.at(part.section).at(id);
  const auto boundary = [&](Eigen::Vector2d CrossSection::* side, const AlongRoad<Marking>& markings) {
    std::vector<Eigen::Vector2d> points;
    std::ranges::transform(cuts, std::back_inserter(points), side);
    if (road.direction_of(id) < 0) std::ranges::reverse(points);
    const double middle = (part.s.low + part.s.high) / 2;
    return LaneBoundary{line_through(points), markings.empty() ? Marking::unknown : record_at(markings, middle).second};
  };
  lane.left = boundary(&CrossSection::left, id > 0 ? stated.outer_markings : stated.inner_markings);
  lane.right = boundary(&CrossSection::right, id > 0 ? stated.inner_markings : stated.outer_markings);
  if (road.direction_of(id) < 0) std::swap(lane.left, lane.right);
}

void add_lanes(const Road& road, const std::string& suffix, RoadPart& part, LaneMap& map) {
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
    if (road.direction_of(id) < 0) std::ranges::reverse(points);
    part.lanes[id] = static_cast<int>(map.lanes.size());
    map.lanes.push_back(
        {fmt::format("{}/{}{}", road.id, id, suffix), Polyline(points), width, {}, {}, speed_limit_of(road, part, id)});
    add_boundaries(road, part, id, cuts, map.lanes.back());
    add_signals(road, part, id, map);
  }
  for (const auto& [id, index] : part.lanes) {
    for (const int beside : {id - 1, id + 1}) {
      if (part.lanes.contains(beside)) map.lanes[index].alongside.push_back(part.lanes.at(beside));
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

  [[nodiscard]] bool is_exit() const { return is_at_start == (road.direction_of(lane) < 0); }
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

LaneMap lane_map_of(const Network& network) {
  LaneMap map;
  std::vector<std::vector<RoadPart>> all_parts;
  for (const Road& road : network.roads) {
    std::vector<RoadPart>& parts = all_parts.emplace_back(parts_of(road));
    for (std::size_t k = 0; k < parts.size(); ++k) {
      add_lanes(road, k == 0 ? "" : fmt::format("/{}", k + 1), parts[k], map);
      if (k > 0) join_parts(road, parts[k - 1], parts[k], map.lanes);
    }
  }
  const auto end_of = [&](const LaneEnd& end) {
    const std::vector<RoadPart>& parts = all_parts[end.road];
    return PartEnd{network.roads[end.road], end.is_at_start ? parts.front() : parts.back(), end.lane, end.is_at_start};
  };
  for (const auto& [a, b] : network.joints) {
    if (!all_parts[a.road].empty() && !all_parts[b.road].empty()) join(end_of(a), end_of(b), map.lanes);
  }
  link_tips(map.lanes);
  return map;
}

}  // namespace riskway::opendrive
