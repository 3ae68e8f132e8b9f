#include <fmt/format.h>

#include <algorithm>

#include "sim/formats/toml/sections.hpp"
#include "sim/prediction/given_futures.hpp"

namespace riskway {
namespace {

OccupancySource read_occupancy_source(const NamedTable& table, Scenario& scenario) {
  OccupancySource source;
  table.read(settings_of(source));
  OccupancyLayout layout;
  layout.may_assume = false;
  if (table.has("cell")) layout.cell = source.cell;
  if (table.has("origin")) layout.origin = source.origin;
  if (table.has("time_step")) layout.time_step = source.time_step;
  try {
    source.slices = std::make_shared<const Occupancy>(read_occupancy(table.file("file"), layout));
    check_covers(*source.slices, scenario.planner.horizon);
  } catch (const InputError& error) {
    throw table.error("file", error.what());
  } catch (const std::invalid_argument& error) {
    throw table.error("file", fmt::format("{} (planner.horizon)", error.what()));
  }
  std::ranges::copy(source.slices->warnings, std::back_inserter(scenario.warnings));
  return source;
}

/// The heading of the lane that the position is in, which is `wanted` where several cross.
std::optional<double> lane_heading(const Lanes& lanes, const Eigen::Vector2d& position, std::string_view wanted) {
  std::optional<double> heading;
  double nearest = std::numeric_limits<double>::infinity();
  for (const Lane& lane : lanes) {
    const Polyline& line = lane.centerline;
    const Pose there = line.pose_at(std::clamp(line.locate(position).station, 0.0, line.length()));
    const double distance = (there.position - position).norm();
    const double rank = lane.id == wanted && distance < lane.width / 2 ? -1 : distance;
    if (distance > 3 * lane.width || rank >= nearest) continue;
    nearest = rank;
    heading = there.heading;
  }
  return heading;
}

/// Fills in the behaviour where the other keys imply it.
void complete_behaviour(const NamedTable& table, const Lanes& lanes, ActorEntry& entry) {
  Behaviour& behaviour = entry.behaviour;
  if (!table.has("behaviour")) {
    if (table.has("lane")) behaviour.kind = BehaviourKind::follow_lane;
    if (table.has("waypoints")) behaviour.kind = BehaviourKind::follow_waypoints;
    if (table.has("track")) behaviour.kind = BehaviourKind::replay;
  }
  check_behaviour_keys(table, behaviour.kind, lanes);
  if (table.has("track") != (behaviour.kind == BehaviourKind::replay)) {
    throw table.error("track", "the behaviour replay needs a track, and no other has one");
  }
  if (table.has("track") == table.has("position")) {
    throw table.error("position", table.has("track") ? "the track gives the position" : "this key is required");
  }
  const bool drives_in_lanes = behaviour.kind == BehaviourKind::idm && behaviour.waypoints.empty();
  for (const char* key : {"changes_lanes", "mobil", "turn_share"}) {
    if (table.has(key) && !drives_in_lanes)
      throw table.error(key, R"(this needs behaviour = "idm", without waypoints)");
  }
  if (behaviour.kind == BehaviourKind::planner && std::max(behaviour.cruise_speed, entry.motion.speed) == 0) {
    throw table.error("cruise_speed", "a planner needs a cruise speed above 0");
  }
}

/// Fills in the heading where the behaviour implies it, and refuses a start that does not suit that.
void complete_start(const NamedTable& table, const Lanes& lanes, ActorEntry& entry) {
  const Behaviour& behaviour = entry.behaviour;
  Pose& start = entry.motion.start;
  const bool takes_lane = table.has("lane") || (traits_of(behaviour.kind).takes_lane && behaviour.waypoints.empty());
  if (!table.has("heading_deg")) {
    const auto ahead =
        std::ranges::find_if(behaviour.waypoints, [&](const auto& point) { return point != start.position; });
    if (ahead != behaviour.waypoints.end())
      start.heading = std::atan2(ahead->y() - start.position.y(), ahead->x() - start.position.x());
    if (takes_lane) start.heading = lane_heading(lanes, start.position, behaviour.lane).value_or(start.heading);
  }
  if (const std::optional<int> lane = lane_with_id(lanes, behaviour.lane)) {
    if (!can_enter(lanes, start, *lane)) {
      throw table.error("lane", "the actor starts neither along this lane, nor in one that leads to it");
    }
  } else if (behaviour.kind == BehaviourKind::follow_lane && !lane_under(lanes, start)) {
    throw table.error("behaviour", "the actor starts in no lane that runs its way; name one with lane");
  }
}

void complete_track(const NamedTable& table, const Shape& shape, ActorEntry& entry) {
  Track& track = entry.track;
  if (table.has("speed")) track.front().speed = entry.motion.speed;
  if (track.front().heading || (shape.is_circle() && !table.has("speed"))) return;
  if (table.has("heading_deg")) track.front().heading = entry.motion.start.heading;
  head_along_moves(track);
  if (shape.is_circle())
    std::for_each(track.begin() + 1, track.end(), [](TrackPoint& point) { point.heading.reset(); });
}

Actor read_actor(const NamedTable& table, Scenario& scenario) {
  ActorEntry entry;
  table.read(settings_of(entry), std::array<std::string, 1>{"actor.occupancy"});
  if (entry.id == ego_id) throw table.error("id", "'ego' is the ego's id; choose another");
  complete_behaviour(table, scenario.task.map->lanes, entry);
  complete_start(table, scenario.task.map->lanes, entry);
  const auto given = [](double size) { return size > 0 ? std::optional(size) : std::nullopt; };
  Actor actor{entry.id,     entry.type,   actor_shape(entry.type, given(entry.length), given(entry.width)),
              entry.motion, std::nullopt, entry.behaviour,
              entry.present};
  actor.mass = entry.mass;
  if (!entry.track.empty()) {
    complete_track(table, actor.shape, entry);
    actor.motion = std::move(entry.track);
  }
  if (const auto occupancy = table.subtable("occupancy")) actor.occupancy = read_occupancy_source(*occupancy, scenario);
  return actor;
}

/// The behaviours that events switch an actor to, or the people of a crowd.
std::vector<BehaviourKind> later_behaviours(const Scenario& scenario, const std::string& id, bool is_crowd) {
  std::vector<BehaviourKind> kinds;
  for (const Event& event : scenario.events) {
    for (const Action& action : event.actions) {
      if (action.kind == ActionKind::switch_behaviour &&
          (is_crowd ? is_member_of(id, action.actor) : action.actor == id))
        kinds.push_back(action.behaviour);
    }
  }
  return kinds;
}

/// It is no error, as a scenario cannot take back a key that it inherits.
void warn_if_unread(const NamedTable& table, const std::string& id, BehaviourKind kind, Scenario& scenario) {
  if (!table.has("sees_ego") && !table.has("orca")) return;
  std::vector<BehaviourKind> kinds = later_behaviours(scenario, id, table.name == "crowd");
  kinds.push_back(kind);
  const auto warn = [&](const char* key, std::string_view reason) {
    if (!table.has(key)) return;
    const std::string problem =
        fmt::format("this has no effect, as {} has the behaviour {}{}", quoted_input(id), traits_of(kind).name, reason);
    scenario.warnings.emplace_back(table.error(key, problem).what());
  };
  if (std::ranges::none_of(kinds, [](BehaviourKind one) { return traits_of(one).reacts; }))
    warn("sees_ego", ", which reacts to nobody");
  if (std::ranges::count(kinds, BehaviourKind::orca) == 0) warn("orca", "");
}

}  // namespace

void warn_of_unread_behaviour_keys(const NamedTable& root, Scenario& scenario) {
  std::map<std::string_view, BehaviourKind> kinds;
  for (const Actor& actor : scenario.actors) kinds[actor.id] = actor.behaviour.kind;
  for (const NamedTable& table : root.subtables("actor")) {
    ActorEntry entry;
    table.read({settings_of(entry).front()}, NamedTable::Others::ignored);
    warn_if_unread(table, entry.id, kinds[entry.id], scenario);
  }
  const std::vector<NamedTable> tables = root.subtables("crowd");
  for (std::size_t k = 0; k < tables.size(); ++k)
    warn_if_unread(tables[k], scenario.crowds[k].id, scenario.crowds[k].behaviour.kind, scenario);
}

void check_behaviour_keys(const NamedTable& table, BehaviourKind kind, const Lanes& lanes) {
  check_lane_id(table, "lane", lanes);
  const BehaviourTraits& traits = traits_of(kind);
  if (traits.needs_waypoints && !table.has("waypoints")) {
    throw table.error("waypoints", fmt::format("the behaviour {} needs at least one waypoint, [[x, y]]", traits.name));
  }
  if (table.has("waypoints") && !traits.takes_waypoints) {
    throw table.error("waypoints", fmt::format("the behaviour {} has no waypoints", traits.name));
  }
  // Waypoints that it could do without take the place of a lane.
  if (table.has("lane") && (!traits.takes_lane || (table.has("waypoints") && !traits.needs_waypoints))) {
    throw table.error("lane", fmt::format("the behaviour {} follows no lane{}", traits.name,
                                          traits.takes_lane ? " if it has waypoints" : ""));
  }
}

IdOrigins read_actors(const NamedTable& root, Scenario& scenario) {
  IdOrigins origins;
  for (const Actor& actor : scenario.actors) origins[actor.id] = "the imported file";
  for (const NamedTable& table : root.subtables("actor")) {
    table.claim_id(scenario.actors.emplace_back(read_actor(table, scenario)).id, origins);
  }
  return origins;
}

}  // namespace riskway
