#include "sim/world/event_runner.hpp"

#include <fmt/format.h>

#include <limits>

#include "planner/base/limits.hpp"
#include "sim/base/input.hpp"
#include "sim/metrics/encounter.hpp"

namespace riskway {
namespace {

double between(QueryKind kind, const ObservedActor& first, const ObservedActor& second) {
  if (kind == QueryKind::distance) return clearance(first.footprint, second.footprint);
  return kind == QueryKind::ttc ? time_to_collision(first, second) : headway(first, second);
}

using Answers = std::function<double(const Query&)>;

bool asks_about_absent(const Action& action, const WorldState& world_state) {
  const auto is_about_absent = [&](const Query& query) {
    if (query.kind == QueryKind::time || query.kind >= QueryKind::happened) return false;
    const bool names_two = !query.ids[1].empty() && query.kind != QueryKind::inside;
    return world_state.find(query.ids[0]) == nullptr || (names_two && world_state.find(query.ids[1]) == nullptr);
  };
  return std::ranges::any_of(
      std::array{&action.speed, &action.position.front(), &action.position.back()},
      [&](const Expression* value) { return std::ranges::any_of(value->queries, is_about_absent); });
}

ActionValues values_of(const Action& action, const Event& event, double time, const Answers& answers) {
  const auto value = [&](const Expression& expression, double lowest, double highest) {
    const double number = Evaluator(expression)(answers);
    if (number >= lowest && number <= highest) return number;
    throw InputError(fmt::format("event {}: at {:g} s, {} is {}, but must be from {:g} to {:g}", quoted_input(event.id),
                                 time, quoted_input(expression.text), number, lowest, highest));
  };
  ActionValues values;
  // A computed speed below 0 means stop.
  if (!action.speed.text.empty()) values.speed = std::max(0.0, value(action.speed, -max_speed, max_speed));
  if (!action.position[0].text.empty()) {
    const double x = value(action.position[0], -max_coordinate, max_coordinate);
    values.position.emplace(x, value(action.position[1], -max_coordinate, max_coordinate));
  }
  return values;
}

}  // namespace

EventRunner::EventRunner(std::span<const Event> events, std::span<const Region> regions) {
  for (const Region& region : regions) regions_.emplace(region.id, &region);
  for (const Event& event : events) watches_.push_back({&event, Evaluator(event.when), std::nullopt});
}

double EventRunner::answer(const Query& query, double time, const WorldState& world_state) const {
  if (query.kind == QueryKind::time) return time;
  if (query.kind == QueryKind::happened) return happened_.contains(query.ids[0]) ? 1 : 0;
  const ObservedActor* first = world_state.find(query.ids[0]);
  if (query.kind == QueryKind::inside) {
    return first != nullptr && regions_.at(query.ids[1])->contains(first->footprint.pose.position) ? 1 : 0;
  }
  if (query.ids[1].empty()) {
    if (first == nullptr) return std::numeric_limits<double>::quiet_NaN();
    return query.kind == QueryKind::speed ? first->speed
                                          : first->footprint.pose.position[query.kind == QueryKind::x ? 0 : 1];
  }
  const ObservedActor* second = world_state.find(query.ids[1]);
  if (first == nullptr || second == nullptr) return std::numeric_limits<double>::infinity();
  return between(query.kind, *first, *second);
}

void EventRunner::note(const Happening& happening) {
  happenings_.push_back(happening);
  happened_.insert(happening.event);
}

bool EventRunner::update(double time, const WorldState& world_state, std::span<SimulatedActor> actors,
                         Signals& signals) {
  const Answers answers = [&](const Query& query) {
    if (query.kind < QueryKind::is_red) return answer(query, time, world_state);
    const int asked = static_cast<int>(query.kind) - static_cast<int>(QueryKind::is_red);
    return static_cast<int>(signals.colour_of(query.ids[0], time)) == asked ? 1.0 : 0.0;
  };
  std::vector<const Event*> due;
  std::vector<std::pair<const Action*, ActionValues>> actions;
  for (Watch& watch : watches_) {
    if (watch.has_happened) continue;
    if (!watch.due && is_true(watch.condition(answers))) watch.due = time + watch.event->delay;
    if (!watch.due || time < *watch.due - 1e-9) continue;
    watch.has_happened = true;
    due.push_back(watch.event);
    for (const Action& action : watch.event->actions) {
      if (asks_about_absent(action, world_state)) continue;
      actions.emplace_back(&action, values_of(action, *watch.event, time, answers));
    }
  }
  for (const Event* event : due) note({event->id, time});
  for (const auto& [action, values] : actions) {
    if (action->kind == ActionKind::set_signal) {
      signals.hold(action->signal, action->colour, time + action->held_for);
      continue;
    }
    actor_with_id(actors, action->actor).act(*action, values, time);
  }
  return !due.empty();
}

}  // namespace riskway
