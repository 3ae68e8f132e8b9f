#include "sim/metrics/expectations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace riskway {
namespace {

/// NaN for text and truth values, which no comparison then accepts.
double number_in(const MetricValue& value) {
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<double>(*whole);
  const auto* number = std::get_if<double>(&value);
  return number != nullptr ? *number : std::numeric_limits<double>::quiet_NaN();
}

std::string shown(const MetricValue& value) {
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "true" : "false";
  const auto* text = std::get_if<std::string>(&value);
  return text != nullptr ? fmt::format("'{}'", *text) : fmt::format("{:.10g}", number_in(value));
}

bool holds(const Expectation& expectation, const MetricValue& actual) {
  constexpr double rounding = 1e-9;
  if (!expectation.one_of.empty())
    return std::holds_alternative<std::string>(actual) && expectation.accepts(std::get<std::string>(actual));
  const double number = number_in(actual);
  const bool equal = !expectation.equals || *expectation.equals == actual ||
                     std::abs(number_in(*expectation.equals) - number) <= rounding;
  return equal && (!expectation.above || number > *expectation.above) &&
         (!expectation.below || number < *expectation.below);
}

std::string wanted(const Expectation& expectation) {
  if (!expectation.one_of.empty()) return fmt::format("'{}'", fmt::join(expectation.one_of, "' or '"));
  std::vector<std::string> parts;
  if (expectation.equals) parts.push_back(shown(*expectation.equals));
  if (expectation.above) parts.push_back("above " + shown(*expectation.above));
  if (expectation.below) parts.push_back("below " + shown(*expectation.below));
  return fmt::format("{}", fmt::join(parts, " and "));
}

/// Empty unless the value alone would leave a user guessing.
std::string cause_of(const Summary& summary, std::string_view key) {
  const std::optional<double>& stalled_at = summary.ride.pace.stalled_at;
  if (key == "outcome" && summary.outcome == Outcome::timeout && stalled_at)
    return fmt::format(": the ego stood or was too slow at {:.1f} s, with nothing close in its way", *stalled_at);
  if (key == "outcome" && summary.outcome == Outcome::timeout && summary.ride.pace.has_overrun)
    return ": the ego drove on where it had to stop";
  if ((key == "budget_spent" || key == "run_risk") && summary.run_risk.at_rest > 0)
    return fmt::format(", of which {:.3g} came upon the ego while it stood", summary.run_risk.at_rest);
  for (const Violation& violation : summary.ride.conduct.violations) {
    if (key == violation_counts.at(static_cast<std::size_t>(violation.kind)))
      return fmt::format(": the ego {} at {:.1f} s", violation.in_words(), violation.time);
  }
  return "";
}

void add(std::vector<Unmeasured>& all, std::initializer_list<const char*> keys, const std::string& reason,
         bool is_missing) {
  for (const char* key : keys) {
    if (std::ranges::count(all, key, &Unmeasured::key) == 0) all.push_back({key, reason, is_missing});
  }
}

}  // namespace

std::vector<Unmeasured> unmeasured_with(const PlannerSettings& planner, bool has_actors, bool has_obstacles) {
  std::vector<Unmeasured> all;
  if (planner.budget.run <= 0) add(all, {"budget_spent"}, "there is no planner.run_budget", true);
  if (!planner.has_budget()) {
    if (planner.audit.samples == 0)
      add(all, {"run_risk", "run_harm", "run_risk_at_rest", "max_plan_risk", "mean_plan_risk", "max_hidden_risk"},
          "planner.audit_samples is 0", true);
    add(all, {"budget_breaches"}, "there is no planner.risk_budget", true);
  }
  if (!has_actors) {
    const std::string reason = "no actor is ever present";
    if (!has_obstacles)
      add(all,
          {"min_clearance", "min_ttc", "accumulated_risk", "run_risk", "run_harm", "max_plan_risk", "mean_plan_risk"},
          reason, false);
    add(all,
        {"min_ttc", "accumulated_risk", "imposed_braking", "min_time_gap", "min_pet", "max_drac", "rss_violation_time",
         "min_person_clearance", "personal_space_time"},
        reason, false);
  }
  return all;
}

std::vector<Unmeasured> unmeasured_in(const Summary& summary, const PlannerSettings& planner, double shortest_plan) {
  std::vector<Unmeasured> all =
      unmeasured_with(planner, summary.ride.has_met_actors, !summary.ride.nearest_actor.empty());
  if (summary.cycles == 0) {
    add(all,
        {"run_risk", "run_harm", "max_plan_risk", "mean_plan_risk", "accumulated_risk", "budget_breaches",
         "timing.cycle_ms_median", "timing.cycle_ms_p99"},
        "no plan was made", true);
  }
  if (summary.solves == 0) add(all, {"failed_solves", "solver_iterations"}, "the planner reports no solves", false);
  if (shortest_plan < planner.audited_time() - 1e-6) {
    add(all, {"max_plan_risk", "mean_plan_risk", "budget_breaches"},
        fmt::format("a plan, and so its audit, covers only {:g} of {:g} s", shortest_plan, planner.audited_time()),
        false);
  }
  return all;
}

std::vector<double> margins_of(const Summary& summary, std::span<const Expectation> expectations, double duration) {
  const std::vector<Metric> metrics = metrics_of(summary);
  std::vector<double> margins;
  for (const Expectation& expectation : expectations) {
    const auto metric = std::ranges::find(metrics, expectation.key, &Metric::key);
    const double value = metric == metrics.end() ? std::numeric_limits<double>::quiet_NaN() : number_in(metric->value);
    if (expectation.above) margins.push_back(value - *expectation.above);
    if (expectation.below) margins.push_back(*expectation.below - value);
    if (expectation.key != "outcome") continue;
    if (!expectation.accepts(name_of(Outcome::collision))) margins.push_back(summary.ride.min_clearance);
    if (expectation.accepts(name_of(Outcome::goal)) && !expectation.accepts(name_of(Outcome::timeout)))
      margins.push_back(duration - summary.time);
  }
  return margins;
}

void judge(Summary& summary, std::span<const Expectation> expectations) {
  if (summary.cycles == 0 && summary.time == 0) {
    summary.warnings.push_back(fmt::format("the run ended at its start, with the outcome '{}', so nothing was driven",
                                           name_of(summary.outcome)));
  }
  const std::vector<Metric> metrics = metrics_of(summary);
  for (const Expectation& expectation : expectations) {
    const auto miss = [&](std::string_view actual) {
      summary.unmet.push_back(fmt::format("{} should be {} but {}", expectation.key, wanted(expectation), actual));
    };
    const auto metric = std::ranges::find(metrics, expectation.key, &Metric::key);
    const auto gap = std::ranges::find(summary.unmeasured, expectation.key, &Unmeasured::key);
    const bool has_gap = gap != summary.unmeasured.end();
    if (metric == metrics.end()) {
      miss("is not in the summary");
    } else if (has_gap && gap->is_missing) {
      miss("was not measured, as " + gap->reason);
    } else if (!holds(expectation, metric->value)) {
      miss("is " + shown(metric->value) + cause_of(summary, expectation.key));
    } else if (has_gap) {
      summary.warnings.push_back(fmt::format("the expectation on {} says little, as {}", expectation.key, gap->reason));
    }
  }
}

}  // namespace riskway
