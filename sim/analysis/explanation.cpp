#include <fmt/format.h>

#include <algorithm>

#include "sim/analysis/cycle_field.hpp"
#include "sim/analysis/replay.hpp"
#include "sim/log/json.hpp"

namespace riskway {
namespace {

std::vector<ActorRisk> risks_of(const Replay& replay, const Plan& plan) {
  DrivingScene scene(replay.scenario.task, replay.scenario.planner);
  scene.set_risk_level(replay.record.decision.risk_level);
  std::vector<ActorRisk> risks = share_out_risk(scene, replay.record.predictions, plan);
  std::erase_if(risks, [](const ActorRisk& risk) { return risk.share < 0.005 || risk.cost < 1e-6; });
  return risks;
}

std::string chance_text(const Audit& audit) {
  std::string text = fmt::format("{:.3g} %", 100 * audit.probability);
  if (audit.lower < audit.upper)
    text += fmt::format(" ({:.3g} to {:.3g}) on {} futures", 100 * audit.lower, 100 * audit.upper, audit.samples);
  for (const auto& [id, probability] : audit.actors) text += fmt::format(", '{}' {:.3g} %", id, 100 * probability);
  if (audit.hidden > 0) text += fmt::format("; with someone hidden {:.3g} %", 100 * audit.hidden);
  return text;
}

/// Why a candidate was driven or not.
std::string fate_of(const Replay& replay, int index) {
  const Decision& decision = replay.record.decision;
  const Candidate& candidate = decision.candidates[index];
  const bool is_breach = !decision.within_budget.value_or(true);
  const double budget = replay.scenario.planner.budget.plan;
  if (index == decision.chosen) {
    if (candidate.objection) return "driven as a last resort, though it " + candidate.objection->message;
    if (is_breach) return "driven: no plan is within the budget, and none is clearly less harmful";
    return replay.scenario.planner.has_budget()
               ? "driven: the cheapest that passes the safety check and is within the budget"
               : "driven: the cheapest that passes the safety check";
  }
  if (candidate.objection) return "rejected: it " + candidate.objection->message;
  if (budget > 0 && candidate.audit && candidate.audit->upper > budget)
    return fmt::format("rejected: it may be over the budget of {:g} %", 100 * budget);
  if (candidate.cost() < decision.chosen_cost() + 5e-4)
    return "not cheaper by the 2 % that it takes to replace an earlier candidate";
  return fmt::format("dearer by {:.3f}", candidate.cost() - decision.chosen_cost());
}

std::string candidate_text(const Replay& replay, int index) {
  const Candidate& candidate = replay.record.decision.candidates[index];
  std::string text = fmt::format("\n{}. from '{}': {}\n", index + 1, candidate.guess, fate_of(replay, index));
  const auto line = [&](std::string_view label, const auto& items, const auto& show) {
    std::vector<std::string> parts;
    parts.reserve(items.size());
    for (const auto& item : items) parts.push_back(show(item));
    text += fmt::format("   {:<10}{}\n", label, parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", ")));
  };
  text += fmt::format("   {:<10}{}: {} after {} iterations\n", "solver", candidate.solver, candidate.status_name(),
                      candidate.iterations);
  line(fmt::format("{:<10}{:.4g}: ", "cost", candidate.cost()), candidate.costs,
       [](const NamedCost& term) { return fmt::format("{} {:.4g}", term.name, term.value); });
  if (!candidate.is_solved()) return text;
  line("at limit", candidate.active, [](const ActiveConstraint& limit) {
    return limit.to > limit.from ? fmt::format("{} from {:.1f} to {:.1f} s", limit.name, limit.from, limit.to)
                                 : fmt::format("{} at {:.1f} s", limit.name, limit.from);
  });
  line("risk from", risks_of(replay, candidate.plan),
       [](const ActorRisk& risk) { return fmt::format("'{}' {:.0f} %", risk.actor_id, 100 * risk.share); });
  if (candidate.audit) text += fmt::format("   {:<10}{}\n", "contact", chance_text(*candidate.audit));
  return text;
}

/// What the planner had still to pass, and by which way.
std::string route_text(const Replay& replay) {
  std::string text;
  if (const std::size_t count = replay.scenario.task.goal.via.size(); count > 0) {
    text += fmt::format("The ego has passed {} of {} via points.\n", replay.record.observation.via_passed, count);
  }
  const std::optional<RouteReport>& route = replay.record.decision.route;
  if (!route) return text;
  if (route->wait) text += fmt::format("The ego {}.\n", route->wait->in_words());
  if (route->status != RouteStatus::found) text += fmt::format("There is no route: {}.\n", route->why_not());
  if (!route->legs || route->legs->empty()) return text;
  std::vector<std::string> parts;
  for (const auto& [points, is_reverse] : *route->legs) {
    double length = 0;
    for (std::size_t k = 1; k < points.size(); ++k) length += (points[k] - points[k - 1]).norm();
    parts.push_back(fmt::format("{:.1f} m {}", length, is_reverse ? "in reverse" : "forward"));
  }
  return text + fmt::format("The {} goes {}.\n", route->status == RouteStatus::found ? "route" : "way that is known",
                            fmt::join(parts, ", then "));
}

std::string manoeuvres_text(const Decision& decision) {
  if (!decision.route || decision.route->manoeuvres.empty()) return "";
  std::string text = "\nThe best manoeuvre of each kind, with its costs in seconds:\n";
  for (const WeighedManoeuvre& manoeuvre : decision.route->manoeuvres) {
    std::vector<std::string> parts;
    for (const auto& [name, value] : manoeuvre.costs) {
      if (value >= 0.05) parts.push_back(fmt::format("{} {:.1f}", name, value));
    }
    text += fmt::format(" {} {:6.1f}  {}{}{}\n", manoeuvre.is_chosen ? '*' : ' ', manoeuvre.cost(), manoeuvre.name,
                        parts.empty() ? "" : ": ", fmt::join(parts, ", "));
  }
  return text;
}

}  // namespace

std::string explanation_text(const Replay& replay, bool was_changed) {
  const CycleRecord& record = replay.record;
  const Decision& decision = record.decision;
  std::string text =
      fmt::format("{}: cycle {} at {:.2f} s and {:.1f} m/s; {} actors seen, {} in reach\n", replay.scenario.name,
                  record.index, record.observation.time, record.observation.ego.speed, record.observation.actors.size(),
                  record.predictions.size());
  text += route_text(replay) + manoeuvres_text(decision);
  for (int k = 0; k < std::ssize(decision.candidates); ++k) text += candidate_text(replay, k);
  text += '\n';
  if (!decision.fallback_reason.empty()) {
    text += fmt::format("No candidate passes the safety check, so the vehicle {}: {}.\n",
                        decision.chosen < 0 ? "brakes" : "takes the least costly", decision.fallback_reason);
  }
  const std::string aside = replay.scenario.task.vehicle.moves_sideways()
                                ? fmt::format(" ahead, {:.2f} m/s² to the left", record.control.side_acceleration)
                                : "";
  text += fmt::format("The control is {:.2f} m/s²{} and {:.1f} {}.\n", record.control.acceleration, aside,
                      record.control.steering_rate / degree,
                      replay.scenario.task.vehicle.turns_on_the_spot() ? "°/s² of yaw" : "°/s");
  if (record.audit) text += fmt::format("The plan's probability of contact is {}.\n", chance_text(*record.audit));
  if (replay.deviation < 1e-3) return text + "This is the logged plan.\n";
  return text + fmt::format("It is up to {:.3f} m from the logged plan{}.\n", replay.deviation,
                            was_changed ? "" : ", so this build or machine plans otherwise than the run's");
}

std::string explanation_document(const Replay& replay) {
  Json json{{"format", 1}, {"deviation", replay.deviation}};
  json.update(Json::parse(cycle_text(replay.record, replay.scenario.task.vehicle, false)));
  const std::vector<Candidate>& candidates = replay.record.decision.candidates;
  for (int k = 0; k < std::ssize(candidates); ++k) {
    Json& candidate = json["candidates"][k];
    candidate.update({{"fate", fate_of(replay, k)}, {"active", Json::array()}, {"risk_shares", Json::object()}});
    if (!candidates[k].is_solved()) continue;
    for (const auto& [name, from, to] : candidates[k].active)
      candidate["active"].push_back({{"name", name}, {"from", from}, {"to", to}});
    for (const ActorRisk& risk : risks_of(replay, candidates[k].plan))
      candidate["risk_shares"][risk.actor_id] = risk.share;
  }
  return json_text(json, 2) + "\n";
}

}  // namespace riskway
