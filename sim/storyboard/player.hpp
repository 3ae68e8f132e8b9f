#pragma once

#include <deque>

#include "sim/metrics/summary.hpp"
#include "sim/storyboard/entity_condition.hpp"

namespace riskway::storyboard {

/// A trigger is late by up to one step, and each that it sets off by another, so the steps are short.
inline constexpr int steps_per_second = 100;

/// Runs a storyboard, step by step. The world shows it the entities that something else drives.
class Player {
 public:
  /// Does the actions of Init. The storyboard must outlive this. This and `update` throw InputError.
  explicit Player(const Storyboard& storyboard);

  /// From now on something else drives the entity, and this is where it has got to.
  void observe(int entity, const Pose& centre, double speed);
  /// Looks at the triggers, and starts and stops what they say. Returns the events that have started.
  std::vector<Happening> update(double time);
  /// Moves the entities to the end of the step.
  void move();

  [[nodiscard]] bool has_stopped() const { return states_.front().state == ElementState::complete; }
  [[nodiscard]] const std::vector<Entity>& entities() const { return entities_; }
  [[nodiscard]] Scene scene() const { return {*storyboard_->roads, entities_, time_, step_}; }
  [[nodiscard]] const std::map<std::string, SignalAction>& signals() const { return signals_; }

  /// While a planner drives the ego: the ego as the storyboard would have it, abreast of the real one.
  [[nodiscard]] const std::optional<Entity>& wanted_ego() const { return wanted_ego_; }
  /// It counts up whenever an action changes that.
  [[nodiscard]] int ego_actions() const { return ego_actions_; }

 private:
  struct ConditionState {
    std::optional<bool> before;                   // its last value, for an edge
    std::deque<std::pair<double, bool>> delayed;  // the changes of its result, and when each is due
    bool result = false;
    std::int64_t seen = -1;  // the last transition that it has seen
    std::vector<int> entities;
  };
  using TriggerState = std::vector<ConditionState>;

  struct State {
    ElementState state = ElementState::standby;
    std::array<std::int64_t, 4> transitions{};  // the number of the last of each kind
    std::int64_t executions = 0;
    std::int64_t starts = 0;  // in the whole run
    TriggerState start;
    TriggerState stop;
    std::vector<int> triggering;
  };

  [[nodiscard]] const StoryboardElement& element(int index) const { return storyboard_->elements[index]; }

  bool test(const Condition& condition, ConditionState& state) const;
  bool evaluate(const Condition& condition, ConditionState& state) const;
  bool fires(const Trigger& trigger, TriggerState& states, std::vector<int>& triggering) const;

  void make_transition(int index, ElementState transition, ElementState state);
  void visit(int index);
  bool makes_way_for(int event);
  void begin(int index);
  void stop(int index);
  void finish(int index);
  void complete_idle_actions(ElementState transition);
  [[nodiscard]] bool has_actor(int action) const;

  void start_action(int index);
  void act(const Action& action, int index, int actor);
  void switch_domains(const ControllerAction& action);
  void hand_over();
  void step_controllers();

  const Storyboard* storyboard_;
  double step_ = 1.0 / steps_per_second;
  double time_ = 0;
  std::vector<Entity> entities_;
  std::vector<bool> is_observed_;
  std::vector<StateTimes> times_;
  std::vector<State> states_;
  std::vector<Value> variables_;
  std::map<std::string, SignalAction> signals_;
  std::vector<double> cycle_starts_;  // of each signal controller
  std::vector<int> phases_;
  std::int64_t transitions_ = 0;
  std::int64_t transitions_before_ = 0;  // when the last update ended
  std::vector<Happening> started_;
  std::optional<Entity> wanted_ego_;
  int ego_actions_ = 0;
  std::array<bool, 2> planned_domains_{};  // the planner drives while it has either
};

}  // namespace riskway::storyboard
