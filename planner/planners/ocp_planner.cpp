#include "planner/planners/ocp_planner.hpp"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "planner/ocp/risk_limited_ocp.hpp"
#include "planner/safety/fallback.hpp"
#include "planner/safety/risk_budget.hpp"
#include "planner/search/guess_selection.hpp"
#include "planner/search/plan_risk.hpp"
#include "planner/search/solver_choice.hpp"

namespace riskway {
namespace {

/// Below this cost nothing hinders the ego, so no other way is worth a solve.
constexpr double unhindered_cost = 0.02;
/// A hindered plan is stale after this long (s), or once its cost has grown by this factor since other guesses were
/// tried.
constexpr double restart_period = 0.5;
constexpr double stale_growth = 1.3;

class OcpPlanner final : public Planner {
 public:
  OcpPlanner(const Task& task, const PlannerSettings& settings, ProblemObserver observer, Avoidance avoidance)
      : router_(task, settings.horizon),
        scene_(task, settings, avoidance),
        observer_(std::move(observer)),
        solvers_(settings),
        usual_effort_(settings.solver == "ipopt" ? Effort::ipopt : Effort::full) {
    if (avoidance != Avoidance::risk_field) return;
    risk_limit_ = settings.risk_limit;
    if (settings.risk_budget > 0) budget_.emplace(scene_);
  }

  Decision plan(const Situation& situation) override {
    const Observation& observation = situation.observation;
    if (budget_ && !situation.audit) throw std::invalid_argument("a risk budget needs the audit");
    Cycle cycle{situation.predictions, {}, {}};
    Decision& decision = cycle.decision;
    if (budget_) scene_.set_risk_level(decision.risk_level = budget_->level());
    scene_.update(observation.ego, router_.update(observation.ego, observation.time), situation.predictions);
    search(cycle, observation.time);

    if (budget_ && decision.chosen >= 0) {
      const auto solve_limited = [&](const Guess& guess, double limit) {
        solve(cycle, std::array{Guess{guess.name + ", limited", guess.side, guess.plan}}, {}, usual_effort_,
              risk_limit_ > 0 ? std::min(limit, risk_limit_) : limit);
      };
      budget_->enforce(scene_, situation, solve_limited, decision);
    }
    last_multipliers_.clear();
    if (decision.chosen >= 0) {
      decision.plan = decision.candidates[decision.chosen].plan;
      last_multipliers_ = std::move(cycle.multipliers[decision.chosen]);
    } else {
      fall_back(scene_, situation.predictions, decision);
    }
    decision.knows_risk = scene_.avoidance == Avoidance::risk_field;
    if (decision.knows_risk) decision.risk = reported_risk(scene_, decision.plan);
    last_plan_ = decision.plan;
    last_time_ = observation.time;
    return std::move(decision);
  }

 private:
  struct Cycle {
    std::span<const Prediction> predictions;
    Decision decision;
    std::vector<std::vector<StageMultipliers>> multipliers;  // of each candidate; empty where they fit no later problem
  };

  void search(Cycle& cycle, double time) {
    const PlannerSettings& settings = scene_.settings;
    const Decision& decision = cycle.decision;
    std::vector<Guess> guesses;
    if (last_plan_) {
      guesses = {{"last plan", 0,
                  continued(*last_plan_, time - last_time_, scene_.task.vehicle, scene_.ego, settings.horizon)}};
      solve(cycle, guesses, last_multipliers_, usual_effort_, risk_limit_);
    }
    if (decision.chosen_cost() > unhindered_cost) {
      const std::vector<Guess> alternatives = restart_guesses(cycle, time);
      // With a plan in hand, several alternatives get only a brief solve each, which keeps the slowest cycles short.
      const bool is_brief = usual_effort_ == Effort::full && decision.chosen >= 0 && alternatives.size() > 1;
      solve(cycle, alternatives, {}, is_brief ? Effort::brief : usual_effort_, risk_limit_);
      resume_promising(cycle);
      guesses.insert(guesses.begin(), alternatives.begin(), alternatives.end());
    } else {
      restart_cost_ = 0;
    }
    if (settings.solver == "auto" && std::ranges::none_of(decision.candidates, &Candidate::is_solved)) {
      solve(cycle, std::span(guesses).first(1), {}, Effort::ipopt, risk_limit_);
    }
  }

  std::vector<Guess> restart_guesses(const Cycle& cycle, double time) {
    const Decision& decision = cycle.decision;
    const double cost = decision.chosen_cost();
    const bool has_grown = cost > stale_growth * restart_cost_;
    const bool is_stale = time >= next_restart_ || has_grown;
    if (is_stale) {
      next_restart_ = time + restart_period - scene_.settings.period / 2;
      // The cheapest guesses are timid, and are often solved back into the last plan.
      is_bold_turn_ = !is_bold_turn_;
    }
    restart_cost_ = is_stale ? cost : std::min(cost, restart_cost_);
    const Plan* plan = decision.chosen >= 0 ? &decision.candidates[decision.chosen].plan : nullptr;
    return pick_alternatives(scene_, {plan, cost, is_stale, is_bold_turn_ && !has_grown},
                             scene_.settings.max_solves - static_cast<int>(decision.candidates.size()));
  }

  /// A solve that ran out of iterations on its way to a better plan gets one more, from where it stopped.
  void resume_promising(Cycle& cycle) {
    if (cycle.decision.chosen < 0) return;
    const std::vector<Candidate>& candidates = cycle.decision.candidates;
    const auto promise = [](const Candidate& candidate) {
      return candidate.status == name_of(SolveStatus::iteration_limit) ? candidate.cost()
                                                                       : std::numeric_limits<double>::infinity();
    };
    const auto promising = std::ranges::min_element(candidates, {}, promise);
    if (promise(*promising) < 0.9 * cycle.decision.chosen_cost())
      solve(cycle, std::array{Guess{promising->guess + ", resumed", 0, promising->plan}}, {}, usual_effort_,
            risk_limit_);
  }

  /// Solves from each guess, with a limit on the risk integral unless that is 0, and judges the results in their order.
  void solve(Cycle& cycle, std::span<const Guess> guesses, std::span<const StageMultipliers> multipliers, Effort effort,
             double limit) {
    std::vector<DrivingOcp> problems(guesses.size(), DrivingOcp(scene_));
    std::vector<RiskLimitedOcp> limited;
    limited.reserve(guesses.size());
    std::vector<Attempt> attempts;
    for (std::size_t k = 0; k < guesses.size(); ++k) {
      Attempt& attempt =
          attempts.emplace_back(Attempt{&problems[k], problems[k].start_from(guesses[k].plan), multipliers});
      if (limit > 0) {
        attempt.problem = &limited.emplace_back(problems[k], limit);
        attempt.guess = limited.back().with_sum(attempt.guess);
      }
      if (observer_) observer_(*attempt.problem, attempt.guess, multipliers);
    }
    cycle.decision.solver_seconds += solvers_.solve(attempts, effort);

    for (std::size_t k = 0; k < guesses.size(); ++k) {
      Solution& solution = attempts[k].solution;
      if (limit > 0) solution.trajectory = RiskLimitedOcp::without_sum(solution.trajectory);
      Candidate candidate = attempts[k].candidate(guesses[k].name);
      candidate.costs = problems[k].costs(solution.trajectory);
      candidate.plan = problems[k].plan_of(solution.trajectory);
      if (candidate.is_solved()) {
        candidate.objection = objection_in(scene_, cycle.predictions, candidate.plan);
        candidate.active = problems[k].active_constraints(solution.trajectory);
        if (limit > 0 && problems[k].risk_integral(candidate.plan) > 0.98 * limit) {
          candidate.active.push_back({"risk integral", 0, scene_.settings.horizon.duration});
        }
      }
      add_candidate(std::move(candidate), cycle.decision);
      if (limit != risk_limit_) solution.multipliers.clear();
      cycle.multipliers.push_back(std::move(solution.multipliers));
    }
  }

  Router router_;
  DrivingScene scene_;
  ProblemObserver observer_;
  SolverChoice solvers_;
  Effort usual_effort_;
  double risk_limit_ = 0;
  std::optional<RiskBudget> budget_;
  std::optional<Plan> last_plan_;
  std::vector<StageMultipliers> last_multipliers_;
  double last_time_ = 0;
  double next_restart_ = 0;
  double restart_cost_ = 0;
  bool is_bold_turn_ = false;
};

}  // namespace

std::unique_ptr<Planner> make_ocp_planner(const Task& task, const PlannerSettings& settings, ProblemObserver observer,
                                          Avoidance avoidance) {
  if (settings.max_solves < 1) throw std::invalid_argument("a planner needs at least one solve a cycle");
  return std::make_unique<OcpPlanner>(task, settings, std::move(observer), avoidance);
}

}  // namespace riskway
