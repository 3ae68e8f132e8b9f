#include "planner/safety/risk_budget.hpp"

#include <algorithm>
#include <cmath>

#include "planner/safety/fallback.hpp"

namespace riskway {
namespace {

/// Of the budget. The rest is room for the next cycle's news.
constexpr double aimed_load = 0.7;

/// What is left of a run's budget is priced at this many times a plan's, as it has to last for several encounters.
constexpr double run_surcharge = 15;

/// The level at which spending `budget`, where risk has that weight, costs as much as standing still for 1.5 s.
double level_that_prices(double budget, double weight, const PlannerSettings& settings) {
  return 1.5 * settings.weights.progress / (budget * weight + 1e-12);
}

const Audit& audit_of(Candidate& candidate, const Situation& situation) {
  if (!candidate.audit) candidate.audit = situation.audit(candidate.plan);
  return *candidate.audit;
}

double run_load(const PlannerSettings& settings, const Situation& situation, const Plan& plan) {
  return settings.budget.run > 0 && situation.budget_left ? 1 - situation.budget_left(plan) / settings.budget.run : 0;
}

double load_of(Candidate& candidate, const PlannerSettings& settings, const Situation& situation) {
  return std::max(settings.budget.plan > 0 ? audit_of(candidate, situation).upper / settings.budget.plan : 0,
                  run_load(settings, situation, candidate.plan));
}

/// Chooses the cheapest candidate within the budgets, if there is one. One that could not win is not audited.
bool choose_within(const PlannerSettings& settings, const Situation& situation, Decision& decision) {
  int best = -1;
  for (int k = 0; k < std::ssize(decision.candidates); ++k) {
    Candidate& candidate = decision.candidates[k];
    if (candidate.objection) continue;
    if (best >= 0 && !is_clearly_cheaper(candidate.cost(), decision.candidates[best].cost())) continue;
    if (load_of(candidate, settings, situation) <= 1) best = k;
  }
  if (best >= 0) decision.chosen = best;
  return best >= 0;
}

/// A difference in harm that a sample of this size could make up is no reason to take a dearer plan.
void choose_least_harmful(const Situation& situation, Decision& decision) {
  for (int k = 0; k < std::ssize(decision.candidates); ++k) {
    if (decision.candidates[k].objection) continue;
    const Audit& other = audit_of(decision.candidates[k], situation);
    const double harm = audit_of(decision.candidates[decision.chosen], situation).harm;
    if (other.harm + 2 * std::sqrt(harm / other.samples) < harm) decision.chosen = k;
  }
}

}  // namespace

double budget_load(const PlannerSettings& settings, const Situation& situation, const Plan& plan) {
  Candidate candidate;
  candidate.plan = plan;
  return load_of(candidate, settings, situation);
}

// At the highest level, a plan's whole budget has its price where the audit ends, and a tenth of the run's has it now.
RiskBudget::RiskBudget(const DrivingScene& scene) : settings_(scene.settings) {
  if (settings_.budget.plan > 0) {
    const double weight = scene.risk_weights.at(std::lround(settings_.audited_time() / settings_.horizon.step()));
    highest_level_ = std::max(highest_level_, level_that_prices(settings_.budget.plan, weight, settings_));
  }
  if (settings_.budget.run > 0)
    highest_level_ = std::max(highest_level_, level_that_prices(settings_.budget.run / run_surcharge / 10,
                                                                settings_.weights.risk, settings_));
  level_ = lowest_level(settings_.budget.run);
}

// The less is left of a run's budget, the dearer it is, so that some is kept for what comes later.
double RiskBudget::lowest_level(double run_budget_left) const {
  const auto price = [&](double budget) { return level_that_prices(budget, settings_.weights.risk, settings_); };
  const double for_plan = settings_.budget.plan > 0 ? std::min(1.0, price(settings_.budget.plan)) : 0;
  const double for_run = settings_.budget.run > 0 ? price(std::max(0.0, run_budget_left) / run_surcharge) : 0;
  return std::min(highest_level_, std::max(for_plan, for_run));
}

void RiskBudget::enforce(const Situation& situation, Decision& decision, const std::function<void(double)>& solve_at) {
  constexpr int most_raises = 3;
  constexpr double raise = 5;
  decision.risk_level = level_;
  if (decision.chosen < 0) return;
  bool is_within = choose_within(settings_, situation, decision);
  for (int raises = 0; !is_within && raises < most_raises && level_ < highest_level_; ++raises) {
    decision.risk_level = level_ = std::min(highest_level_, raise * level_);
    solve_at(level_);
    if (decision.chosen < 0) return;
    is_within = choose_within(settings_, situation, decision);
  }
  decision.within_budget = is_within;
  if (!is_within) {
    choose_least_harmful(situation, decision);
    return;
  }
  Candidate& chosen = decision.candidates[decision.chosen];
  const double used = run_load(settings_, situation, chosen.plan);
  const double load = settings_.budget.plan > 0 ? audit_of(chosen, situation).upper / settings_.budget.plan : 0;
  level_ = std::clamp(level_ * std::clamp(std::sqrt(load / aimed_load), 0.7, 1.2),
                      lowest_level((1 - used) * settings_.budget.run), highest_level_);
}

}  // namespace riskway
