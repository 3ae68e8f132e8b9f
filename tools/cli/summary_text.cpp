#include "tools/cli/summary_text.hpp"

#include <fmt/format.h>

#include "sim/metrics/score.hpp"

namespace riskway {
namespace {

std::string outcome_text(const Summary& summary) {
  switch (summary.outcome) {
    case Outcome::goal:
      return "reached the goal";
    case Outcome::collision:
      return fmt::format("touched '{}' at a relative {:.1f} m/s, {}at fault,", summary.ride.nearest_actor,
                         summary.ride.impact_speed, summary.ride.at_fault ? "" : "not ");
    case Outcome::off_road:
      return "left the road";
    case Outcome::timeout:
      break;
  }
  return "ran out of time";
}

/// What the score takes amiss.
std::string courtesy_text(const Conduct& conduct) {
  std::vector<std::string> parts;
  if (conduct.imposed_braking > bearable_braking)
    parts.push_back(fmt::format("asked '{}' to brake at {:.1f} m/s²", conduct.imposed_on, conduct.imposed_braking));
  if (conduct.own_time_gap < ample_time_gap)
    parts.push_back(fmt::format("left a time gap of {:.2f} s", conduct.own_time_gap));
  if (conduct.passing_share < 1)
    parts.push_back(fmt::format("passed someone at {:.0f} % of the due gap", 100 * conduct.passing_share));
  return fmt::format("{}", fmt::join(parts, "; "));
}

}  // namespace

std::string summary_text(const Summary& summary, std::string_view folder) {
  const Ride& ride = summary.ride;
  const Timing& timing = summary.timing;
  std::string text =
      fmt::format("{}: {} (seed {})\n", summary.passed() ? "PASSED" : "FAILED", summary.scenario, summary.seed);
  const auto line = [&](std::string_view label, std::string_view content) {
    text += fmt::format("  {:<11}{}\n", label, content);
  };
  for (const std::string& unmet : summary.unmet) line("unmet", unmet);
  line("outcome", fmt::format("{} after {:.1f} s and {:.1f} m", outcome_text(summary), summary.time, ride.distance));
  if (summary.outcome == Outcome::collision)
    line("harm", fmt::format("{:.2g} % that someone is seriously injured", 100 * ride.criticality.injury_risk));
  if (const RunRisk& run = summary.run_risk; timing.phases.audit > 0) {
    line("risk",
         fmt::format("{:.3g} % of a contact as it was driven, and {:.2g} % of a serious injury{}",
                     100 * run.probability, 100 * run.harm,
                     run.at_rest > 0 ? fmt::format("; {:.3g} % came while the ego stood", 100 * run.at_rest) : ""));
  }
  if (!summary.no_route.empty()) line("no route", summary.no_route);
  if (!ride.nearest_actor.empty()) {
    line("clearance", fmt::format("{:.2f} m at the least, to '{}'{}", ride.min_clearance, ride.nearest_actor,
                                  std::isfinite(ride.min_ttc)
                                      ? fmt::format("; time to collision {:.1f} s at the least", ride.min_ttc)
                                      : ""));
  }
  if (const std::optional<RecordedRide>& recorded = summary.recorded) {
    line("recorded", fmt::format("took {:.1f} s and {:.1f} m{}; the ego was up to {:.1f} m from it", recorded->time,
                                 recorded->distance,
                                 std::isfinite(recorded->min_clearance)
                                     ? fmt::format(", with a clearance of {:.2f} m", recorded->min_clearance)
                                     : "",
                                 recorded->max_deviation));
  }
  line("ride", fmt::format("{:.1f} to {:.1f} m/s; at most {:.1f} m/s² speeding up, {:.1f} braking, {:.1f} sideways",
                           ride.min_speed, ride.max_speed, ride.max_acceleration, ride.max_braking,
                           ride.max_lateral_acceleration));
  const std::vector<std::string_view> excesses = Comfort::of(ride.comfort_samples).excesses();
  line("comfort",
       excesses.empty() ? "within the bounds" : fmt::format("beyond the bounds in {}", fmt::join(excesses, ", ")));
  const Conduct& conduct = ride.conduct;
  for (const Violation& violation : conduct.violations)
    line("rules", fmt::format("{} at {:.2f} s", violation.in_words(), violation.time));
  if (conduct.speeding_time > 0) line("rules", fmt::format("{:.1f} s over the speed limit", conduct.speeding_time));
  if (conduct.wrong_way_time > 0) line("rules", fmt::format("{:.1f} s in an oncoming lane", conduct.wrong_way_time));
  if (const std::string courtesy = courtesy_text(conduct); !courtesy.empty()) line("others", courtesy);
  if (ride.pace.time_loss >= 1) line("pace", fmt::format("{:.1f} s lost without a reason", ride.pace.time_loss));
  line("score", fmt::format("{:.2f}", score_of(summary)));
  for (const auto& [name, value] : summary.parameters) line("parameter", fmt::format("{} = {:g}", name, value));
  for (const auto& [event, time] : summary.happenings) line("event", fmt::format("'{}' at {:.2f} s", event, time));
  line("planner", fmt::format("{} cycles, {} fallbacks; {} solves, {} failed", summary.cycles, summary.fallbacks,
                              summary.solves, summary.failed_solves));
  if (timing.phases.audit > 0) {
    line("plans",
         fmt::format("a plan's probability of contact was {:.3g} % on average, and {:.3g} % at most{}",
                     100 * summary.mean_plan_risk, 100 * summary.max_plan_risk,
                     summary.budget_breaches > 0 ? fmt::format("; {} over budget", summary.budget_breaches) : ""));
  }
  if (summary.max_hidden_risk > 0)
    line("hidden",
         fmt::format("{:.3g} % at most that someone steps out too late to stop for", 100 * summary.max_hidden_risk));
  line("cycle", fmt::format("{:.1f} ms median, {:.1f} ms at the 99th percentile; {:.1f} times real time",
                            timing.cycle_ms_median, timing.cycle_ms_p99, summary.real_time_factor()));
  line("time", fmt::format("{:.2f} s predicting, {:.2f} s fitting, {:.2f} s solving, {:.2f} s other planning, {:.2f} s "
                           "auditing; {:.2f} s in all",
                           timing.phases.predict, timing.phases.fit, timing.phases.solve, timing.phases.plan,
                           timing.phases.audit, timing.wall));
  line("folder", folder);
  return text;
}

}  // namespace riskway
