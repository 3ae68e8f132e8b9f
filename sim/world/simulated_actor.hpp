#pragma once

#include <optional>
#include <type_traits>

#include "sim/scenario/event.hpp"
#include "sim/world/behaviours/behaviours.hpp"
#include "sim/world/replay_clock.hpp"

namespace riskway {

/// An action's expressions, worked out.
struct ActionValues {
  std::optional<double> speed;
  std::optional<Eigen::Vector2d> position;
};

/// An actor during a run. It decides on one step at a time, and moves evenly within it.
class SimulatedActor {
 public:
  /// The environment must outlive this. An actor that enters after the start is there as it would be at time 0.
  SimulatedActor(const Environment& environment, Actor actor, double time = 0);

  [[nodiscard]] const Actor& actor() const { return *actor_; }
  [[nodiscard]] bool is_replayed() const { return behaviour_.kind == BehaviourKind::replay; }
  [[nodiscard]] bool is_reactive_replay() const { return is_replayed() && actor_->is_reactive; }
  /// Whether it has a track, and is where that has it.
  [[nodiscard]] bool is_as_recorded() const { return is_replayed() && !clock_.is_behind(); }

  [[nodiscard]] bool is_scripted() const { return is_scripted_; }
  [[nodiscard]] bool sees_ego() const { return behaviour_.sees_ego; }
  [[nodiscard]] bool reciprocates() const { return behaviour_.kind == BehaviourKind::orca && !is_scripted_; }
  [[nodiscard]] bool has_left() const { return has_left_; }
  [[nodiscard]] const Intent& intent() const { return intent_; }

  /// Within the present step. Nothing while the actor is absent.
  [[nodiscard]] std::optional<ObservedActor> at(double time) const;

  /// A bound on the speed of any of its points in the present step.
  [[nodiscard]] double top_speed() const { return top_speed_; }

  /// Starts an action at the end of the present step.
  void act(const Action& action, const ActionValues& values, double time);

  /// Where it wants to be after the next step; nothing if its behaviour does not move it.
  [[nodiscard]] std::optional<ActorState> decide(double time, double step, const WorldState& world_state);
  /// Starts the next step.
  void move_to(ActorState next, double time, double step);
  /// The same for a replayed actor that reacts.
  std::optional<ObservedActor> keep_clear_of(std::span<const ObservedActor* const> others, double time, double step) {
    return clock_.advance(*actor_, time, step, others);
  }
  /// Takes over what the storyboard has made of it. Of one that is no longer scripted, only its deletion counts.
  void place(const ActorState& state, bool is_present, double time);

 private:
  void take_up_behaviour(double time, double joining_time);
  void change_behaviour(const Action& action, const ActionValues& values);

  const Environment* environment_;
  std::shared_ptr<const Actor> actor_;
  Behaviour behaviour_;
  Controller controller_;
  ReplayClock clock_;
  bool is_present_;
  bool is_scripted_;
  bool is_in_storyboard_;  // as that last had it, so that an event's `vanish` lasts
  bool has_left_ = false;
  Intent intent_;
  ActorState from_;
  ObservedActor to_;
  double from_time_ = 0;
  double to_time_ = 0;
  double top_speed_ = 0;
};

// A vector would otherwise copy them as it grows, and a user's planner may offer no copy.
static_assert(std::is_nothrow_move_constructible_v<SimulatedActor>);

/// The actors are in the order of their ids. Throws std::invalid_argument if none has this one.
SimulatedActor& actor_with_id(std::span<SimulatedActor> actors, const std::string& id);

}  // namespace riskway
