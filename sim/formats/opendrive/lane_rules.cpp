#include "sim/formats/opendrive/lane_rules.hpp"

#include <fmt/format.h>

#include <cmath>

namespace riskway::opendrive {
namespace {

bool is_for(const Signal& signal, const LaneOrigin& lane) {
  return signal.direction != -lane.direction() && (signal.lanes.empty() || signal.names(lane.id));
}

/// The last that the lane's traffic has passed on its road, of any kind or of one, or null.
const Signal* last_limit_sign(const LaneOrigin& lane, std::optional<SignalKind> kind = {}) {
  const Signal* last = nullptr;
  for (const Signal& signal : lane.road.signals) {
    const double way = lane.direction() * (lane.s.middle() - signal.s);
    if (!signal.sets_limit() || kind.value_or(signal.kind) != signal.kind || !is_for(signal, lane) || way < 0) continue;
    if (last == nullptr || way < std::abs(lane.s.middle() - last->s)) last = &signal;
  }
  return last;
}

/// The lane's own limit goes before the road's.
double stated_limit(const LaneOrigin& lane) {
  const double s = lane.s.middle();
  double limit = std::numeric_limits<double>::infinity();
  for (const AlongRoad<double>* limits :
       {&lane.road.speed_limits, &lane.road.sections.at(lane.section).at(lane.id).speed_limits}) {
    if (!limits->empty() && limits->begin()->first <= s) limit = record_at(*limits, s).second;
  }
  return limit;
}

/// Calls `take` for each lane that follows `first`, for as long as it returns true.
void flood_from(const Lanes& lanes, int first, const std::function<bool(int)>& take) {
  for (std::vector<int> open{first}; !open.empty();) {
    const int lane = open.back();
    open.pop_back();
    for (const LaneLink& link : lanes[lane].links) {
      if (take(link.lane)) open.push_back(link.lane);
    }
  }
}

/// A zone or a town goes on through junctions, to the next sign of its kind.
void lower_limits_within(SignalKind kind, std::span<const LaneOrigin> origins, Lanes& lanes) {
  std::vector<const Signal*> signs;
  for (const LaneOrigin& origin : origins) signs.push_back(last_limit_sign(origin, kind));
  std::vector<double> limits(lanes.size(), std::numeric_limits<double>::infinity());
  for (int first = 0; first < std::ssize(lanes); ++first) {
    if (signs[first] == nullptr) continue;
    limits[first] = signs[first]->speed_limit;
    flood_from(lanes, first, [&](int lane) {
      if (signs[lane] != nullptr || limits[lane] <= limits[first]) return false;
      limits[lane] = limits[first];
      return true;
    });
  }
  for (std::size_t k = 0; k < lanes.size(); ++k) lanes[k].speed_limit = std::min(lanes[k].speed_limit, limits[k]);
}

// The last sign goes before all else, unless it ends a limit. A junction without a limit has that of the road before
// it.
void add_limits(std::span<const LaneOrigin> origins, Lanes& lanes) {
  for (std::size_t k = 0; k < lanes.size(); ++k) lanes[k].speed_limit = stated_limit(origins[k]);
  for (const SignalKind kind : {SignalKind::zone, SignalKind::town}) lower_limits_within(kind, origins, lanes);
  for (std::size_t k = 0; k < lanes.size(); ++k) {
    if (const Signal* sign = last_limit_sign(origins[k]); sign != nullptr && std::isfinite(sign->speed_limit))
      lanes[k].speed_limit = sign->speed_limit;
  }
  for (int first = 0; first < std::ssize(lanes); ++first) {
    if (std::isinf(lanes[first].speed_limit)) continue;
    flood_from(lanes, first, [&](int lane) {
      if (!origins[lane].road.is_in_junction || std::isfinite(lanes[lane].speed_limit)) return false;
      lanes[lane].speed_limit = lanes[first].speed_limit;
      return true;
    });
  }
}

/// A sign where two parts meet is on the one that ends there.
bool is_on(const Signal& signal, const LaneOrigin& lane) {
  const double s = std::clamp(signal.s, 0.0, lane.road.length);
  const double entry = lane.direction() > 0 ? lane.s.low : lane.s.high;
  return is_for(signal, lane) && lane.s.holds(s) && (s != entry || s == 0 || s == lane.road.length);
}

/// Of the lanes into which it next forks, those that turn so. Where there are none, the line binds all.
std::vector<int> branches_toward(const Lanes& lanes, int lane, const Turns& turns) {
  constexpr int most_steps = 3;
  constexpr double clear_turn = 35 * degree;
  for (int k = 0; k < most_steps && lanes[lane].links.size() == 1; ++k) lane = lanes[lane].links.front().lane;
  std::vector<int> branches;
  for (const LaneLink& link : lanes[lane].links) {
    const Polyline& line = lanes[link.lane].centerline;
    const double turn = wrap_angle(line.pose_at(line.length()).heading - line.pose_at(0).heading);
    const bool turns_so = turn > 0 ? turns.left : turns.right;
    if (std::abs(turn) < clear_turn ? turns.ahead : turns_so) branches.push_back(link.lane);
  }
  return branches.size() < lanes[lane].links.size() ? branches : std::vector<int>();
}

/// Adds the lines of signs and lights that stand together: one for the strongest, or one for each arrow. A round light
/// is then for the turns that have no arrow.
void add_lines(std::span<const Signal* const> group, const LaneOrigin& origin, int index, int& count, RoadMap& map) {
  constexpr std::array rules{LineRule::yield, LineRule::stop, LineRule::signal};
  const Lane& lane = map.parts.lanes[index];
  const Signal& strongest = **std::ranges::max_element(group, {}, &Signal::kind);
  const double s = origin.s.nearest(strongest.s);
  const double t = origin.road.borders_at(origin.section, origin.id, s).middle();
  const double station = lane.centerline.locate(origin.road.pose_at(s).to_world({0, t})).station;
  Turns rest;
  for (const Signal* sign : group) {
    if (sign->turns != Turns()) rest = rest.without(sign->turns);
  }
  std::map<Turns, std::string> names;
  for (const Signal* sign : group) {
    const Turns turns = sign->turns == Turns() ? rest : sign->turns;
    if (sign->kind != strongest.kind || turns == Turns().without({})) continue;
    const auto [name, is_new] = names.try_emplace(turns);
    if (is_new) {
      name->second = ++count == 1 ? lane.id : fmt::format("{}#{}", lane.id, count);
      map.parts.stop_lines.push_back({name->second, index, std::clamp(station, 0.0, lane.centerline.length()),
                                      rules.at(static_cast<std::size_t>(sign->kind)),
                                      branches_toward(map.parts.lanes, index, turns)});
    }
    if (sign->kind == SignalKind::light) map.lights.emplace(sign->id, name->second);
  }
}

void add_signals(const LaneOrigin& origin, int index, RoadMap& map) {
  constexpr double group_length = 15;  // m
  std::vector<const Signal*> signs;
  for (const Signal& signal : origin.road.signals) {
    if (signal.sets_limit() || !is_on(signal, origin)) continue;
    if (signal.kind == SignalKind::priority) map.parts.lanes[index].priority = 1;
    if (signal.kind != SignalKind::priority) signs.push_back(&signal);
  }
  std::ranges::stable_sort(signs, {}, [&](const Signal* sign) { return origin.direction() * sign->s; });
  int count = 0;
  for (auto first = signs.begin(); first != signs.end();) {
    const auto end = std::find_if(first, signs.end(),
                                  [&](const Signal* sign) { return std::abs(sign->s - (*first)->s) > group_length; });
    add_lines({first, end}, origin, index, count, map);
    first = end;
  }
}

void warn_of_idle_signals(const Network& network, std::span<const LaneOrigin> origins, RoadMap& map) {
  std::set<std::string> idle;
  for (const Road& road : network.roads) {
    for (const Signal& signal : road.signals) idle.insert(signal.id);
  }
  for (const LaneOrigin& lane : origins) {
    for (const Signal& signal : lane.road.signals) {
      if (is_on(signal, lane)) idle.erase(signal.id);
    }
  }
  warn_of_left_out("these signals bind no lane with traffic", idle, map.warnings);
}

}  // namespace

void add_lane_rules(const Network& network, std::span<const LaneOrigin> origins, RoadMap& map) {
  add_limits(origins, map.parts.lanes);
  std::vector<std::vector<int>> lanes_of_road(network.roads.size());
  for (int k = 0; k < std::ssize(origins); ++k) {
    add_signals(origins[k], k, map);
    lanes_of_road[&origins[k].road - network.roads.data()].push_back(k);
  }
  for (const auto& [high, low] : network.precedences) {
    for (const int first : lanes_of_road[high]) {
      for (const int second : lanes_of_road[low]) map.parts.lanes[second].yields_to.push_back(first);
    }
  }
  for (const auto& [id, lights] : network.controllers) map.switched_together.push_back(lights);
  warn_of_idle_signals(network, origins, map);
}

}  // namespace riskway::opendrive
