#include "planner/rules/lane_traffic.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

/// One who would have to brake harder than this is taken to drive on (m/s^2).
constexpr double firm_braking = 3;

/// How far ahead a vehicle matters to others: as far as it gets while a slow one crosses.
double reach_of(const ObservedActor& actor) { return 60 + 12 * std::max(0.0, actor.speed); }

/// The lanes that the actor may be following. Where lanes overlap, those that fit it far worse than the best do not
/// count.
std::vector<LaneSpot> lanes_followed(const Map& map, const ObservedActor& actor) {
  constexpr double tolerance = 1;  // m
  const Pose& pose = actor.footprint.pose;
  const auto misfit = [&](const LaneSpot& spot) { return spot.misfit(pose.heading); };
  std::vector<LaneSpot> spots = map.under(pose.position);
  std::erase_if(spots,
                [&](const LaneSpot& spot) { return std::abs(wrap_angle(spot.heading - pose.heading)) > 45 * degree; });
  if (spots.empty()) return spots;
  const double best = misfit(std::ranges::min(spots, {}, misfit));
  std::erase_if(spots, [&](const LaneSpot& spot) { return misfit(spot) > best + tolerance; });
  return spots;
}

std::optional<double> claim_on(const Intent& intent, std::size_t junction) {
  const auto claim = std::ranges::find(intent.claims, junction, &Claim::junction);
  return claim != intent.claims.end() ? std::optional(claim->order) : std::nullopt;
}

/// The first of the junctions that the rear has not left.
std::size_t next_junction(const PathRules& path_rules, double rear) {
  const auto exit = [](const Junction& junction) { return junction.stations.high; };
  return std::ranges::upper_bound(path_rules.junctions, rear, {}, exit) - path_rules.junctions.begin();
}

}  // namespace

LaneTraffic::LaneTraffic(const Map& map, std::span<const SignalColour> signals, std::span<const ObservedActor> actors,
                         std::span<const Intent* const> intents)
    : map_(&map), signals_(signals), occupants_(map.lanes.size()), people_(map.crosswalks.size()) {
  constexpr double behind = 25;  // m; enough to tell that it is inside a junction
  constexpr std::size_t most_ways = 12;
  std::vector<Way> ways;
  for (std::size_t k = 0; k < actors.size(); ++k) {
    const ObservedActor& actor = actors[k];
    if (k < intents.size() && intents[k]->path_rules) {
      ways.push_back({&actor, *intents[k], true});
      continue;
    }
    const bool is_vehicle = actor.type != ActorType::pedestrian && actor.type != ActorType::object;
    const std::vector<LaneSpot> spots = is_vehicle ? lanes_followed(map, actor) : std::vector<LaneSpot>();
    if (actor.type == ActorType::pedestrian || (actor.type == ActorType::bicycle && spots.empty())) add_person(actor);
    const std::ptrdiff_t first = std::ssize(ways);
    for (const LaneSpot& spot : spots) {
      for (LanePath& path : paths_from(map.lanes, spot.lane, spot.station, behind, reach_of(actor), most_ways)) {
        PathRules path_rules = rules_along(map, std::move(path), actor.footprint.shape.length());
        ways.push_back({&actor, {std::make_shared<const PathRules>(std::move(path_rules))}, false});
      }
    }
    // Not everyone indicates, so only an indicator that is on rules a way out.
    const auto goes_elsewhere = [&](const Way& way) {
      return turn_ahead(map, *way.intent.path_rules, 0, actor.speed) != actor.indicator;
    };
    if (actor.indicator != Indicator::none && !std::all_of(ways.begin() + first, ways.end(), goes_elsewhere))
      ways.erase(std::remove_if(ways.begin() + first, ways.end(), goes_elsewhere), ways.end());
  }
  for (const Way& way : ways) add_occupant(way);
  for (std::vector<Occupant>& lane : occupants_) std::ranges::stable_sort(lane, {}, &Occupant::station);
  for (const Way& way : ways) add_approaches(way);
}

void LaneTraffic::add_person(const ObservedActor& actor) {
  constexpr double reach = 20;  // m
  for (std::size_t k = 0; k < people_.size(); ++k) {
    Eigen::AlignedBox2d box;
    for (const Eigen::Vector2d& corner : map_->crosswalks[k].corners) box.extend(corner);
    if (box.exteriorDistance(actor.footprint.pose.position) < reach) people_[k].push_back(&actor);
  }
}

void LaneTraffic::add_occupant(const Way& way) {
  const PathRules& path_rules = *way.intent.path_rules;
  const double station = way.intent.station;
  Occupant occupant{way.actor, station};
  const double front = occupant.front();
  const auto add = [&](int lane, double there, bool is_merging = false) {
    std::vector<Occupant>& list = occupants_[lane];
    if (list.empty() || list.back().actor != way.actor) list.push_back({way.actor, there, false, is_merging});
    list.back().is_merging = list.back().is_merging && is_merging;
    list.back().is_undecided = list.back().is_undecided || occupant.is_undecided;
  };
  if (const std::size_t next = next_junction(path_rules, occupant.rear()); next < path_rules.junctions.size()) {
    const Junction& junction = path_rules.junctions[next];
    const double distance = junction.stations.low - front;
    occupant.is_undecided = way.is_known ? !claim_on(way.intent, next)
                                         : distance > 0 && braking_to_stop(way.actor->speed, distance) < firm_braking;
    // Where two lanes run together, one who has entered is in both.
    for (const RuleMark& mark : junction.conflicts) {
      const Conflict& other = map_->conflicts[counterpart_of(mark.index)];
      if (!other.is_merge || front < mark.stations.low || station > mark.stations.high) continue;
      add(other.lane, other.stations.high - (mark.stations.high - station), true);
    }
  }
  const LaneStretch& stretch = stretch_at(path_rules.path, station);
  add(stretch.lane, stretch.on_lane(station));
  // One who has just branched off is still in the way of those who go on.
  if (&stretch != &path_rules.path.front() && occupant.rear() < stretch.start + 2) {
    const LaneStretch& before = *(&stretch - 1);
    add(before.lane, before.on_lane(station));
  }
}

void LaneTraffic::add_approaches(const Way& way) {
  const PathRules& path_rules = *way.intent.path_rules;
  const ObservedActor& actor = *way.actor;
  const Occupant self{&actor, way.intent.station};
  const double front = self.front();
  const double horizon = front + reach_of(actor);
  std::size_t next = next_junction(path_rules, self.rear());
  if (next == path_rules.junctions.size() || path_rules.junctions[next].stations.low > horizon) return;

  double held_at = horizon;
  for (const Occupant& ahead : on(path_rules.path, {self.station, horizon}, actor.id)) {
    if (is_waiting(*ahead.actor)) held_at = std::min(held_at, ahead.rear());
  }
  for (const RuleMark& line : path_rules.lines) {
    const SignalColour colour = colour_at(signals_, line.index);
    const double distance = line.stations.low - front;
    const double hardest = (colour == SignalColour::red ? 1.3 : 0.8) * firm_braking;
    if (!says_stop(colour) || distance < 0 || braking_to_stop(actor.speed, distance) > hardest) continue;
    held_at = std::min(held_at, line.stations.low - 2);
  }
  for (; next < path_rules.junctions.size() && path_rules.junctions[next].stations.low < horizon; ++next) {
    const Junction& junction = path_rules.junctions[next];
    const double distance = junction.stations.low - front;
    const bool cannot_stop = braking_to_stop(actor.speed, distance) > firm_braking;
    for (const auto& [conflict, stations] : junction.conflicts) {
      if (stations.high < self.rear()) continue;
      approaches_[conflict].push_back({.actor = &actor,
                                       .entry = stations.low - front,
                                       .exit = stations.high - self.rear(),
                                       .has_intent = way.is_known,
                                       .claim = claim_on(way.intent, next),
                                       .is_in_junction = distance < 0,
                                       .cannot_stop = cannot_stop,
                                       .is_held = held_at < stations.low});
    }
  }
}

std::span<const Approach> LaneTraffic::approaches(int conflict) const {
  const auto found = approaches_.find(conflict);
  return found != approaches_.end() ? found->second : std::span<const Approach>();
}

std::vector<Occupant> LaneTraffic::on(const LanePath& path, const Range& stations, const std::string& self) const {
  std::vector<Occupant> found;
  const LaneStretch* first = &stretch_at(path, stations.low);
  const LaneStretch* last = &stretch_at(path, stations.high);
  for (const LaneStretch* stretch = first; stretch <= last; ++stretch) {
    const std::vector<Occupant>& lane = occupants_[stretch->lane];
    const double from = stretch == first ? stretch->on_lane(stations.low) : stretch->from;
    const double to = stretch->on_lane(stations.high);
    for (auto one = std::ranges::lower_bound(lane, from, {}, &Occupant::station);
         one != lane.end() && one->station <= to && one->rear() <= stretch->to + 2; ++one) {
      if (one->actor->id == self || std::ranges::count(found, one->actor, &Occupant::actor) > 0) continue;
      found.push_back({one->actor, stretch->on_path(one->station), one->is_undecided, one->is_merging});
    }
  }
  std::ranges::stable_sort(found, {}, &Occupant::station);
  return found;
}

}  // namespace riskway
