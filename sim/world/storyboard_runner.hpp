#pragma once

#include "sim/storyboard/ego_mission.hpp"
#include "sim/storyboard/player.hpp"
#include "sim/world/signals.hpp"
#include "sim/world/simulated_actor.hpp"

namespace riskway {

/// Plays a storyboard on the world's actors, signals and ego. The actors come in the order of their ids.
class StoryboardRunner {
 public:
  /// The storyboard and the task must outlive this. This and `update` throw InputError.
  StoryboardRunner(const storyboard::Storyboard& storyboard, const Task& task, double duration);

  /// Starts what is due. Returns the events that have started. The ego is changed if an action puts it elsewhere.
  std::vector<Happening> update(double time, VehicleState& ego, std::span<SimulatedActor> actors, Signals& signals);
  /// Starts the next step of all that the storyboard drives.
  void move(std::span<SimulatedActor> actors);

  [[nodiscard]] bool has_stopped() const { return player_.has_stopped(); }
  /// Null while the storyboard drives the ego itself.
  [[nodiscard]] const std::shared_ptr<const Mission>& mission() const { return mission_; }
  /// Within the present step, while it does.
  [[nodiscard]] VehicleState ego_at(double time) const;

 private:
  [[nodiscard]] const storyboard::Entity& ego_entity() const { return player_.entities()[storyboard_->ego]; }
  void renew_mission();

  const storyboard::Storyboard* storyboard_;
  const Task* task_;
  double duration_;
  double time_ = 0;
  storyboard::Player player_;
  std::map<std::string, std::string> signal_states_;  // as they were last passed on
  ActorState ego_from_;
  std::shared_ptr<const Mission> mission_;
  int ego_actions_ = 0;
  double renewal_ = 0;  // the distance that the ego will have travelled by then
};

}  // namespace riskway
