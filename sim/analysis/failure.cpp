#include "sim/analysis/failure.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "sim/analysis/log_queries.hpp"
#include "sim/metrics/encounter.hpp"

namespace riskway {
namespace {

/// The end, or when the ego stopped for good.
double ending_time(const RunLog& log) {
  constexpr double standing_speed = 0.1;  // m/s
  if (!log.summary || log.summary->outcome != Outcome::timeout) return log.end_time();
  double time = 0;
  for (const Observation& state : log.states()) time = state.ego.ground_speed() > standing_speed ? state.time : time;
  return time;
}

double least_time_to_collision(const Vehicle& vehicle, const Observation& state) {
  double least = longest_time_to_collision;
  for (const ObservedActor& actor : state.actors)
    least = std::min(least, time_to_collision(as_actor(vehicle, state.ego), actor, least));
  return least;
}

/// When the summary's key got its value.
double time_of(const RunLog& log, const std::string& key) {
  const Task& task = log.scenario.task;
  const auto truth = [&](const LoggedCycle& cycle) { return log.state_at(cycle.observation.time); };
  // Each is highest in the cycle that is sought.
  const std::map<std::string, std::function<double(const LoggedCycle&)>> measures{
      {"min_clearance", [&](const auto& cycle) { return -least_clearance(task, truth(cycle)); }},
      {"min_ttc", [&](const auto& cycle) { return -least_time_to_collision(task.vehicle, truth(cycle)); }},
      {"max_speed", [](const auto& cycle) { return cycle.observation.ego.speed; }},
      {"min_speed", [](const auto& cycle) { return -cycle.observation.ego.speed; }},
      {"max_acceleration", [](const auto& cycle) { return cycle.control.acceleration; }},
      {"max_braking", [](const auto& cycle) { return -cycle.control.acceleration; }},
      {"max_jerk",
       [](const auto& cycle) { return std::abs(cycle.control.acceleration - cycle.observation.ego.acceleration); }},
      {"max_lateral_acceleration",
       [&](const auto& cycle) { return std::abs(lateral_acceleration(task.vehicle, cycle.observation.ego)); }},
      {"max_yaw_rate", [&](const auto& cycle) { return std::abs(yaw_rate(task.vehicle, cycle.observation.ego)); }},
      {"run_risk", [](const auto& cycle) { return cycle.run_risk.value_or(RunRisk()).probability; }},
      {"run_harm", [](const auto& cycle) { return cycle.run_risk.value_or(RunRisk()).harm; }},
      {"budget_spent", [](const auto& cycle) { return cycle.decision.budget_spent.value_or(0); }},
      {"max_plan_risk", [](const auto& cycle) { return cycle.audit.value_or(Audit()).probability; }},
      {"max_hidden_risk", [](const auto& cycle) { return cycle.audit.value_or(Audit()).hidden; }},
      {"budget_breaches", [](const auto& cycle) { return !cycle.decision.within_budget.value_or(true); }},
      {"fallbacks", [](const auto& cycle) { return !cycle.decision.fallback_reason.empty(); }}};
  if (measures.contains(key) && !log.cycles.empty()) {
    std::vector<double> values(log.cycles.size());
    std::ranges::transform(log.cycles, values.begin(), measures.at(key));
    return log.cycles[std::ranges::max_element(values) - values.begin()].observation.time;
  }
  for (const Violation& violation : log.violations) {
    if (key == violation_counts.at(static_cast<std::size_t>(violation.kind))) return violation.time;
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
