#include "sim/storyboard/player.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace riskway::storyboard {

Player::Player(const Storyboard& storyboard)
    : storyboard_(&storyboard),
      is_observed_(storyboard.entities.size()),
      times_(storyboard.entities.size(), StateTimes{NAN, NAN, NAN}),
      states_(storyboard.elements.size()),
      variables_(storyboard.variables),
      phases_(storyboard.controllers.size(), -1) {
  for (const EntityDefinition& definition : storyboard.entities) entities_.push_back({&definition});
  for (const SignalController& controller : storyboard.controllers) cycle_starts_.push_back(controller.delay);
  step_controllers();
  planned_domains_.fill(!storyboard.waits_for_hand_over);
  for (const auto& [entity, action] : storyboard.init) {
    const auto* controller = std::get_if<ControllerAction>(&action.what);
    if (controller == nullptr) act(action, -1, entity);
    if (controller != nullptr && entity == storyboard.ego) switch_domains(*controller);
  }
  hand_over();
}

void Player::observe(int entity, const Pose& centre, double speed) {
  Entity& observed = entities_[entity];
  is_observed_[entity] = true;
  observed.longitudinal = observed.lateral = {};
  if (observed.following) observed.following->element = -1;
  observed.observe(centre, speed, *storyboard_->roads, step_);
}

std::vector<Happening> Player::update(double time) {
  time_ = time;
  step_controllers();
  for (std::size_t k = 0; k < entities_.size(); ++k) storyboard::update(times_[k], entities_[k], scene());
  visit(0);
  transitions_before_ = transitions_;
  return std::exchange(started_, {});
}

void Player::move() {
  // All decide on the same state.
  const std::vector<Entity> before = entities_;
  const Scene now{*storyboard_->roads, before, time_, step_};
  for (std::size_t k = 0; k < entities_.size(); ++k) {
    if (!is_observed_[k]) entities_[k].move(now);
  }
  if (wanted_ego_) {
    const Entity& ego = before[storyboard_->ego];
    wanted_ego_->move(now, wanted_ego_->pose.to_local(ego.pose.position + step_ * ego.velocity).x());
  }
  complete_idle_actions(ElementState::ended);
}

void Player::make_transition(int index, ElementState transition, ElementState state) {
  states_[index].transitions.at(static_cast<std::size_t>(transition)) = ++transitions_;
  states_[index].state = state;
}

void Player::visit(int index) {
  const StoryboardElement& definition = element(index);
  State& state = states_[index];
  if (state.state == ElementState::standby) {
    state.triggering.clear();
    const bool is_due = definition.start.empty() || fires(definition.start, state.start, state.triggering);
    if (is_due && makes_way_for(index)) begin(index);
  }
  if (state.state == ElementState::running && definition.kind < ElementKind::event) {
    for (const int child : definition.children) visit(child);
    if (definition.children.empty()) finish(index);
  }
  std::vector<int> unused;
  if (state.state != ElementState::complete && fires(definition.stop, state.stop, unused)) stop(index);
}

/// Settles an event's priority against the running ones of its maneuver. Returns whether it may start.
bool Player::makes_way_for(int event) {
  const Priority priority = element(event).priority;
  if (priority == Priority::parallel) return true;
  const std::vector<int>& siblings = element(element(event).parent).children;
  const auto is_running = [&](int other) { return states_[other].state == ElementState::running; };
  if (priority == Priority::skipping && std::ranges::any_of(siblings, is_running)) {
    // The standard counts a skip as an execution.
    const bool repeats = ++states_[event].executions < element(event).most_executions;
    make_transition(event, ElementState::skipped, repeats ? ElementState::standby : ElementState::complete);
    return false;
  }
  for (const int other : siblings) {
    if (is_running(other)) stop(other);
  }
  return true;
}

void Player::begin(int index) {
  const StoryboardElement& definition = element(index);
  State& state = states_[index];
  make_transition(index, ElementState::started, ElementState::running);
  ++state.executions;
  for (const int child : definition.children) {
    states_[child].state = ElementState::standby;
    states_[child].executions = 0;
    states_[child].start.clear();
  }
  if (definition.kind != ElementKind::event) return;
  constexpr std::int64_t most_logged = 100;  // starts of one event
  if (++state.starts <= most_logged)
    started_.push_back(
        {state.starts == 1 ? definition.name : fmt::format("{} ({})", definition.name, state.starts), time_});
  for (const int action : definition.children) start_action(action);
}

void Player::stop(int index) {
  if (states_[index].state == ElementState::complete) return;
  make_transition(index, ElementState::stopped, ElementState::complete);
  for (const int child : element(index).children) stop(child);
  const auto release = [&](Entity& entity) {
    if (entity.longitudinal.element == index) entity.longitudinal = {};
    if (entity.lateral.element == index) entity.lateral = {};
    if (entity.following && entity.following->element == index) entity.following.reset();
  };
  if (element(index).kind == ElementKind::action) std::ranges::for_each(entities_, release);
  if (wanted_ego_) release(*wanted_ego_);
  if (index > 0) finish(element(index).parent);
}

/// Ends a running element whose children are all complete. The storyboard itself waits for its stop trigger.
void Player::finish(int index) {
  const StoryboardElement& definition = element(index);
  const auto is_complete = [&](int child) { return states_[child].state == ElementState::complete; };
  if (index == 0 || states_[index].state != ElementState::running ||
      !std::ranges::all_of(definition.children, is_complete))
    return;
  const bool repeats = states_[index].executions < definition.most_executions;
  make_transition(index, ElementState::ended, repeats ? ElementState::standby : ElementState::complete);
  finish(definition.parent);
}

bool Player::has_actor(int action) const {
  return (wanted_ego_ && wanted_ego_->runs(action)) ||
         std::ranges::any_of(entities_, [&](const Entity& entity) { return entity.runs(action); });
}

/// Completes the running actions that no entity runs any more.
void Player::complete_idle_actions(ElementState transition) {
  for (int index = 0; index < std::ssize(states_); ++index) {
    if (element(index).kind != ElementKind::action || states_[index].state != ElementState::running || has_actor(index))
      continue;
    make_transition(index, transition, ElementState::complete);
    finish(element(index).parent);
  }
}

}  // namespace riskway::storyboard
