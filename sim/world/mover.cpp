#include "sim/world/mover.hpp"

#include <fmt/format.h>

#include <type_traits>

namespace riskway {
namespace {

/// How long an actor takes to get onto a lane that it starts beside (s).
constexpr double usual_joining_time = 3;

Stride straight_on(const Moment& moment) {
  const Pose& pose = moment.self.footprint.pose;
  const double speed = moment.speed_toward(moment.behaviour.cruise_speed);
  return {{pose.to_world({(moment.self.speed + speed) / 2 * moment.step, 0}), pose.heading}, speed};
}

/// The named lane, or the one that the actor is in, or else straight on.
Polyline line_for(const Lanes& lanes, const Pose& pose, const std::string& id) {
  if (const std::optional<int> named = lane_with_id(lanes, id)) return line_into(lanes, pose, *named);
  if (const std::optional<LanePlace> place = lane_under(lanes, pose)) return line_into(lanes, pose, place->lane);
  return Polyline({pose.position, pose.to_world({100, 0})});
}

}  // namespace

Mover::Mover(const Scenario& scenario, const Actor& actor)
    : scenario_(&scenario), actor_(&actor), behaviour_(actor.behaviour), is_present_(actor.present) {
  const auto* track = std::get_if<Track>(&actor.motion);
  to_ = actor_at(actor, track != nullptr ? track->front().time : 0).value_or(ObservedActor{});
  if (behaviour_.cruise_speed < 0 && track == nullptr) behaviour_.cruise_speed = to_.speed;
  if (track != nullptr) {
    behaviour_.kind = BehaviourKind::replay;
    top_speed_ = riskway::top_speed(actor);
  }
  take_up_behaviour(0, usual_joining_time);
}

std::optional<ObservedActor> Mover::at(double time) const {
  if (!is_present_) return std::nullopt;
  if (is_replayed()) return actor_at(*actor_, time);
  ObservedActor now = to_;
  if (time < to_time_) {
    const double share = (time - from_time_) / (to_time_ - from_time_);
    now.footprint.pose = interpolate(from_.pose, to_.footprint.pose, share);
    now.speed = std::lerp(from_.speed, to_.speed, share);
  }
  return now;
}

void Mover::take_up_behaviour(double time, double joining_time) {
  switch (behaviour_.kind) {
    case BehaviourKind::follow_lane:
    case BehaviourKind::follow_waypoints:
    case BehaviourKind::idm:
      if (behaviour_.waypoints.empty() || behaviour_.kind == BehaviourKind::follow_lane) {
        driver_.emplace<PathFollower>(line_for(scenario_->lanes, to_.footprint.pose, behaviour_.lane), to_,
                                      joining_time);
      } else {
        driver_ = PathFollower::through(behaviour_.waypoints, to_);
      }
      break;
    case BehaviourKind::social_force:
      driver_.emplace<SocialWalker>(to_);
      break;
    case BehaviourKind::random:
      driver_.emplace<RandomMotion>(*scenario_, to_, time);
      break;
    case BehaviourKind::planner:
      driver_.emplace<Autopilot>(*scenario_, to_, behaviour_);
      break;
    case BehaviourKind::keep_velocity:
    case BehaviourKind::replay:
      driver_ = std::monostate();
  }
}

void Mover::change_behaviour(const Action& action, const ActionValues& values) {
  BehaviourKind& kind = behaviour_.kind;
  const bool finds_own_way = kind == BehaviourKind::idm || kind == BehaviourKind::planner;
  if (action.kind == ActionKind::change_speed && kind == BehaviourKind::random) kind = BehaviourKind::keep_velocity;
  if (action.kind == ActionKind::change_lane) {
    behaviour_.lane = action.lane;
    if (kind != BehaviourKind::planner) behaviour_.waypoints.clear();
    if (!finds_own_way) kind = BehaviourKind::follow_lane;
  }
  if (action.kind == ActionKind::go_to) {
    behaviour_.waypoints = {values.position.value_or(to_.footprint.pose.position)};
    if (!finds_own_way && kind != BehaviourKind::social_force) kind = BehaviourKind::follow_waypoints;
    if (behaviour_.cruise_speed == 0 && !values.speed) {
      behaviour_.cruise_speed = scenario_->prediction.models.at(static_cast<std::size_t>(to_.type)).typical_speed;
    }
  }
  if (action.kind == ActionKind::switch_behaviour) {
    kind = action.behaviour;
    behaviour_.lane = action.lane;
    behaviour_.waypoints = action.waypoints;
  }
}

void Mover::act(const Action& action, const ActionValues& values, double time) {
  if (is_replayed() && action.kind != ActionKind::appear && action.kind != ActionKind::vanish && !at(time)) return;
  if (const auto lane = lane_with_id(scenario_->lanes, action.lane);
      lane && !can_enter(scenario_->lanes, at(time).value_or(to_).footprint.pose, *lane)) {
    throw InputError(
        fmt::format("at {:g} s, '{}' is to take the lane '{}', but is neither along it nor in one that leads to it",
                    time, to_.id, action.lane));
  }
  if (action.kind == ActionKind::vanish || action.kind == ActionKind::appear) {
    is_present_ = action.kind == ActionKind::appear;
    if (!values.position && !values.speed) return;
  }
  if (is_replayed()) {
    // It leaves its track where it is, or at the nearer end.
    const auto& track = std::get<Track>(actor_->motion);
    to_ = actor_at(*actor_, std::clamp(time, track.front().time, track.back().time)).value_or(to_);
    to_.motion_known = true;
    behaviour_.kind = BehaviourKind::keep_velocity;
    behaviour_.cruise_speed = to_.speed;
  }
  if (action.kind == ActionKind::appear) {
    to_.footprint.pose.position = values.position.value_or(to_.footprint.pose.position);
    to_.speed = values.speed.value_or(to_.speed);
  }
  to_time_ = time;
  behaviour_.cruise_speed = values.speed.value_or(behaviour_.cruise_speed);
  if (action.acceleration > 0) behaviour_.acceleration = action.acceleration;
  const bool reads_speed_once = behaviour_.kind == BehaviourKind::planner || behaviour_.kind == BehaviourKind::random;
  change_behaviour(action, values);
  const bool keeps_its_way =
      action.kind == ActionKind::change_speed || (action.kind == ActionKind::appear && !values.position);
  if (!keeps_its_way || reads_speed_once) {
    take_up_behaviour(time, action.kind == ActionKind::change_lane ? action.duration : usual_joining_time);
  }
}

void Mover::decide(double time, double step, const Everyone& everyone) {
  if (!is_present_ || is_replayed()) return;
  const Moment moment{time, step, to_, behaviour_, everyone};
  const Stride next = std::visit(
      [&]<class Driver>(Driver& driver) {
        if constexpr (std::is_same_v<Driver, std::monostate>) {
          return straight_on(moment);
        } else {
          return driver.step(moment);
        }
      },
      driver_);
  from_ = {to_.footprint.pose, to_.speed};
  from_time_ = time;
  to_time_ = time + step;
  to_.footprint.pose = next.pose;
  to_.speed = next.speed;
  const double swing = std::abs(wrap_angle(next.pose.heading - from_.pose.heading)) *
                       std::hypot(actor_->shape.half_length, actor_->shape.half_width);
  top_speed_ = ((next.pose.position - from_.pose.position).norm() + swing) / step;
}

}  // namespace riskway
