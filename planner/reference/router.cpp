#include "planner/reference/router.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "planner/reference/straight_reference.hpp"
#include "planner/route/road_outline.hpp"

namespace riskway {
namespace {

/// For someone who has just stopped in the way (s). It grows by the time that they go on standing there.
constexpr double expected_wait = 10;

bool is_object(const ObservedActor& actor) { return actor.type == ActorType::object; }

bool has_moved(const Vehicle& vehicle, const Pose& from, const Pose& to) {
  return (to.position - from.position).norm() + std::abs(to.heading - from.heading) * vehicle.length / 2 >
         vehicle.length / 50;
}

/// An isotropic vehicle is routed as one that always faces the way that it goes, and turns in no time. It is left to
/// the optimal control problem to turn it to the goal's heading, for which it has to stop there.
Task as_routed(Task task) {
  if (!task.vehicle.is_isotropic()) return task;
  task.vehicle.max_reverse_speed = 0;
  task.vehicle.max_yaw_rate = task.vehicle.max_yaw_acceleration = 1000;
  if (std::isfinite(std::exchange(task.goal.heading, {}).low))
    task.goal.max_speed = std::min(task.goal.max_speed, task.cruise_speed / 20);
  return task;
}

}  // namespace

Router::Router(Task task, const PlannerSettings& settings)
    : goal_heading_(task.goal.heading),
      task_(as_routed(std::move(task))),
      style_(task_, settings),
      horizon_(settings.horizon.duration) {
  if (!task_.route) {
    constexpr double dodged_share = 0.6;  // of a horizon's way: the widest group that a manoeuvre gets round
    standing_ = {task_.fixed, task_.vehicle.width + style_.gap_at_rest, dodged_share * horizon_ * task_.cruise_speed,
                 std::isfinite(task_.goal.max_speed) ? std::optional(task_.goal.position) : std::nullopt};
    return;
  }
  lane_.emplace(task_, style_, settings);
  if (task_.map->has_rules && settings.rules.obey) rules_.emplace(task_, style_, settings);
}

void Router::take_task(const Task& task, const PlannerSettings& settings) {
  Router fresh(task, settings);
  fresh.standing_.take_memories(std::move(standing_));
  fresh.least_gap_ = least_gap_;
  *this = std::move(fresh);
}

const Route& Router::lane_route() const {
  if (!lane_) throw std::logic_error("there is no road");
  return lane_->route();
}

// An ego that finds itself closer than the least gap may use half of what it has, to turn away. From then on the limit
// only rises, or each cycle would halve it again.
Reference Router::update(const Observation& observation) {
  standing_.update(observation);
  const Footprint body{observation.ego.pose, task_.vehicle.footprint()};
  const double gap = Surroundings{task_.fixed, standing_.seen()}.nearest(body, 2 * style_.least_gap).gap;
  least_gap_ = gap < Reference::checked_share * least_gap_ ? gap / 2 : std::max(least_gap_, gap / 2);
  Reference reference = as_it_faces(observation);
  reference.least_gap = least_gap_ = std::min(least_gap_, reference.least_gap);
  return reference;
}

Reference Router::as_it_faces(const Observation& observation) {
  if (!task_.vehicle.is_isotropic()) return follow(observation);
  Observation routed = observation;
  const VehicleState& ego = observation.ego;
  const bool is_moving = ego.ground_speed() > style_.walking_pace;
  const Eigen::Vector2d way =
      is_moving
          ? ego.velocity()
          : Eigen::Vector2d(destinations_of(task_.goal, observation.via_passed).front().position - ego.pose.position);
  double heading = std::atan2(way.y(), way.x());
  if (!is_moving && task_.route) {
    const Polyline lane(task_.route->centerline);
    heading = lane.pose_at(lane.locate(ego.pose.position).station).heading;
  }
  routed.ego = {{ego.pose.position, heading}, ego.velocity().dot(unit_vector(heading))};
  Reference reference = follow(routed);
  if (!first_heading_) first_heading_ = ego.pose.heading;
  const Range wanted = goal_heading_.turned_toward(ego.pose.heading);
  reference.heading = std::isfinite(wanted.low) ? (wanted.low + wanted.high) / 2 : *first_heading_;
  return reference;
}

Reference Router::follow(const Observation& observation) {
  if (has_moved(task_.vehicle, resting_, observation.ego.pose)) {
    resting_ = observation.ego.pose;
    last_moved_ = observation.time;
  }
  if (!lane_) {
    // A gap between people that the body fits may still be too risky to take.
    if (observation.ego.ground_speed() > style_.walking_pace / 2 || blocked_since_) last_walked_ = observation.time;
    if (observation.time - last_walked_ > style_.patience)
      standing_.make_room_round({observation.ego.pose, task_.vehicle.footprint()}, style_.gap_at_rest / 2);
    Reference reference = in_free_space(observation);
    const Goal& goal = task_.goal;
    reference.ends_at_speed = observation.via_passed >= std::ssize(goal.via) && std::isinf(goal.max_speed) &&
                              std::isinf(goal_heading_.low) && reference.target;
    return reference;
  }
  if (!rules_) return on_road(*lane_, observation);
  EgoRules& rules = *rules_;
  LaneReference& lane = *lane_;
  rules.update(observation, lane.route());
  if (rules.has_to_wait()) {
    // That is not being stuck. But if the queue turns out to be parked, the ego has waited long enough.
    const double idle = std::min(rules.idle_time(observation.time), style_.patience - 1);
    last_moved_ = std::max(last_moved_, observation.time - idle);
  }
  Reference reference = on_road(lane, observation);
  rules.apply(observation, reference);
  return reference;
}

/// The same question would get the same answer, so something must have changed.
bool Router::is_search_due(const Observation& observation) const {
  if (!searched_among_ || (blocked_since_ && observation.time > std::max(detour_due_, next_search_))) return true;
  // A search that ran to its limit has also tried the places round its start.
  const Pose& pose = observation.ego.pose;
  const bool is_elsewhere = failure_.status == RouteStatus::search_limit
                                ? (pose.position - searched_from_.position).norm() > 2 * task_.vehicle.turning_room()
                                : has_moved(task_.vehicle, searched_from_, pose);
  const bool has_changed = searched_among_ != standing_.known() || is_elsewhere;
  if (observation.time < next_search_ || !has_changed) return false;
  if (!path_ || path_->is_lost() || failure_.status != RouteStatus::found) return true;
  const auto has_gone = [&](const ObservedActor& actor) {
    return !std::ranges::binary_search(standing_.known()->actors, actor.id, {}, &ObservedActor::id);
  };
  if (!lane_ && std::ranges::any_of(searched_among_->actors, has_gone)) return true;
  return path_->is_blocked() ? searched_among_ != standing_.known() : is_stuck(observation.time);
}

/// A search that fails is the dearest, so the pause after it doubles.
void Router::schedule_next_search(const Observation& observation) {
  constexpr Range pauses{0.5, 8};  // s
  const bool has_failed = failure_.status != RouteStatus::found || (path_ && path_->is_blocked());
  pause_ = pauses.nearest(has_failed ? 2 * pause_ : 0);
  next_search_ = observation.time + pause_;
  searched_among_ = standing_.known();
  searched_from_ = observation.ego.pose;
  last_moved_ = observation.time;
}

/// Whoever stands may yet move on, so the ego goes up to them and waits if there is no way round, or only a long one.
FreeSpaceRoute Router::cheapest_way(const Observation& observation, std::span<const Destination> destinations,
                                    Surroundings& surroundings) {
  const auto search_among = [&](const std::shared_ptr<const StandingActors>& standing) {
    surroundings.standing = standing;
    return search_free_space(task_, style_, surroundings, observation.ego, destinations, least_gap_);
  };
  const auto time_of = [&](const FreeSpaceRoute& route) {
    double length = 0;
    for (const PathStep& step : route.path) length += std::abs(step.move.length);
    return length / task_.cruise_speed;
  };
  detour_due_ = std::numeric_limits<double>::infinity();
  FreeSpaceRoute round = search_among(standing_.known());
  const std::vector<ObservedActor>& known = standing_.known()->actors;
  const double straight = (destinations.back().position - observation.ego.pose.position).norm() / task_.cruise_speed;
  const bool may_move_on = !lane_ && !std::ranges::all_of(known, is_object);
  const double wait = expected_wait + observation.time - blocked_since_.value_or(observation.time);
  if (round.status == RouteStatus::found && (!may_move_on || time_of(round) - straight <= wait)) return round;
  if (may_move_on) {
    std::vector<ObservedActor> things;
    std::ranges::copy_if(known, std::back_inserter(things), is_object);
    FreeSpaceRoute through = search_among(std::make_shared<const StandingActors>(std::move(things)));
    const double excess = round.status == RouteStatus::found ? time_of(round) - time_of(through) - wait : detour_due_;
    if (excess <= 0) return round;
    detour_due_ = observation.time + excess;
    if (through.status == RouteStatus::found) return through;
    round = std::move(through);
  }
  return surroundings.standing->actors.empty() ? round : search_among(Surroundings().standing);
}

bool Router::search(const Observation& observation, const Detour& detour) {
  const Path& rejoin = detour.rejoin;
  std::vector<Destination> destinations = destinations_of(task_.goal, observation.via_passed);
  for (std::size_t k = 0; k < detour.via_headings.size(); ++k) {
    destinations[k].heading = detour.via_headings[k];
    destinations[k].heading_tolerance = pi / 8;
  }
  if (!rejoin.empty()) {
    const Pose& axle = rejoin.front().pose;
    destinations.resize(detour.via_headings.size());
    destinations.push_back({centre_pose(task_.vehicle, axle.position, axle.heading).position, 0, axle.heading});
  }
  Surroundings surroundings{task_.fixed, standing_.known(), road_edges_};
  FreeSpaceRoute route = cheapest_way(observation, destinations, surroundings);
  failure_ = {route.status};
  if (route.status != RouteStatus::found) {
    const auto in_the_way = first_in_line({task_.fixed, standing_.seen()}, task_.vehicle, observation.ego.pose.position,
                                          destinations.front().position, style_.least_gap);
    failure_.blocked_by = in_the_way.value_or("");
    return false;
  }
  rejoins_lane_ = !rejoin.empty();
  if (rejoins_lane_) {
    route.path.insert(route.path.end(), rejoin.begin() + 1, rejoin.end());
    destinations.back() = {destinations.back().position, std::numeric_limits<double>::infinity()};
  }
  path_.emplace(task_, style_, std::move(route), destinations,
                rejoins_lane_ ? std::numeric_limits<double>::infinity() : task_.goal.max_speed, surroundings,
                observation.via_passed);
  return true;
}

/// A straight path on which the ego comes to a stop: in comfort, unless something stands in the way.
void Router::halt(const Observation& observation) {
  const VehicleState& ego = observation.ego;
  const Surroundings surroundings{task_.fixed, standing_.seen(), road_edges_};
  Path path{{{}, {rear_axle(task_.vehicle, ego), ego.pose.heading}}};
  const Pose start = path.back().pose;
  const auto way_at = [&](double braking) { return square(ego.speed) / (2 * braking); };
  const Range ways{way_at(task_.vehicle.max_braking), way_at(style_.firm_braking)};
  const double sight = ways.high + style_.gap_at_rest;
  PathCost cost(task_, style_, surroundings, style_.least_gap);
  const double free =
      sight * cost.sweep(start, {std::copysign(sight, ego.speed), 0}, cost.edges_near(start, sight)).share;
  const Move stop{std::copysign(ways.nearest(free - style_.gap_at_rest), ego.speed), 0};
  if (stop.length != 0) path.push_back({stop, after(start, stop)});
  path_.emplace(task_, style_, FreeSpaceRoute{failure_.status, path}, std::span<const Destination>(), 0, surroundings,
                0);
  rejoins_lane_ = false;
}

Reference Router::on_path(PathReference& path, const Observation& observation) {
  Reference reference = path.update(observation, standing_.known());
  reference.surroundings = {task_.fixed, standing_.seen(), road_edges_};
  blocked_since_ = path.is_blocked() ? blocked_since_.value_or(observation.time) : std::optional<double>();
  // What the ego waits in front of, and does not see, is gone.
  if (path.is_blocked() && is_stuck(observation.time)) standing_.forget(reference.route.blocked_by);
  if (failure_.status != RouteStatus::found) reference.route = failure_;
  return reference;
}

Reference Router::in_free_space(const Observation& observation) {
  const Surroundings known{task_.fixed, standing_.known()};
  if (std::optional<Reference> line = straight_reference(task_, style_, observation, known, path_.has_value())) {
    path_.reset();
    blocked_since_.reset();
    line->surroundings = {task_.fixed, standing_.seen()};
    return *line;
  }
  if (path_) {
    Reference reference = on_path(*path_, observation);
    if (!is_search_due(observation)) return reference;
  }
  if (!search(observation, {}) && (!path_ || path_->is_lost())) halt(observation);
  Reference reference = path_ ? on_path(*path_, observation) : Reference();
  schedule_next_search(observation);
  return reference;
}

void Router::search_detour(const Route& road, const Observation& observation, const Detour& detour) {
  const VehicleState& ego = observation.ego;
  const auto search_within_road = [&](const Detour& way) {
    const Path& rejoin = way.rejoin;
    double reach = 0;
    for (const PathStep& step : rejoin) reach = std::max(reach, (step.pose.position - ego.pose.position).norm());
    for (const Destination& destination : destinations_of(task_.goal, observation.via_passed)) {
      if (rejoin.empty()) reach = std::max(reach, (destination.position - ego.pose.position).norm());
    }
    reach += 3 * (style_.turning_radius + task_.vehicle.length) +
             horizon_ * std::max(std::abs(ego.speed), task_.cruise_speed);
    road_edges_ = std::make_shared<const Outline>(road_outline(road, ego.pose.position, reach));
    return search(observation, way);
  };
  path_.reset();
  if (search_within_road(detour) || detour.cause != Detour::Cause::wrong_way) return;
  // A road that is too narrow to turn in may still be driven in reverse.
  if (detour.rejoin.empty() || task_.vehicle.max_reverse_speed == 0 || !search_within_road({})) halt(observation);
}

Reference Router::on_road(LaneReference& lane, const Observation& observation) {
  Reference in_lane = lane.update(observation, {task_.fixed, standing_.seen()}, rules_ && rules_->has_to_wait());
  if (path_) {
    PathReference& path = *path_;
    Reference reference = on_path(path, observation);
    const bool has_rejoined = rejoins_lane_ && path.is_past_last_destination();
    if (!has_rejoined && !is_search_due(observation)) return reference;
    path_.reset();
  }
  const std::optional<Detour> detour = lane.detour(observation, in_lane, is_stuck(observation.time));
  if (detour && is_search_due(observation)) {
    search_detour(lane.route(), observation, *detour);
    Reference reference = path_ ? on_path(*path_, observation) : in_lane;
    schedule_next_search(observation);
    return reference;
  }
  // The lane may take the ego further than the search, which keeps larger margins, thinks.
  const bool is_held_up = std::abs(observation.ego.speed) < style_.walking_pace && searched_among_ &&
                          (detour || !has_moved(task_.vehicle, searched_from_, observation.ego.pose));
  if (is_held_up && in_lane.route.status == RouteStatus::found && failure_.status != RouteStatus::found) {
    in_lane.route = {failure_.status, failure_.blocked_by, in_lane.route.legs};
  }
  return in_lane;
}

}  // namespace riskway
