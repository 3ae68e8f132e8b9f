#include "sim/world/world.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "planner/geometry/outline.hpp"
#include "sim/dynamics/ego_dynamics.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/metrics/progress.hpp"

namespace riskway {
namespace {

// Bounds on the time between two inspections (s). At 100 km/h the shortest is 3 mm.
constexpr double longest_inspection_step = 0.01;
constexpr double shortest_inspection_step = 1e-4;
constexpr double same_time = 1e-9;

/// Bounds on the size of the ego's speed and steering during the next inspection step.
VehicleState most_within_step(const Vehicle& vehicle, const VehicleState& ego) {
  return {{},
          ego.ground_speed() + std::max(vehicle.max_acceleration, vehicle.max_braking) * longest_inspection_step,
          std::min(vehicle.steering_bound(),
                   std::abs(ego.steering) + vehicle.steering_rate_bound() * longest_inspection_step)};
}

/// A bound on the speed of any point of the ego during the next inspection step.
double fastest_point(const Vehicle& vehicle, const EgoBody& body) {
  const VehicleState most = most_within_step(vehicle, body.state());
  const double lever = vehicle.centre_offset() + vehicle.footprint().reach();
  const double sliding =
      std::abs(body.sway().side_speed) + std::abs(body.sway().yaw_rate) * vehicle.footprint().reach();
  return most.speed + std::max(yaw_rate(vehicle, most) * lever, sliding);
}

}  // namespace

World::World(WorldSetup setup) : World(std::exchange(setup.actors, {}), std::move(setup)) {}

World::World(std::vector<Actor> actors, WorldSetup&& setup)
    : setup_(std::make_shared<const WorldSetup>(std::move(setup))),
      vehicle_(setup_->task.vehicle),
      population_(setup_->environment),
      signals_(setup_->task.map->stop_lines, setup_->signals),
      events_(setup_->events, setup_->regions),
      judge_(setup_->task, setup_->ego),
      inspected_position_(setup_->ego.pose.position),
      body_(vehicle_, setup_->dynamics, setup_->ego),
      jerk_(setup_->ego.acceleration, setup_->control_period) {
  for (const Flow& flow : setup_->flows) {
    flows_.emplace_back(flow, setup_->environment).fill(actors, as_actor(vehicle_, ego()));
  }
  population_.fill(actors, as_actor(vehicle_, ego()));
  std::ranges::sort(actors, {}, &Actor::id);
  for (Actor& actor : actors) actors_.emplace_back(setup_->environment, std::move(actor));
  if (setup_->storyboard) storyboard_.emplace(*setup_->storyboard, setup_->task, setup_->duration);
  ride_.add(ego(), body_.sway(), 0);
  // From here on, the ego can get inside an obstacle only through its outline.
  if (const auto id = setup_->task.fixed.touched_by({ego().pose, vehicle_.footprint()})) note_wall_contact(*id);
  tick();
  inspect();
}

void World::advance(const Control& control, double until) {
  until = std::min(until, setup_->duration);
  while (!outcome_ && time_ < until) {
    double next = time_ + safe_step_ > next_tick() - same_time ? next_tick() : time_ + safe_step_;
    if (const double step = next_goal_step(); next > step - same_time) next = step;
    if (next > until - same_time) next = until;
    drive_ego(control, next);
    VehicleState measured = ego();
    if (vehicle_.moves_sideways()) measured.speed = measured.ground_speed();
    ride_.add(measured, body_.sway(), next - time_);
    time_ = next;
    if (time_ > next_tick() - same_time) tick();
    inspect();
  }
}

void World::drive_ego(const Control& control, double until) {
  double acceleration = control.acceleration;
  if (storyboard_ && is_ego_scripted()) {
    body_ = {vehicle_, setup_->dynamics, storyboard_->ego_at(until)};
    acceleration = ego().acceleration;
  } else {
    acceleration = body_.drive(control, until - time_);
  }
  ride_.max_jerk = std::max(ride_.max_jerk, jerk_.hold(time_, acceleration));
}

void World::play_storyboard(StoryboardRunner& storyboard, double time) {
  VehicleState state = ego();
  const std::shared_ptr<const Mission> before = storyboard.mission();
  for (const Happening& happening : storyboard.update(time, state, actors_, signals_)) events_.note(happening);
  const std::shared_ptr<const Mission>& now = storyboard.mission();
  if (now == before && now) return;
  if (!now) {
    body_ = {vehicle_, setup_->dynamics, state};
    return;
  }
  // The ego may have been put elsewhere, or be asked to reverse.
  const Task task = task_with(*now, setup_->task);
  vehicle_ = task.vehicle;
  judge_.follow(task, state.pose.position);
  body_.carry_on(vehicle_, state);
}

WorldState World::world_state(bool has_ego) const {
  std::vector<ObservedActor> present;
  std::vector<const Intent*> intents;
  std::vector<bool> reciprocates;
  for (const SimulatedActor& simulated : actors_) {
    std::optional<ObservedActor> actor = simulated.at(time_);
    if (!actor) continue;
    present.push_back(std::move(*actor));
    intents.push_back(&simulated.intent());
    reciprocates.push_back(simulated.reciprocates());
  }
  std::optional<ObservedActor> self;
  if (has_ego) self.emplace(as_actor(vehicle_, ego(), body_.sway().side_speed)).indicator = indicator_;
  return {std::move(present), std::move(self),        signals_.at(time_), setup_->environment.map.get(),
          std::move(intents), std::move(reciprocates)};
}

bool World::let_flows_enter(double time, const WorldState& all) {
  // Two flows may start at one place, so only one vehicle enters near there at a time.
  constexpr double apart = 50;  // m
  std::vector<Eigen::Vector2d> entered;
  const auto add = [&](Actor vehicle) {
    entered.push_back(std::get<ConstantVelocity>(vehicle.motion).start.position);
    const auto id_of = [](const SimulatedActor& other) -> const std::string& { return other.actor().id; };
    const auto place = std::ranges::upper_bound(actors_, vehicle.id, {}, id_of);
    actors_.emplace(place, setup_->environment, std::move(vehicle), time);
  };
  for (FlowSource& flow : flows_) {
    const auto is_near = [&](const Eigen::Vector2d& other) { return (other - flow.entrance()).norm() < apart; };
    std::optional<Actor> vehicle = std::ranges::any_of(entered, is_near) ? std::nullopt : flow.enter(time, all);
    if (vehicle) add(std::move(*vehicle));
  }
  if (std::optional<Actor> vehicle = entered.empty() ? population_.enter(all) : std::nullopt) add(std::move(*vehicle));
  return !entered.empty();
}

Judge::Truth World::truth_in(const WorldState& all) const {
  return {time_,
          all.ego(),
          all.actors(),
          all.signals(),
          [&all]() -> const LaneTraffic& { return all.lanes(); },
          is_ego_scripted()};
}

void World::tick() {
  const double now = next_tick();
  ++ticks_;
  std::erase_if(actors_, [&](const SimulatedActor& simulated) {
    if (simulated.has_left()) population_.note_left(simulated.actor().id);
    return simulated.has_left();
  });
  if (storyboard_) play_storyboard(*storyboard_, now);
  WorldState all = world_state();
  if (let_flows_enter(now, all)) all = world_state();
  if (events_.update(now, all, actors_, signals_)) all = world_state();
  judge_.update(truth_in(all), ride_);
  if (storyboard_) storyboard_->move(actors_);
  let_replays_react(now, all);
  move_actors(now, all);
}

// One who keeps to its recording heeds only those who do not. One who has fallen behind may meet anybody.
void World::let_replays_react(double time, const WorldState& all) {
  if (std::ranges::none_of(actors_, &SimulatedActor::is_reactive_replay)) return;
  std::vector<const ObservedActor*> everyone;
  for (const ObservedActor& one : all.all()) everyone.push_back(&one);
  std::vector<const ObservedActor*> strangers{&all.ego()};
  for (const SimulatedActor& simulated : actors_) {
    const ObservedActor* one = simulated.is_as_recorded() ? nullptr : all.find(simulated.actor().id);
    if (one != nullptr) strangers.push_back(one);
  }
  std::deque<ObservedActor> entering;
  for (SimulatedActor& simulated : actors_) {
    if (!simulated.is_reactive_replay()) continue;
    if (auto place =
            simulated.keep_clear_of(simulated.is_as_recorded() ? strangers : everyone, time, 1.0 / tick_rate())) {
      everyone.push_back(&entering.emplace_back(std::move(*place)));
      strangers.push_back(everyone.back());
    }
  }
}

// All decide before anyone moves, as a world state reads the intents only when it is asked for them.
void World::move_actors(double time, const WorldState& all) {
  const double step = 1.0 / tick_rate();
  std::optional<WorldState> without_ego;
  std::vector<std::optional<ActorState>> moves;
  moves.reserve(actors_.size());
  for (SimulatedActor& simulated : actors_) {
    const WorldState* seen = &all;
    if (!simulated.sees_ego())
      seen = without_ego ? &*without_ego : &without_ego.emplace(world_state(/*has_ego=*/false));
    moves.push_back(simulated.decide(time, step, *seen));
  }
  for (std::size_t k = 0; k < moves.size(); ++k) {
    if (std::optional<ActorState>& move = moves[k]) actors_[k].move_to(std::move(*move), time, step);
  }
}

double World::inspect_actors(double step) {
  const ObservedActor self = as_actor(vehicle_, ego(), body_.sway().side_speed);
  const double ego_speed = fastest_point(vehicle_, body_);
  for (const SimulatedActor& simulated : actors_) {
    // A track may exist for only an instant, so its first and last moments are always inspected.
    if (const auto* track = std::get_if<Track>(&simulated.actor().motion)) {
      for (const double event : {track->front().time, track->back().time}) {
        if (event > time_ + same_time) step = std::min(step, event - time_);
      }
    }
    const std::optional<ObservedActor> other = simulated.at(time_);
    if (!other) continue;
    ride_.has_met_actors = true;
    const double closing_speed = ego_speed + simulated.top_speed();
    const double least_gap = (other->footprint.pose.position - ego().pose.position).norm() -
                             self.footprint.shape.reach() - other->footprint.shape.reach();
    if (least_gap > std::max(ride_.min_clearance, closing_speed * step)) continue;
    if (setup_->task.map->are_on_different_levels(ego().pose, other->footprint.pose)) continue;
    const double gap = clearance(self.footprint, other->footprint);
    step = std::min(step, gap / closing_speed);
    if (gap >= ride_.min_clearance) continue;
    ride_.min_clearance = gap;
    ride_.nearest_actor = other->id;
    if (gap == 0) {
      note_contact(other->id, crash_body_of(*other, simulated.actor().mass), judge_.is_at_fault(self, *other),
                   other->type == ActorType::object);
    }
  }
  return step;
}

double World::inspect_fixed(double step) {
  const Task& task = setup_->task;
  if (task.fixed.empty()) return step;
  const double ego_speed = fastest_point(vehicle_, body_);
  const auto [gap, owner] = task.fixed.outline().nearest({ego().pose, task.vehicle.footprint()},
                                                         std::max(ride_.min_clearance, ego_speed * step));
  if (owner < 0) return step;
  if (gap < ride_.min_clearance) {
    ride_.min_clearance = gap;
    ride_.nearest_actor = task.fixed.id_of(owner);
    if (gap == 0) note_wall_contact(task.fixed.id_of(owner));
  }
  return std::min(step, gap / ego_speed);
}

void World::note_contact(std::string_view id, const CrashBody& other, bool at_fault, bool is_object) {
  const CrashBody own = crash_body_of(as_actor(vehicle_, ego(), body_.sway().side_speed), vehicle_.mass);
  ride_.conduct.has_touched_object = is_object;
  ride_.conduct.has_had_close_call |= at_fault;
  ride_.min_clearance = 0;
  ride_.nearest_actor = id;
  ride_.min_ttc = 0;
  ride_.impact_speed = (own.velocity - other.velocity).norm();
  ride_.criticality.injury_risk = injury_risk(own, other);
  ride_.at_fault = at_fault;
}

void World::note_wall_contact(std::string_view id) {
  note_contact(id, {.mass = std::numeric_limits<double>::infinity()}, /*at_fault=*/true, /*is_object=*/true);
}

double World::next_goal_step() const {
  const Goal& goal = setup_->task.goal;
  return goal.windows.empty() ? std::numeric_limits<double>::infinity()
                              : static_cast<double>(ride_.steps.size()) * goal.time_step;
}

bool World::inspect_windows() {
  if (time_ < next_goal_step() - same_time) return false;
  ride_.steps.push_back(ego());
  return std::ranges::any_of(setup_->task.goal.windows,
                             [&](const GoalWindow& window) { return window.holds(time_, ego()); });
}

std::optional<double> World::inspect_goal() {
  if (storyboard_) return storyboard_->has_stopped() ? std::nullopt : std::optional(longest_inspection_step);
  const Goal& goal = setup_->task.goal;
  if (!goal.windows.empty()) return inspect_windows() ? std::nullopt : std::optional(longest_inspection_step);
  const auto& [position, heading] = ego().pose;
  via_passed_ = goal.via_passed_after(via_passed_, inspected_position_, position);
  inspected_position_ = position;
  if (goal.is_reached(ego(), via_passed_)) return std::nullopt;

  const Vehicle& vehicle = vehicle_;
  const auto time_to = [&](const Eigen::Vector2d& point) {
    return ((position - point).norm() - goal.radius) / fastest_point(vehicle, body_);
  };
  if (via_passed_ < std::ssize(goal.via)) return time_to(goal.via[via_passed_]);
  const double turn = std::abs(goal.heading.turned_toward(heading).nearest(heading) - heading);
  const double fastest_turn =
      std::max(yaw_rate(vehicle, most_within_step(vehicle, ego())), std::abs(body_.sway().yaw_rate));
  return std::max({time_to(goal.position), turn / fastest_turn,
                   (ego().ground_speed() - goal.max_speed) / std::max(vehicle.max_acceleration, vehicle.max_braking)});
}

void World::inspect() {
  const Task& task = setup_->task;
  const std::optional<double> time_to_goal = inspect_goal();
  double step = std::min(longest_inspection_step, time_to_goal.value_or(0));
  if (ride_.min_clearance > 0) step = inspect_fixed(inspect_actors(step));
  safe_step_ = std::max(step, shortest_inspection_step);

  const bool is_time_up = time_ >= setup_->duration - same_time;
  const bool plays_through = setup_->storyboard && setup_->storyboard->is_ego_scripted;
  if (plays_through && time_to_goal && !is_time_up) return;
  if (ride_.min_clearance == 0) {
    outcome_ = Outcome::collision;
  } else if (!plays_through && task.route && !is_on_road(*task.route, {ego().pose, task.vehicle.footprint()})) {
    outcome_ = Outcome::off_road;
    ride_.at_fault = true;
  } else if (!time_to_goal) {
    outcome_ = Outcome::goal;
  } else if (is_time_up) {
    outcome_ = Outcome::timeout;
  }
  if (outcome_) finish();
}

void World::finish() {
  const Task& task = setup_->task;
  const WorldState all = world_state();
  judge_.finish(truth_in(all), ride_);
  const PaceJudge& pace = judge_.pace();
  const bool has_arrived = outcome_ == Outcome::goal;
  if (storyboard_) {
    pace.finish(pace.way_gained(), ride_.pace);
    if (has_arrived && !ride_.pace.stalled_at && pace.is_creeping()) ride_.pace.stalled_at = time_;
    if (has_arrived && (ride_.pace.stalled_at || ride_.pace.has_overrun)) outcome_ = Outcome::timeout;
    ride_.progress = ride_.pace.share;
  } else if (!task.goal.windows.empty() && !task.goal.windows.front().area) {
    pace.finish(ride_.distance, ride_.pace);
    ride_.progress = time_ / setup_->duration;
  } else {
    const WayToGoal way = way_to_goal(task, setup_->ego.pose.position, ego().pose.position, via_passed_);
    // The shortest way does not allow for a manoeuvre into a pose, and a window's area is more than its circle.
    const bool is_way_unknown = std::isfinite(task.goal.heading.low) || !task.goal.windows.empty();
    pace.finish(is_way_unknown ? ride_.distance : way.whole - way.left, ride_.pace);
    ride_.progress = way.progress();
  }
  if (outcome_ == Outcome::goal) ride_.progress = 1;
}

std::vector<std::string> World::flow_shortfalls() const {
  std::vector<std::string> sentences;
  for (const FlowSource& flow : flows_) {
    if (std::optional<std::string> sentence = flow.shortfall(time_)) sentences.push_back(std::move(*sentence));
  }
  if (std::optional<std::string> sentence = population_.shortfall()) sentences.push_back(std::move(*sentence));
  return sentences;
}

Observation World::snapshot() const {
  Observation observation{time_, ego(), {}, via_passed_, signals_.at(time_)};
  for (const SimulatedActor& simulated : actors_) {
    if (auto actor = simulated.at(time_)) observation.actors.push_back(std::move(*actor));
  }
  return observation;
}

}  // namespace riskway
