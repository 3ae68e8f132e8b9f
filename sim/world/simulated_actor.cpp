#include "sim/world/simulated_actor.hpp"

#include <fmt/format.h>

#include <type_traits>
#include <utility>

#include "sim/base/input.hpp"

namespace riskway {
namespace {

/// How long an actor takes to get onto a lane that it starts beside (s).
constexpr double usual_joining_time = 3;

}  // namespace

SimulatedActor::SimulatedActor(const Environment& environment, Actor actor, double time)
    : environment_(&environment),
      actor_(std::make_shared<const Actor>(std::move(actor))),
      behaviour_(actor_->behaviour),
      is_present_(actor_->present),
      is_scripted_(actor_->is_scripted),
      is_in_storyboard_(actor_->present) {
  const auto* track = std::get_if<Track>(&actor_->motion);
  to_ = actor_at(*actor_, track != nullptr ? track->front().time : 0).value_or(ObservedActor{});
  if (behaviour_.cruise_speed < 0 && track == nullptr) behaviour_.cruise_speed = to_.speed;
  if (track != nullptr) {
    behaviour_.kind = BehaviourKind::replay;
    top_speed_ = riskway::top_speed(*actor_) * (actor_->is_reactive ? ReplayClock::fastest : 1);
  }
  take_up_behaviour(time, usual_joining_time);
}

std::optional<ObservedActor> SimulatedActor::at(double time) const {
  if (!is_present_) return std::nullopt;
  if (is_replayed()) {
    std::optional<ObservedActor> replayed = actor_at(*actor_, clock_.at(time));
    if (replayed) replayed->speed *= clock_.rate();
    if (replayed) replayed->side_speed *= clock_.rate();
    return replayed;
  }
  ObservedActor now = to_;
  if (time < to_time_) {
    const double share = (time - from_time_) / (to_time_ - from_time_);
    now.footprint.pose = interpolate(from_.pose, to_.footprint.pose, share);
    now.speed = std::lerp(from_.speed, to_.speed, share);
  }
  return now;
}

void SimulatedActor::take_up_behaviour(double time, double joining_time) {
  intent_ = {};
  controller_ = controller_factories.at(static_cast<std::size_t>(behaviour_.kind))(
      {*environment_, to_, behaviour_, time, joining_time});
}

void SimulatedActor::change_behaviour(const Action& action, const ActionValues& values) {
  BehaviourKind& kind = behaviour_.kind;
  const BehaviourTraits& traits = traits_of(kind);
  if (action.kind == ActionKind::change_speed && kind == BehaviourKind::random) kind = BehaviourKind::keep_velocity;
  if (action.kind == ActionKind::change_lane) {
    behaviour_.lane = action.lane;
    if (!traits.can_change_lane || !traits.needs_waypoints) behaviour_.waypoints.clear();
    if (!traits.can_change_lane) kind = BehaviourKind::follow_lane;
  }
  if (action.kind == ActionKind::go_to) {
    behaviour_.waypoints = {values.position.value_or(to_.footprint.pose.position)};
    if (!traits.can_go_to) kind = BehaviourKind::follow_waypoints;
    if (behaviour_.cruise_speed == 0 && !values.speed) {
      behaviour_.cruise_speed =
          environment_->traffic.prediction.models.at(static_cast<std::size_t>(to_.type)).typical_speed;
    }
  }
  if (action.kind == ActionKind::switch_behaviour) {
    kind = action.behaviour;
    behaviour_.lane = action.lane;
    behaviour_.waypoints = action.waypoints;
  }
}

void SimulatedActor::act(const Action& action, const ActionValues& values, double time) {
  if (action.kind == ActionKind::break_rule) {
    Obedience& obeys = behaviour_.obeys;
    const std::array rules{&obeys.signals, &obeys.stop_signs, &obeys.priority, &obeys.crosswalks, &obeys.speed_limits};
    *rules.at(static_cast<std::size_t>(action.rule)) = false;
    if (traits_of(behaviour_.kind).reads_speed_once) take_up_behaviour(time, usual_joining_time);
    return;
  }
  if (is_replayed() && action.kind != ActionKind::appear && action.kind != ActionKind::vanish && !at(time)) return;
  if (const auto lane = lane_with_id(environment_->map->lanes, action.lane);
      lane && !can_enter(environment_->map->lanes, at(time).value_or(to_).footprint.pose, *lane)) {
    throw InputError(
        fmt::format("at {:g} s, '{}' is to take the lane '{}', but is neither along it nor in one that leads to it",
                    time, to_.id, action.lane));
  }
  if (action.kind == ActionKind::vanish || action.kind == ActionKind::appear) {
    is_present_ = action.kind == ActionKind::appear;
    if (!values.position && !values.speed) return;
  }
  if (std::exchange(is_scripted_, false)) behaviour_.cruise_speed = std::max(0.0, to_.speed);
  if (is_replayed()) {
    // It leaves its track where it is, or at the nearer end.
    const auto& track = std::get<Track>(actor_->motion);
    to_ = actor_at(*actor_, std::clamp(clock_.at(time), track.front().time, track.back().time)).value_or(to_);
    to_.speed *= clock_.rate();
    to_.motion_known = true;
    to_.side_speed = 0;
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
  const bool reads_speed_once = traits_of(behaviour_.kind).reads_speed_once;
  change_behaviour(action, values);
  const bool keeps_its_way =
      action.kind == ActionKind::change_speed || (action.kind == ActionKind::appear && !values.position);
  if (!keeps_its_way || reads_speed_once) {
    take_up_behaviour(time, action.kind == ActionKind::change_lane ? action.duration : usual_joining_time);
  }
}

std::optional<ActorState> SimulatedActor::decide(double time, double step, const WorldState& world_state) {
  if (!is_present_ || is_replayed() || is_scripted_) return std::nullopt;
  return controller_({time, step, to_, behaviour_, world_state});
}

void SimulatedActor::place(const ActorState& state, bool is_present, double time) {
  if (std::exchange(is_in_storyboard_, is_present) != is_present) is_present_ = is_present;
  if (!is_scripted_) return;
  to_.footprint.pose = state.pose;
  to_.speed = state.speed;
  to_time_ = time;
}

void SimulatedActor::move_to(ActorState next, double time, double step) {
  from_ = {to_.footprint.pose, to_.speed};
  intent_ = std::move(next.intent);
  has_left_ = next.has_left;
  from_time_ = time;
  to_time_ = time + step;
  to_.footprint.pose = next.pose;
  to_.side_speed = next.side_speed.value_or(
      cross(unit_vector(interpolate(from_.pose, next.pose, 0.5).heading), next.pose.position - from_.pose.position) /
      step);
  to_.speed = next.speed;
  to_.indicator = next.indicator;
  const double swing = std::abs(wrap_angle(next.pose.heading - from_.pose.heading)) *
                       std::hypot(actor_->shape.half_length, actor_->shape.half_width);
  top_speed_ = ((next.pose.position - from_.pose.position).norm() + swing) / step;
}

SimulatedActor& actor_with_id(std::span<SimulatedActor> actors, const std::string& id) {
  const auto found = std::ranges::lower_bound(
      actors, id, {}, [](const SimulatedActor& one) -> const std::string& { return one.actor().id; });
  if (found == actors.end() || found->actor().id != id)
    throw std::invalid_argument("an action names the unknown actor '" + id + "'");
  return *found;
}

}  // namespace riskway
