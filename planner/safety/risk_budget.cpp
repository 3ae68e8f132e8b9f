#include "planner/safety/risk_budget.hpp"

#include <algorithm>
#include <cmath>

#include "planner/ocp/driving_ocp.hpp"
#include "planner/safety/fallback.hpp"
#include "planner/search/guess_selection.hpp"

namespace riskway {
namespace {

/// Of the budget. The rest is room for the confidence interval, and for the next cycle's sample.
constexpr double aimed_share = 0.55;

/// The level at which spending the whole budget, `time` ahead, costs as much as standing still for 1.5 s.
double level_that_prices_budget(const DrivingScene& scene, double time) {
  const double weight = scene.risk_weights.at(std::lround(time / scene.settings.horizon.step()));
  return 1.5 * scene.settings.weights.progress / (scene.settings.risk_budget * weight + 1e-12);
}

const Audit& audit_of(Candidate& candidate, const Situation& situation) {
  if (!candidate.audit) candidate.audit = situation.audit(candidate.plan);
  return *candidate.audit;
}

/// The index of the cheapest candidate within the budget, or -1. One that could not win is not audited.
int cheapest_within(double budget, const Situation& situation, Decision& decision) {
  int best = -1;
  for (int k = 0; k < std::ssize(decision.candidates); ++k) {
    Candidate& candidate = decision.candidates[k];
    if (candidate.objection_kind != Objection::none) continue;
    if (best >= 0 && !is_clearly_cheaper(candidate.cost(), decision.candidates[best].cost())) continue;
    if (audit_of(candidate, situation).upper <= budget) best = k;
  }
  return best;
}

/// A difference in harm that a sample of this size could make up is no reason to take a dearer plan.
int least_harmful(int cheapest, const Situation& situation, Decision& decision) {
  int best = cheapest;
  for (int k = 0; k < std::ssize(decision.candidates); ++k) {
    if (decision.candidates[k].objection_kind != Objection::none) continue;
    const Audit& other = audit_of(decision.candidates[k], situation);
    const double harm = audit_of(decision.candidates[best], situation).harm;
    if (other.harm + 2 * std::sqrt(harm / other.samples) < harm) best = k;
  }
  return best;
}

}  // namespace

// At the lowest level the whole budget has that price now, and at the highest where the audit ends.
RiskBudget::RiskBudget(const DrivingScene& scene)
    : budget_(scene.settings.risk_budget),
      lowest_level_(std::min(1.0, level_that_prices_budget(scene, 0))),
      highest_level_(std::max(1.0, level_that_prices_budget(scene, scene.settings.audited_time()))),
      level_(lowest_level_) {}

void RiskBudget::enforce(const DrivingScene& scene, const Situation& situation, const LimitedSolve& solve,
                         Decision& decision) {
  const int cheapest = decision.chosen;
  const double aim = aimed_share * budget_;
  const Audit first = audit_of(decision.candidates[cheapest], situation);
  if (first.upper <= budget_) {
    decision.within_budget = true;
    level_ =
        std::clamp(level_ * std::clamp(std::sqrt(first.probability / aim), 0.7, 1.2), lowest_level_, highest_level_);
    return;
  }

  // The integral is about in proportion to the probability, for plans that pass everyone on the same side.
  const DrivingOcp problem(scene);
  double limit = 0;
  int best = -1;
  for (int from = cheapest, round = 0; best < 0 && from >= 0 && round < 2; ++round) {
    Candidate& start = decision.candidates[from];
    const double probability = audit_of(start, situation).probability;
    limit = std::max(1e-9, problem.risk_integral(start.plan) * aim / std::max(probability, aim));
    solve({round == 0 ? start.guess : "again", 0, start.plan}, limit);
    from = decision.candidates.back().objection_kind == Objection::none
               ? static_cast<int>(decision.candidates.size()) - 1
               : -1;
    best = cheapest_within(budget_, situation, decision);
  }
  if (best < 0) {
    for (const RankedGuess& ranked : ranked_fan(scene)) {
      if (problem.risk_integral(ranked.guess.plan) > limit) continue;
      solve(ranked.guess, limit);
      best = cheapest_within(budget_, situation, decision);
      break;
    }
  }
  decision.within_budget = best >= 0;
  decision.chosen = best >= 0 ? best : least_harmful(cheapest, situation, decision);
  level_ = std::clamp(level_ * std::clamp(first.probability / aim, 1.2, 3.0), lowest_level_, highest_level_);
}

}  // namespace riskway
