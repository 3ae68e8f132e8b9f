#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "planner/model/harm.hpp"
#include "sim/dynamics/ego_dynamics.hpp"
#include "sim/metrics/jerk.hpp"
#include "sim/metrics/judge.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/world/event_runner.hpp"
#include "sim/world/flow_source.hpp"
#include "sim/world/population.hpp"
#include "sim/world/storyboard_runner.hpp"

namespace riskway {

/// The part of a scenario that decides what truly happens.
struct WorldSetup {
  double duration = 0;        ///< s
  double control_period = 0;  ///< s for which a control is usually held
  Task task;
  VehicleState ego;  ///< at the start
  DynamicsSettings dynamics;
  std::vector<Actor> actors;
  std::vector<Region> regions;
  std::vector<Event> events;
  Environment environment;
  std::vector<SignalCycle> signals{};
  std::vector<Flow> flows{};
  std::shared_ptr<const storyboard::Storyboard> storyboard{};  ///< its stop trigger takes the place of the goal
};

/// The truth: it moves everyone, and watches true footprints for the end of the run.
class World {
 public:
  /// Events are looked at, and actors decide, this often in a second, whatever the planner's period. A storyboard
  /// has its own rate.
  static constexpr int ticks_per_second = 50;

  /// A start that is in contact, off the road or in the goal has its outcome at once.
  explicit World(WorldSetup setup);

  /// Drives with `control`, which must be feasible, until `until` or an outcome. Steps shrink with the gap to the
  /// nearest actor, to the fixed obstacles and to the goal, so that none is missed at any speed.
  void advance(const Control& control, double until);

  /// The ego shows it from now on.
  void indicate(Indicator indicator) { indicator_ = indicator; }

  /// The ego and every actor that exists now.
  [[nodiscard]] Observation snapshot() const;

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] const std::optional<Outcome>& outcome() const { return outcome_; }
  [[nodiscard]] const Ride& ride() const { return ride_; }
  [[nodiscard]] const std::vector<Happening>& happenings() const { return events_.happenings(); }
  /// A sentence for each flow that has fallen well behind its rate, and one if `traffic.vehicles` had no room.
  [[nodiscard]] std::vector<std::string> flow_shortfalls() const;
  /// Whether a storyboard drives the ego now, so that controls have no effect.
  [[nodiscard]] bool is_ego_scripted() const { return storyboard_ && !storyboard_->mission(); }
  /// What a storyboard asks of the ego's planner now. It is null otherwise, and another one whenever that changes.
  [[nodiscard]] std::shared_ptr<const Mission> mission() const {
    return storyboard_ ? storyboard_->mission() : nullptr;
  }

 private:
  World(std::vector<Actor> actors, WorldSetup&& setup);

  [[nodiscard]] const VehicleState& ego() const { return body_.state(); }
  [[nodiscard]] double next_tick() const { return static_cast<double>(ticks_) / tick_rate(); }
  [[nodiscard]] int tick_rate() const { return storyboard_ ? storyboard::steps_per_second : ticks_per_second; }
  [[nodiscard]] WorldState world_state(bool has_ego = true) const;
  [[nodiscard]] double next_goal_step() const;
  void drive_ego(const Control& control, double until);
  void play_storyboard(StoryboardRunner& storyboard, double time);
  void tick();
  void let_replays_react(double time, const WorldState& all);
  void move_actors(double time, const WorldState& all);
  /// Returns whether any vehicle has entered.
  bool let_flows_enter(double time, const WorldState& all);
  [[nodiscard]] Judge::Truth truth_in(const WorldState& all) const;
  /// Whether this is a time step at which a window of the goal holds.
  bool inspect_windows();
  /// Returns how long no contact can come about unseen, if that is less than `step`.
  double inspect_actors(double step);
  double inspect_fixed(double step);
  /// Counts the via points passed. Returns how long the next, or the goal, cannot be reached; nothing if the goal is.
  std::optional<double> inspect_goal();
  void note_contact(std::string_view id, const CrashBody& other, bool at_fault, bool is_object);
  void note_wall_contact(std::string_view id);
  /// Looks for an outcome, and works out how long none can come about unseen.
  void inspect();
  /// Has the judge settle the run, which may take back an arrival by a stop trigger.
  void finish();

  std::shared_ptr<const WorldSetup> setup_;  // which copies share, so that the parts can point into it
  Vehicle vehicle_;                          // a storyboard may let it reverse
  std::vector<SimulatedActor> actors_;       // in the order of their ids
  std::vector<FlowSource> flows_;
  Population population_;
  Signals signals_;
  EventRunner events_;
  std::optional<StoryboardRunner> storyboard_;
  Judge judge_;
  std::int64_t ticks_ = 0;
  double time_ = 0;
  double safe_step_ = 0;
  int via_passed_ = 0;
  Eigen::Vector2d inspected_position_;
  EgoBody body_;
  Indicator indicator_ = Indicator::none;
  JerkMeter jerk_;
  Ride ride_;
  std::optional<Outcome> outcome_;
};

}  // namespace riskway
