#include "planner/ocp_planner.hpp"

#include <algorithm>
#include <chrono>
#include <limits>
#include <optional>

#include "planner/driving_ocp.hpp"
#include "planner/guesses.hpp"
#include "planner/ipopt_solver.hpp"
#include "planner/plan_check.hpp"

namespace riskway {
namespace {

/// Below this cost nothing hinders the ego, so no other way is worth a solve.
constexpr double unhindered_cost = 0.05;
/// How often a hindered plan is challenged even though no guess beats it as it stands (s).
constexpr double challenge_period = 0.5;
/// An earlier candidate, the last plan first, yields only to one that is cheaper by this share and this much.
constexpr double switching_share = 0.02;
constexpr double switching_cost = 0.005;

/// The largest distance between two plans at the same time.
double separation(const Plan& a, const Plan& b) {
  double largest = 0;
  for (std::size_t k = 0; k < a.states.size(); ++k) {
    largest = std::max(largest, (a.states[k].pose.position - b.states[k].pose.position).norm());
  }
  return largest;
}

class OcpPlanner final : public Planner {
 public:
  OcpPlanner(const Task& task, const PlannerSettings& settings)
      : task_(task),
        settings_(settings),
        router_(task),
        problem_(task, settings),
        solver_({.max_iterations = settings.max_iterations}) {}

  Decision plan(const Observation& observation, std::span<const Prediction> predictions) override {
    Cycle cycle{observation, predictions, router_.update(observation.ego), {}, {}};
    problem_.update(observation.ego, cycle.route, predictions);
    if (last_plan_) {
      const Plan rest =
          continued(*last_plan_, observation.time - last_time_, task_.vehicle, observation.ego, settings_.horizon);
      solve(cycle, {"last plan", rest}, last_multipliers_);
    }
    if (cycle.best_cost() > unhindered_cost) try_other_guesses(cycle);

    Decision& decision = cycle.decision;
    if (decision.chosen >= 0) {
      decision.plan = decision.candidates[decision.chosen].plan;
    } else {
      fall_back(cycle);
    }
    last_plan_ = decision.plan;
    last_multipliers_ = std::move(cycle.multipliers);
    last_time_ = observation.time;
    return std::move(decision);
  }

 private:
  struct Cycle {
    const Observation& observation;
    std::span<const Prediction> predictions;
    const Route& route;
    Decision decision;
    std::vector<StageMultipliers> multipliers;  // of the chosen candidate

    [[nodiscard]] double best_cost() const {
      if (decision.chosen < 0) return std::numeric_limits<double>::infinity();
      return decision.candidates[decision.chosen].cost();
    }
  };

  /// Checks as far ahead as it takes to stop, with time to spare. What lies beyond is still the risk term's to weigh.
  [[nodiscard]] std::string check(const Cycle& cycle, const Plan& plan) const {
    const double stopping_time = std::abs(cycle.observation.ego.speed) / task_.vehicle.max_braking;
    return objection_to(plan, stopping_time + 1 + settings_.period, task_, cycle.predictions);
  }

  void solve(Cycle& cycle, const Guess& guess, std::span<const StageMultipliers> multipliers) {
    const Trajectory start = problem_.start_from(guess.plan);
    const auto began = std::chrono::steady_clock::now();
    Solution solution = solver_.solve(problem_, start, multipliers);
    Decision& decision = cycle.decision;
    decision.solver_seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();

    Candidate candidate{.guess = guess.name,
                        .status = std::string(name_of(solution.status)),
                        .iterations = solution.iterations,
                        .costs = problem_.costs(solution.trajectory),
                        .objection = {},
                        .plan = problem_.plan_of(solution.trajectory)};
    candidate.objection = solution.status == SolveStatus::converged ? check(cycle, candidate.plan)
                                                                    : "was not solved (" + candidate.status + ")";
    if (candidate.objection.empty() && candidate.cost() * (1 + switching_share) + switching_cost < cycle.best_cost()) {
      decision.chosen = static_cast<int>(decision.candidates.size());
      cycle.multipliers = std::move(solution.multipliers);
    }
    decision.candidates.push_back(std::move(candidate));
  }

  void try_other_guesses(Cycle& cycle) {
    const std::vector<Guess> guesses = fan_of_guesses(task_, cycle.route, cycle.observation.ego, settings_.horizon);
    std::vector<std::pair<double, std::size_t>> ranking;
    for (std::size_t k = 0; k < guesses.size(); ++k) {
      const double merit = problem_.merit(problem_.start_from(guesses[k].plan));
      if (std::isfinite(merit)) ranking.emplace_back(merit, k);
    }
    std::ranges::sort(ranking);

    // A solve improves on its guess, so now and then one that looks worse gets its chance too.
    bool challenge_is_due = cycle.observation.time >= next_challenge_;
    std::vector<const Plan*> tried;
    const double alike = task_.vehicle.width;
    for (const auto& [merit, index] : ranking) {
      const Plan& plan = guesses[index].plan;
      const auto& candidates = cycle.decision.candidates;
      if (std::ssize(candidates) >= settings_.max_solves) break;
      if (std::ranges::any_of(tried, [&](const Plan* other) { return separation(plan, *other) < alike; })) continue;
      if (merit >= cycle.best_cost()) {
        if (!challenge_is_due) break;
        if (separation(plan, candidates[cycle.decision.chosen].plan) < 2 * alike) continue;
        challenge_is_due = false;
        next_challenge_ = cycle.observation.time + challenge_period - settings_.period / 2;
      }
      tried.push_back(&plan);
      solve(cycle, guesses[index], {});
    }
  }

  /// Brakes, gently if that holds. When braking does not hold either, as with a pursuer, the least costly of braking
  /// and the solved candidates is driven.
  void fall_back(Cycle& cycle) {
    Decision& decision = cycle.decision;
    for (const Candidate& candidate : decision.candidates) {
      decision.fallback_reason += "the plan from '" + candidate.guess + "' " + candidate.objection + "; ";
    }
    std::string objection;
    for (const double share : {0.5, 1.0}) {
      decision.plan = braking_plan(task_.vehicle, cycle.route, cycle.observation.ego, settings_.horizon,
                                   share * task_.vehicle.max_braking);
      objection = check(cycle, decision.plan);
      if (objection.empty()) break;
    }
    decision.fallback_reason += objection.empty() ? "braking holds" : "braking " + objection;
    if (objection.empty()) return;

    double least_cost = problem_.merit(problem_.start_from(decision.plan));
    for (std::size_t k = 0; k < decision.candidates.size(); ++k) {
      const Candidate& candidate = decision.candidates[k];
      if (candidate.status != name_of(SolveStatus::converged) || candidate.cost() >= least_cost) continue;
      least_cost = candidate.cost();
      decision.plan = candidate.plan;
      decision.chosen = static_cast<int>(k);
    }
  }

  Task task_;
  PlannerSettings settings_;
  Router router_;
  DrivingOcp problem_;
  IpoptSolver solver_;
  std::optional<Plan> last_plan_;
  std::vector<StageMultipliers> last_multipliers_;
  double last_time_ = 0;
  double next_challenge_ = 0;
};

}  // namespace

std::unique_ptr<Planner> make_ocp_planner(const Task& task, const PlannerSettings& settings) {
  if (settings.solver != "ipopt") throw std::invalid_argument("there is no solver '" + settings.solver + "'");
  return std::make_unique<OcpPlanner>(task, settings);
}

}  // namespace riskway
