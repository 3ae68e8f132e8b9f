#include <utility>

#include "planner/base/random.hpp"
#include "planner/drivers/rule_keeper.hpp"
#include "sim/world/behaviours/idm.hpp"
#include "sim/world/behaviours/mobil.hpp"
#include "sim/world/behaviours/path_follower.hpp"

namespace riskway {
namespace {

/// A way through the lanes, and the means to follow it.
struct DrivenPath {
  std::shared_ptr<const PathRules> path_rules;
  PathFollower follower;
  bool goes_on = false;  ///< whether the lanes do, past its end
};

/// A way is chosen for this far ahead, and further once half of that is left (m).
constexpr double route_sight = 900;

/// The speed after a step that brakes for a place at the usual rate, or as hard as it must.
double speed_to_stop(const StepContext& context, double distance) {
  const IdmSettings& idm = context.behaviour.idm;
  const double speed = context.self.speed;
  const double allowed = std::sqrt(2 * idm.braking * std::max(0.0, distance - speed * context.step));
  const double braking = std::min(std::max(braking_to_stop(speed, distance), idm.braking), idm.max_braking);
  return std::max(allowed, speed - braking * context.step);
}

/// Others cannot rely on the decisions of one who ignores theirs.
bool takes_turns(const Behaviour& behaviour) { return behaviour.obeys.priority && behaviour.obeys.signals; }

/// Whether the path goes on for `distance`, with no junction, line or crosswalk.
bool is_clear_for(const DrivenPath& route, double length, double distance) {
  const Range way{route.follower.station() - length, route.follower.station() + distance};
  const auto is_near = [&](const auto& one) { return one.stations.high > way.low && one.stations.low < way.high; };
  const PathRules& path_rules = *route.path_rules;
  return way.high < path_rules.path.back().end() && std::ranges::none_of(path_rules.junctions, is_near) &&
         std::ranges::none_of(path_rules.lines, is_near) && std::ranges::none_of(path_rules.crosswalks, is_near);
}

/// Either lane may state the line, but only the own one's counts if both do.
bool is_solid_between(const Lane& own, const Lane& other, int side) {
  const Marking stated = (side > 0 ? own.left : own.right).marking;
  return (stated != Marking::unknown ? stated : (side > 0 ? other.right : other.left).marking) == Marking::solid;
}

bool stands_within(const Neighbours& lane, double distance) {
  return lane.leader && is_waiting(*lane.leader->actor) && lane.leader->rear() - lane.self.front() < distance;
}

/// An `idm` actor in lanes. It follows its leader, keeps the rules, and may change lanes.
class IdmDriver {
 public:
  IdmDriver(const StartContext& start, int lane)
      : map_(start.environment.map.get()),
        stream_(random_stream(start.environment.seed, "lane driver", start.self.id)),
        destination_(lane),
        route_(route_into(lane, start.self, start.behaviour, start.joining_time)),
        next_look_(start.time + draw_uniform(stream_)) {}

  ActorState operator()(const StepContext& context);

 private:
  DrivenPath route_along(LanePath path, const ObservedActor& self, const Behaviour& behaviour, double joining_time);
  DrivenPath route_into(int lane, const ObservedActor& self, const Behaviour& behaviour, double joining_time) {
    return route_along(path_into(map_->lanes, self.footprint.pose, lane), self, behaviour, joining_time);
  }
  bool choose_onward(LanePath& path, double from, const Behaviour& behaviour, double until);
  void extend_route(const StepContext& context);
  /// 1 where the traffic keeps right, and -1 where it keeps left.
  [[nodiscard]] int hand() const { return map_->side == TrafficSide::right ? 1 : -1; }
  [[nodiscard]] double wanted_speed(const StepContext& context) const;
  [[nodiscard]] static LaneOption option_on(const DrivenPath& route, const StepContext& context);
  /// Whether the lane that the route is in soon ends in that one.
  [[nodiscard]] bool ends_in(const DrivenPath& route, int lane) const;
  /// Whether it soon just stops, while that one goes on.
  [[nodiscard]] bool runs_out_beside(const DrivenPath& route, int lane) const;
  /// The new route, if the lane is to that side, and a change is allowed, safe and worth it.
  std::optional<DrivenPath> change_into(int lane, const StepContext& context, int side, bool has_arrived);
  void consider_lane_change(const StepContext& context, int side);
  /// The IDM's, from those ahead who indicate that they want into its lane, as far as it can let them in with ease.
  [[nodiscard]] double crowding_by_indicators(const StepContext& context) const;

  const Map* map_;
  std::mt19937_64 stream_;
  int destination_;  // it changes only into lanes that lead there, until it is there
  DrivenPath route_;
  RuleKeeper keeper_;
  double next_look_;     // s
  int wanted_side_ = 0;  // of a lane that it has to get into, and has found no gap in
};

bool IdmDriver::choose_onward(LanePath& path, double from, const Behaviour& behaviour, double until) {
  const auto turns = [&] { return behaviour.turn_share > 0 && draw_uniform(stream_) < behaviour.turn_share; };
  return go_on(map_->lanes, path, from, turns, until);
}

// The path keeps its start, so that its stations and the claims on its junctions stay as they are.
void IdmDriver::extend_route(const StepContext& context) {
  const double station = route_.follower.station();
  if (!route_.goes_on || route_.path_rules->path.back().start > station + route_sight / 2) return;
  LanePath path = route_.path_rules->path;
  route_.goes_on = choose_onward(path, path.back().from, context.behaviour, station + route_sight);
  route_.follower.lengthen_to(line_along(map_->lanes, path));
  route_.path_rules =
      std::make_shared<const PathRules>(rules_along(*map_, std::move(path), context.self.footprint.shape.length()));
}

DrivenPath IdmDriver::route_along(LanePath path, const ObservedActor& self, const Behaviour& behaviour,
                                  double joining_time) {
  const Lanes& lanes = map_->lanes;
  const double first_end = path.front().end();
  const double from = path.size() > 1 ? path.back().from
                                      : lanes[path.back().lane].centerline.locate(self.footprint.pose.position).station;
  const bool goes_on = choose_onward(path, from, behaviour, path.back().on_path(from) + route_sight);
  Polyline line = line_along(lanes, path);
  const double first_left = std::min(first_end, path.front().end());
  return {std::make_shared<const PathRules>(rules_along(*map_, std::move(path), self.footprint.shape.length())),
          PathFollower(std::move(line), self, joining_time, first_left), goes_on};
}

double IdmDriver::wanted_speed(const StepContext& context) const {
  const Behaviour& behaviour = context.behaviour;
  const double braking = behaviour.idm.braking;
  const double station = route_.follower.station();
  double wanted = behaviour.cruise_speed;
  if (!behaviour.obeys.speed_limits) return wanted;
  const LanePath& path = route_.path_rules->path;
  const LaneStretch* last = &stretch_at(path, station + square(context.self.speed) / (2 * braking));
  for (const LaneStretch* stretch = &stretch_at(path, station); stretch <= last; ++stretch) {
    const double limit = map_->lanes[stretch->lane].speed_limit;
    wanted = std::min(wanted, std::sqrt(square(limit) + 2 * braking * std::max(0.0, stretch->start - station)));
  }
  return wanted;
}

LaneOption IdmDriver::option_on(const DrivenPath& route, const StepContext& context) {
  const Neighbours neighbours =
      neighbours_on(route.path_rules->path, route.follower.station(), context.self, context.world_state.lanes());
  return {neighbours, std::max(route.follower.crowding(context, takes_turns(context.behaviour)),
                               crowding_between(context.behaviour, neighbours.self, neighbours.leader))};
}

bool IdmDriver::ends_in(const DrivenPath& route, int lane) const {
  constexpr double sight = 400;  // m
  const LanePath& path = route.path_rules->path;
  const LaneStretch& here = stretch_at(path, route.follower.station());
  return &here != &path.back() && (&here + 1)->lane == lane && here.to == map_->lanes[here.lane].centerline.length() &&
         here.end() < route.follower.station() + sight;
}

bool IdmDriver::runs_out_beside(const DrivenPath& route, int lane) const {
  constexpr double sight = 400;  // m
  constexpr double onward = 50;  // m
  const LaneStretch& last = route.path_rules->path.back();
  if (&stretch_at(route.path_rules->path, route.follower.station()) != &last || route.goes_on ||
      last.end() > route.follower.station() + sight)
    return false;
  const Polyline& other = map_->lanes[lane].centerline;
  return other.locate(map_->lanes[last.lane].centerline.point_at(last.to)).station < other.length() - onward;
}

std::optional<DrivenPath> IdmDriver::change_into(int lane, const StepContext& context, int side, bool has_arrived) {
  constexpr double duration = 4;  // s
  const Lanes& lanes = map_->lanes;
  const ObservedActor& self = context.self;
  const double length = self.footprint.shape.length();
  const int here = stretch_at(route_.path_rules->path, route_.follower.station()).lane;
  const auto ends = [&](const DrivenPath& route, int next) {
    return ends_in(route, next) || runs_out_beside(route, next);
  };
  const bool is_ending = ends(route_, lane);
  const double clear_way = is_ending ? length : 30 + 2 * duration * self.speed;
  const auto place = place_on(lanes, lane, self.footprint.pose, (lanes[lane].width + lanes[here].width) * 0.6);
  if (!place || place->offset * side > 0 || !is_clear_for(route_, length, clear_way)) return std::nullopt;
  std::optional<LanePath> other =
      has_arrived ? LanePath{{lane, 0, lanes[lane].centerline.length()}} : links_toward(lanes, *place, destination_);
  if (!other) return std::nullopt;
  DrivenPath route = route_along(std::move(*other), self, context.behaviour, duration);
  // Nobody moves into a lane that is about to end.
  if (!is_clear_for(route, length, clear_way) || ends(route, here)) return std::nullopt;
  LaneOption own = option_on(route_, context);
  LaneOption there = option_on({route.path_rules, route.follower.joined()}, context);
  // Behind a breakdown it can wait for ever, as at a lane's end. In a jam, the next lane stands too.
  own.is_ending =
      is_ending || (stands_within(own.neighbours, clear_way / 2) && !stands_within(there.neighbours, clear_way / 2));
  if (own.is_ending) wanted_side_ = side;
  const auto is_worth_it = [&] { return is_worth_changing(context.behaviour, own, there, side * hand()); };
  if ((!own.is_ending && is_solid_between(lanes[here], lanes[lane], side)) || !is_worth_it()) return std::nullopt;
  if (Neighbours& near = there.neighbours; !near.follower)
    near.follower = follower_before(route.path_rules->path.front(), near.self, context.world_state.lanes());
  if (!is_worth_it()) return std::nullopt;
  if (const std::optional<Occupant>& leader = own.neighbours.leader; leader && is_waiting(*leader->actor))
    route.follower.join_within(leader->rear() - own.neighbours.self.front() + 0.8 * length);
  return route;
}

void IdmDriver::consider_lane_change(const StepContext& context, int side) {
  if (!route_.follower.has_joined()) return;
  const LanePath& path = route_.path_rules->path;
  const LaneStretch& here = stretch_at(path, route_.follower.station());
  const bool has_arrived =
      std::any_of(path.data(), &here + 1, [&](const auto& one) { return one.lane == destination_; });
  for (const int lane : map_->lanes[here.lane].alongside) {
    std::optional<DrivenPath> route = change_into(lane, context, side, has_arrived);
    if (!route) continue;
    wanted_side_ = 0;
    if (has_arrived) destination_ = lane;
    route_ = std::move(*route);
    keeper_ = RuleKeeper();
    return;
  }
}

double IdmDriver::crowding_by_indicators(const StepContext& context) const {
  const ObservedActor& self = context.self;
  const Behaviour& behaviour = context.behaviour;
  const LanePath& path = route_.path_rules->path;
  const double station = route_.follower.station();
  const double easy_braking = 0.6 * behaviour.idm.braking;
  const double sight = 20 + 3 * self.speed;
  const double width = map_->lanes[stretch_at(path, station).lane].width;
  double crowding = 0;
  for (const ObservedActor* other : context.world_state.round(self, sight)) {
    if (other->indicator == Indicator::none) continue;
    const Pose& pose = other->footprint.pose;
    const PolylinePlace place = locate_on(map_->lanes, path, pose.position, station, sight);
    const double gap = place.station - station - (self.footprint.shape.length() + other->footprint.shape.length()) / 2;
    const bool is_beside = Range{width / 2, 1.5 * width}.holds(std::abs(place.offset)) &&
                           std::cos(pose.heading - pose_on(map_->lanes, path, place.station).heading) > 0.9;
    const double closing = self.speed - other->speed;
    const double needed = braking_to_stop(closing, gap - 2 * behaviour.idm.min_gap);
    if (!is_beside || other->indicator != indicator_toward(-place.offset) || gap < behaviour.idm.min_gap / 2 ||
        needed > easy_braking)
      continue;
    // A crowding of 1 cancels the acceleration of a free road.
    const double matching = needed > easy_braking / 3 ? 1 + needed / behaviour.acceleration : 0;
    crowding = std::max({crowding, matching, idm_crowding(behaviour, self.speed, gap, closing)});
  }
  return std::min(crowding, 0.5 + easy_braking / behaviour.acceleration);
}

ActorState IdmDriver::operator()(const StepContext& context) {
  constexpr double look_period = 0.5;    // s
  constexpr double counted_share = 0.7;  // of its acceleration, which fades as it nears its speed
  const Behaviour& behaviour = context.behaviour;
  const ObservedActor& self = context.self;
  if (behaviour.changes_lanes && context.time >= next_look_) {
    // In any one step all look to the same side, so no two take the same gap.
    next_look_ += look_period;
    const int side = std::lround(context.time / context.step) % 2 == 0 ? 1 : -1;
    if (wanted_side_ == side) wanted_side_ = 0;
    consider_lane_change(context, side);
  }
  extend_route(context);
  PathFollower& follower = route_.follower;
  const double wanted = wanted_speed(context);
  const Motorist driver{self,
                        *route_.path_rules,
                        follower.station(),
                        wanted,
                        counted_share * behaviour.acceleration,
                        behaviour.idm.braking,
                        behaviour.idm.max_braking};
  double next = idm_speed(context, std::min(wanted, follower.speed_for_bends(self.speed, behaviour.idm.braking)),
                          std::max(option_on(route_, context).crowding, crowding_by_indicators(context)));
  if (const std::optional<Hold> hold =
          keeper_.update(context.time, driver, behaviour.obeys, context.world_state.lanes())) {
    // It gives up the gap before the place rather than brake much harder.
    const double distance = hold->station - driver.front();
    const double firm = square(self.speed) / (3 * behaviour.idm.braking);
    next = std::min(next, speed_to_stop(context, std::max(distance - Hold::gap, std::min(firm, distance - 0.05))));
  }
  ActorState state = follower.advance(context, next, hand());
  const int side = follower.changing_side() != 0 ? follower.changing_side() : wanted_side_;
  state.indicator =
      side != 0 ? indicator_toward(side) : turn_ahead(*map_, *route_.path_rules, follower.station(), self.speed);
  if (takes_turns(behaviour)) state.intent = {route_.path_rules, follower.station(), keeper_.claims()};
  const LaneStretch& last = route_.path_rules->path.back();
  state.has_left = behaviour.leaves_at_end && follower.station() > last.end() - map_->lanes[last.lane].overhang;
  return state;
}

}  // namespace

Controller start_idm(const StartContext& start) {
  const Map* map = start.environment.map.get();
  if (!start.behaviour.waypoints.empty()) return start_path_follower(start);
  const Pose& pose = start.self.footprint.pose;
  std::optional<int> lane = lane_with_id(map->lanes, start.behaviour.lane);
  if (!lane) {
    if (const std::optional<LanePlace> place = lane_under(map->lanes, pose)) lane = place->lane;
  }
  if (!lane || path_into(map->lanes, pose, *lane).empty()) return start_path_follower(start);
  return IdmDriver(start, *lane);
}

}  // namespace riskway
