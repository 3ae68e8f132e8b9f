#include "sim/analysis/failure.hpp"

#include <algorithm>
#include <cmath>

#include "sim/analysis/log_queries.hpp"

namespace riskway {
namespace {

/// The end, or when the ego stopped for good.
double ending_time(const RunLog& log) {
  constexpr double standing_speed = 0.1;  // m/s
  if (!log.summary || log.summary->outcome != Outcome::timeout) return log.end_time();
  const std::vector<Observation>& states = log.states();
  const auto moving = std::find_if(states.rbegin(), states.rend(),
                                   [](const Observation& state) { return std::abs(state.ego.speed) > standing_speed; });
  return moving == states.rend() ? 0 : moving->time;
}

/// When the summary's key got its value.
double time_of(const RunLog& log, const std::string& key) {
  const auto least = [](const auto& items, const auto& measure) {
    return std::ranges::min_element(items, {}, measure);
  };
  const std::vector<Observation>& states = log.states();
  if (states.empty() || log.cycles.empty()) return log.end_time();
  if (key == "min_clearance")
    return least(states, [&](const Observation& state) { return least_clearance(log.scenario.task, state); })->time;
  if (key == "max_speed") return least(states, [](const Observation& state) { return -state.ego.speed; })->time;
  if (key == "min_speed") return least(states, [](const Observation& state) { return state.ego.speed; })->time;
  if (key == "max_braking")
    return least(log.cycles, [](const LoggedCycle& cycle) { return cycle.control.acceleration; })->observation.time;
  if (key == "max_plan_risk")
    return least(log.cycles, [](const LoggedCycle& cycle) { return cycle.audit ? -cycle.audit->probability : 0; })
        ->observation.time;
  if (key == "fallbacks")
    return least(log.cycles, [](const LoggedCycle& cycle) { return cycle.decision.fallback_reason.empty(); })
        ->observation.time;
  constexpr std::array<std::string_view, violation_names.size()> counts{"red_lights_run", "stops_missed",
                                                                        "yields_missed"};
  for (const Violation& violation : log.violations) {
    if (key == counts.at(static_cast<std::size_t>(violation.kind))) return violation.time;
  }
  return ending_time(log);
}

}  // namespace

std::optional<double> failure_time(const RunLog& log) {
  if (log.summary && log.summary->passed) return std::nullopt;
  double time = log.end_time();
  for (const ExpectationResult& expectation : log.expectations) {
    if (!log.summary || expectation.holds) continue;
    // An accident is what a user looks for first, and it spoils the other figures.
    if (expectation.key == "outcome") return ending_time(log);
    time = std::min(time, time_of(log, expectation.key));
  }
  return time;
}

double riskiest_time(const RunLog& log) {
  if (log.summary && log.summary->outcome == Outcome::collision) return log.end_time();
  const auto riskiest = std::ranges::max_element(
      log.cycles, {}, [](const LoggedCycle& cycle) { return chosen_cost(cycle.decision, "risk").value_or(0); });
  return riskiest == log.cycles.end() ? 0 : riskiest->observation.time;
}

int decisive_cycle(const RunLog& log) {
  const std::optional<double> failure = failure_time(log);
  int cycle = log.cycle_at(failure.value_or(riskiest_time(log)));
  const auto falls_back = [&](int index) { return index >= 0 && !log.cycles[index].decision.fallback_reason.empty(); };
  while (failure && falls_back(cycle) && falls_back(cycle - 1)) --cycle;
  return cycle;
}

}  // namespace riskway
