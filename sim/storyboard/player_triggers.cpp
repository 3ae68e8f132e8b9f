#include <utility>

#include "sim/storyboard/places.hpp"
#include "sim/storyboard/player.hpp"

namespace riskway::storyboard {

bool Player::test(const Condition& condition, ConditionState& state) const {
  return std::visit(Overloaded{[&](const TimeCondition& time) { return holds(time.rule, time_, time.time); },
                               [&](const VariableCondition& variable) {
                                 return holds(variable.rule, variables_[variable.variable], variable.value);
                               },
                               [&](const PhaseCondition& phase) { return phases_[phase.controller] == phase.phase; },
                               [&](const SignalCondition& signal) {
                                 const SignalAction shown =
                                     signals_.contains(signal.signal) ? signals_.at(signal.signal) : SignalAction();
                                 return signal.colour ? shown.colour == signal.colour : shown.state == signal.state;
                               },
                               [&](const EntityCondition& by_entity) {
                                 std::vector<int> entities = triggering_entities(by_entity, times_, scene());
                                 if (!entities.empty()) state.entities = entities;
                                 return !entities.empty();
                               },
                               [&](const StateCondition& wanted) {
                                 const State& other = states_[wanted.element];
                                 if (wanted.state >= ElementState::standby) return other.state == wanted.state;
                                 // Each condition sees a transition once, whether it came before or after its turn in
                                 // the last update.
                                 const std::int64_t seen = std::exchange(state.seen, transitions_);
                                 return other.transitions.at(static_cast<std::size_t>(wanted.state)) >
                                        (seen < 0 ? transitions_before_ : seen);
                               }},
                    condition.test);
}

bool Player::evaluate(const Condition& condition, ConditionState& state) const {
  const bool value = test(condition, state) || (condition.edge == Edge::latched && state.before == true);
  const bool has_changed = std::exchange(state.before, value).value_or(value) != value;
  const std::array by_edge{value, has_changed && value, has_changed && !value, has_changed, value};
  const bool result = by_edge.at(static_cast<std::size_t>(condition.edge));
  auto& delayed = state.delayed;
  if (result != (delayed.empty() ? state.result : delayed.back().second))
    delayed.emplace_back(time_ + condition.delay, result);
  if (!delayed.empty() && delayed.front().first <= time_ + 1e-9) {
    state.result = delayed.front().second;
    delayed.pop_front();
  }
  return state.result;
}

// Every condition is looked at, as edges and delays need each value.
bool Player::fires(const Trigger& trigger, TriggerState& states, std::vector<int>& triggering) const {
  bool has_fired = false;
  std::size_t next = 0;
  for (const std::vector<Condition>& group : trigger) {
    const std::size_t first = next;
    states.resize(std::max(states.size(), first + group.size()));
    bool all_hold = true;
    for (const Condition& condition : group) all_hold = evaluate(condition, states[next++]) && all_hold;
    if (!all_hold) continue;
    has_fired = true;
    for (std::size_t k = first; k < next; ++k) std::ranges::copy(states[k].entities, std::back_inserter(triggering));
  }
  if (has_fired) states.clear();
  return has_fired;
}

}  // namespace riskway::storyboard
