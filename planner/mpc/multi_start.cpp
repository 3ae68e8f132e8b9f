#include "planner/mpc/multi_start.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "planner/ocp/risk_limited_ocp.hpp"
#include "planner/safety/fallback.hpp"
#include "planner/safety/plan_check.hpp"

namespace riskway {

MultiStart::MultiStart(DrivingScene scene, double risk_limit, ProblemObserver observer)
    : scene_(std::move(scene)),
      risk_limit_(risk_limit),
      observer_(std::move(observer)),
      solvers_(scene_.settings),
      usual_solver_(scene_.settings.solve.solver == "ipopt" ? Solver::ipopt : Solver::riccati) {
  if (risk_limit > 0 && scene_.task.vehicle.moves_sideways())
    throw std::invalid_argument("a risk limit needs a variable that a holonomic drive's problem has no room for");
  if (scene_.settings.solve.max_solves < 1) throw std::invalid_argument("a planner needs at least one solve a cycle");
}

Decision MultiStart::search(double time) {
  const PlannerSettings& settings = scene_.settings;
  multipliers_.clear();
  Decision decision;
  std::vector<Guess> guesses;
  if (last_plan_) {
    last_plan_ = continued(*last_plan_, time - time_, scene_.task.vehicle, scene_.ego, settings.horizon);
    guesses = {{"last plan", *last_plan_}};
    solve(guesses, last_multipliers_, usual_solver_, decision);
  }
  time_ = time;
  const std::size_t spare = settings.solve.max_solves - guesses.size();
  std::vector<Guess> others;
  if (spare > 0) {
    others = decision.chosen >= 0 ? manoeuvres_.rivals_of(decision.candidates[decision.chosen], scene_, time)
                                  : manoeuvres_.best_on_each_side(scene_);
    others.resize(std::min(others.size(), spare));
  }
  // Without a choice yet, the best guess goes first and sets the cost that the others have to beat.
  const std::size_t leading =
      decision.chosen < 0 && !settings.has_budget() ? std::min<std::size_t>(1, others.size()) : 0;
  solve(std::span(others).first(leading), {}, usual_solver_, decision);
  solve(std::span(others).subspan(leading), {}, usual_solver_, decision);
  solve_again(decision);
  const auto is_unsolved = [](const Candidate& candidate) {
    return is_of_kind(candidate.objection, Objection::Kind::unsolved);
  };
  if (settings.solve.solver == "auto" && std::ranges::all_of(decision.candidates, is_unsolved)) {
    solve(std::span<const Guess>(others.empty() ? guesses : others).first(1), {}, Solver::ipopt, decision);
  }
  return decision;
}

void MultiStart::search_again(Decision& decision) {
  std::vector<Guess> guesses;
  if (decision.chosen >= 0)
    guesses.push_back({decision.candidates[decision.chosen].guess, decision.candidates[decision.chosen].plan});
  guesses.push_back(manoeuvres_.best_on_each_side(scene_).front());
  decision.candidates.clear();
  decision.chosen = -1;
  multipliers_.clear();
  solve(guesses, {}, usual_solver_, decision);
}

void MultiStart::conclude(Decision& decision) {
  last_multipliers_.clear();
  if (decision.chosen >= 0) {
    decision.plan = decision.candidates[decision.chosen].plan;
    last_multipliers_ = std::move(multipliers_[decision.chosen]);
  } else {
    fall_back(scene_, scene_.expected, last_plan_ ? &*last_plan_ : nullptr, decision);
  }
  decision.route = scene_.reference.route;
  decision.indicator = scene_.reference.indicator;
  last_plan_ = decision.plan;
}

/// The cheapest candidate gets a second solve if it only ran out of iterations or grazed the road's edge, which the
/// constraints test at just a few points.
void MultiStart::solve_again(Decision& decision) {
  constexpr double wide_edge_margin = 0.15;  // vehicle widths
  const Candidate& cheapest = *std::ranges::min_element(decision.candidates, {}, &Candidate::cost);
  const bool grazes = is_of_kind(cheapest.objection, Objection::Kind::leaves_road);
  if (!grazes && cheapest.status != SolveStatus::iteration_limit) return;
  if (!is_clearly_cheaper(cheapest.cost(), decision.chosen_cost())) return;
  solve(std::array{Guess{cheapest.guess + ", again", cheapest.plan}}, {}, usual_solver_, decision,
        grazes ? wide_edge_margin : DrivingOcp::usual_edge_margin);
}

/// Solves from each guess, and judges the results in their order.
void MultiStart::solve(std::span<const Guess> guesses, std::span<const StageMultipliers> multipliers, Solver solver,
                       Decision& decision, double edge_margin) {
  if (guesses.empty()) return;
  std::vector<DrivingOcp> problems(guesses.size(), DrivingOcp(scene_, edge_margin));
  std::vector<RiskLimitedOcp> limited;
  limited.reserve(guesses.size());
  std::vector<Attempt> attempts;
  for (std::size_t k = 0; k < guesses.size(); ++k) {
    Attempt& attempt =
        attempts.emplace_back(Attempt{&problems[k], problems[k].start_from(guesses[k].plan), multipliers});
    // A budget may rule the chosen candidate out, and then needs the costlier ones.
    if (!scene_.settings.has_budget()) attempt.cutoff = clearly_cheaper_than(decision.chosen_cost());
    if (risk_limit_ > 0) {
      attempt.problem = &limited.emplace_back(problems[k], risk_limit_);
      attempt.guess = limited.back().with_sum(attempt.guess);
    }
    if (observer_) observer_(*attempt.problem, attempt.guess, multipliers);
  }
  decision.solver_seconds += solvers_.solve(attempts, solver);

  for (std::size_t k = 0; k < guesses.size(); ++k) {
    Solution& solution = attempts[k].solution;
    if (risk_limit_ > 0) solution.trajectory = RiskLimitedOcp::without_sum(solution.trajectory);
    Candidate candidate = attempts[k].candidate(guesses[k].name);
    candidate.costs = problems[k].costs(solution.trajectory);
    candidate.plan = problems[k].plan_of(solution.trajectory);
    if (solution.status == SolveStatus::converged) {
      candidate.objection = check_plan(candidate.plan, scene_, scene_.expected);
      candidate.active = problems[k].active_constraints(solution.trajectory);
      if (risk_limit_ > 0 && problems[k].risk_integral(candidate.plan) > 0.98 * risk_limit_) {
        candidate.active.push_back({"risk integral", 0, scene_.settings.horizon.duration});
      }
    }
    add_candidate(std::move(candidate), decision);
    multipliers_.push_back(std::move(solution.multipliers));
  }
}

}  // namespace riskway
