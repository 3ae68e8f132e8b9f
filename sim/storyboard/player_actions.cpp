#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "sim/storyboard/places.hpp"
#include "sim/storyboard/player.hpp"
#include "sim/storyboard/private_actions.hpp"

namespace riskway::storyboard {
namespace {

void change(Value& variable, const VariableAction& action) {
  if (action.operation == VariableAction::Operation::set) {
    variable = action.value;
    return;
  }
  if (!std::holds_alternative<double>(variable)) throw std::invalid_argument("only a number can be modified");
  const double number = std::get<double>(variable);
  const double operand = std::get<double>(action.value);
  variable = action.operation == VariableAction::Operation::add ? number + operand : number * operand;
}

double duration_of_phases(std::span<const SignalPhase> phases) {
  return std::accumulate(phases.begin(), phases.end(), 0.0,
                         [](double sum, const SignalPhase& phase) { return sum + phase.duration; });
}

/// A planner picks its own acceleration, so a gradual change of its speed ends only once the real ego is there: within
/// 3 %, or within 10 % and no longer closing in.
void last_until_reached(RunningAction& action, int ego) {
  if (!action.is_running()) return;
  action.step = [step = std::move(action.step), ego, last_miss = unlimited](const Entity& wanted,
                                                                            const Scene& scene) mutable {
    Progress progress = step(wanted, scene);
    if (!progress.is_done) return progress;
    const double miss = std::abs(scene.entities[ego].speed - progress.value);
    const double share = miss < std::exchange(last_miss, miss) ? 0.03 : 0.1;
    progress.is_done = miss < std::max(0.2, share * std::abs(progress.value));
    return progress;
  };
}

}  // namespace

void Player::start_action(int index) {
  const Action& action = element(index).action;
  const StoryboardElement& group = storyboard_->group_of(element(index));
  std::set<int> actors(group.actors.begin(), group.actors.end());
  const std::vector<int>& triggering = states_[group.parent].triggering;
  if (group.takes_triggering_entities) actors.insert(triggering.begin(), triggering.end());
  for (const int actor : action.is_global() ? std::set{-1} : actors) act(action, index, actor);
  complete_idle_actions(ElementState::stopped);
  make_transition(index, ElementState::started, ElementState::running);
  complete_idle_actions(ElementState::ended);
}

void Player::act(const Action& action, int index, int actor) {
  const auto on_entity = [&](const auto& what) {
    const bool is_planned = actor == storyboard_->ego && wanted_ego_;
    if (entities_[actor].is_deleted || (is_observed_[actor] && !is_planned)) return;
    if (!is_planned) return start(what, index, entities_[actor], scene());
    // A planner keeps its own distances.
    if (action.is_feedback()) return;
    start(what, index, *wanted_ego_, scene());
    if (action.is<SpeedAction, SpeedProfileAction>()) last_until_reached(wanted_ego_->longitudinal, actor);
    ++ego_actions_;
    if (std::holds_alternative<TeleportAction>(action.what))
      entities_[actor].put_at({wanted_ego_->pose, wanted_ego_->lane}, *storyboard_->roads);
    entities_[actor].route = wanted_ego_->route;
    entities_[actor].following = wanted_ego_->following;
  };
  const auto on_presence = [&](const EntityAction& what) {
    Entity& entity = entities_[what.entity];
    if (what.position && entity.is_present) return;
    entity.is_deleted = !what.position;
    if (!what.position)
      entity = {.definition = entity.definition, .is_deleted = true, .pose = entity.pose, .lane = entity.lane};
    if (what.position) entity.teleport_to(place_of(*what.position, scene()), *storyboard_->roads);
  };
  const auto on_phase = [&](const PhaseAction& what) {
    const std::span phases(storyboard_->controllers[what.controller].phases);
    cycle_starts_[what.controller] = time_ - duration_of_phases(phases.first(what.phase));
    step_controllers();
  };
  try {
    std::visit(Overloaded{[](const NoAction&) {}, on_entity, on_presence, on_phase,
                          [&](const VariableAction& what) { change(variables_[what.variable], what); },
                          [&](const SignalAction& what) { signals_[what.signal] = what; },
                          [&](const ControllerAction& what) {
                            if (actor != storyboard_->ego) return;
                            switch_domains(what);
                            hand_over();
                          }},
               action.what);
  } catch (const std::invalid_argument& error) {
    throw error_at(action.origin, scene(), error.what());
  }
}

void Player::switch_domains(const ControllerAction& action) {
  planned_domains_ = {action.longitudinal.value_or(planned_domains_[0]), action.lateral.value_or(planned_domains_[1])};
}

void Player::hand_over() {
  const bool to_planner = planned_domains_[0] || planned_domains_[1];
  if (storyboard_->is_ego_scripted || to_planner == wanted_ego_.has_value()) return;
  Entity& ego = entities_[storyboard_->ego];
  is_observed_[storyboard_->ego] = to_planner;
  wanted_ego_.reset();
  if (to_planner) wanted_ego_ = ego;
  if (wanted_ego_ && storyboard_->driver_speed > 0) wanted_ego_->set_speed(storyboard_->driver_speed);
  ego.longitudinal = ego.lateral = {};
  ++ego_actions_;
}

void Player::step_controllers() {
  for (std::size_t k = 0; k < phases_.size(); ++k) {
    const std::vector<SignalPhase>& phases = storyboard_->controllers[k].phases;
    const double cycle = duration_of_phases(phases);
    const double elapsed = time_ - cycle_starts_[k] + 1e-9;
    double left = elapsed - cycle * std::floor(elapsed / cycle);
    int phase = 0;
    for (; phase + 1 < std::ssize(phases) && left >= phases[phase].duration; ++phase) left -= phases[phase].duration;
    if (std::exchange(phases_[k], phase) == phase) continue;
    for (const SignalAction& state : phases[phase].states) signals_[state.signal] = state;
  }
}

}  // namespace riskway::storyboard
