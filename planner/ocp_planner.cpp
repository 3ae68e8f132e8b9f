#include "planner/ocp_planner.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <optional>
#include <utility>

#include "planner/challengers.hpp"
#include "planner/driving_ocp.hpp"
#include "planner/ipopt_solver.hpp"
#include "planner/plan_check.hpp"
#include "planner/riccati/solver.hpp"

namespace riskway {
namespace {

/// Below this cost nothing hinders the ego, so no other way is worth a solve.
constexpr double unhindered_cost = 0.02;
/// A hindered plan is stale after this long (s), or once its cost has grown by this factor since it was challenged.
constexpr double challenge_period = 0.5;
constexpr double stale_growth = 1.3;
/// An earlier candidate, the last plan first, yields only to one that is cheaper by this share and this much.
constexpr double switching_share = 0.02;
constexpr double switching_cost = 0.005;

bool is_solved(const Candidate& candidate) { return candidate.status == name_of(SolveStatus::converged); }

class OcpPlanner final : public Planner {
 public:
  OcpPlanner(const Task& task, const PlannerSettings& settings, ProblemObserver observer)
      : router_(task, settings.horizon), scene_(task, settings), observer_(std::move(observer)) {
    for (int k = 0; k < std::min(settings.max_solves, guess_sides); ++k) {
      riccati_.emplace_back(solver_options());
      brief_riccati_.emplace_back(SolverOptions{.max_iterations = (settings.max_iterations + 2) / 3});
    }
  }

  Decision plan(const Observation& observation, std::span<const Prediction> predictions) override {
    const PlannerSettings& settings = scene_.settings;
    scene_.update(observation.ego, router_.update(observation.ego, observation.time), predictions);
    Cycle cycle{predictions, {}, {}};
    const bool use_ipopt = settings.solver == "ipopt";
    std::vector<Guess> guesses;
    if (last_plan_) {
      const double elapsed = observation.time - last_time_;
      guesses = {{"last plan", 0, continued(*last_plan_, elapsed, scene_.task.vehicle, scene_.ego, settings.horizon)}};
      solve(cycle, guesses, last_multipliers_, use_ipopt);
    }
    if (cycle.best_cost() > unhindered_cost) {
      const std::vector<Guess> challengers = challenge(cycle, observation.time);
      solve(cycle, challengers, {}, use_ipopt);
      resume_promising(cycle, use_ipopt);
      guesses.insert(guesses.begin(), challengers.begin(), challengers.end());
    } else {
      challenged_cost_ = 0;
    }
    Decision& decision = cycle.decision;
    if (settings.solver == "auto" && std::ranges::none_of(decision.candidates, is_solved)) {
      solve(cycle, std::span(guesses).first(1), {}, true);
    }

    if (decision.chosen >= 0) {
      decision.plan = decision.candidates[decision.chosen].plan;
    } else {
      fall_back(cycle);
    }
    decision.risk = DrivingOcp(scene_).encounters(decision.plan, 1);
    last_plan_ = decision.plan;
    last_multipliers_ = std::move(cycle.multipliers);
    last_time_ = observation.time;
    return std::move(decision);
  }

 private:
  struct Cycle {
    std::span<const Prediction> predictions;
    Decision decision;
    std::vector<StageMultipliers> multipliers;  // of the chosen candidate

    [[nodiscard]] double best_cost() const {
      if (decision.chosen < 0) return std::numeric_limits<double>::infinity();
      return decision.candidates[decision.chosen].cost();
    }
  };

  [[nodiscard]] SolverOptions solver_options() const { return {.max_iterations = scene_.settings.max_iterations}; }

  std::vector<Guess> challenge(const Cycle& cycle, double time) {
    const Decision& decision = cycle.decision;
    const double cost = cycle.best_cost();
    const bool has_grown = cost > stale_growth * challenged_cost_;
    const bool is_stale = time >= next_challenge_ || has_grown;
    if (is_stale) {
      next_challenge_ = time + challenge_period - scene_.settings.period / 2;
      // The cheapest guesses are timid, and are often solved back into the last plan.
      is_bold_turn_ = !is_bold_turn_;
    }
    challenged_cost_ = is_stale ? cost : std::min(cost, challenged_cost_);
    const Plan* plan = decision.chosen >= 0 ? &decision.candidates[decision.chosen].plan : nullptr;
    return pick_challengers(scene_, {plan, cost, is_stale, is_bold_turn_ && !has_grown},
                            scene_.settings.max_solves - static_cast<int>(decision.candidates.size()));
  }

  /// A solve that ran out of iterations on its way to a better plan gets one more, from where it stopped.
  void resume_promising(Cycle& cycle, bool use_ipopt) {
    if (cycle.decision.chosen < 0) return;
    const std::vector<Candidate>& candidates = cycle.decision.candidates;
    const auto promise = [](const Candidate& candidate) {
      return candidate.status == name_of(SolveStatus::iteration_limit) ? candidate.cost()
                                                                       : std::numeric_limits<double>::infinity();
    };
    const auto promising = std::ranges::min_element(candidates, {}, promise);
    if (promise(*promising) < 0.9 * cycle.best_cost())
      solve(cycle, std::array{Guess{promising->guess + ", resumed", 0, promising->plan}}, {}, use_ipopt);
  }

  /// Checks as far ahead as it takes to stop, with time to spare. What lies beyond is still the risk term's to weigh.
  [[nodiscard]] std::string check(const Cycle& cycle, const Plan& plan) const {
    const double stopping_time = std::abs(scene_.ego.speed) / scene_.task.vehicle.max_braking;
    double duration = stopping_time + 1 + scene_.settings.period;
    // The run ends at the goal, and a map may end right after it.
    if (scene_.route.schedule) duration = std::min(duration, scene_.route.schedule->arrival + scene_.settings.period);
    return objection_to(plan, duration, scene_.task, cycle.predictions,
                        [&](const Prediction& other) { return scene_.is_follower(other); });
  }

  /// Solves from each guess, side by side unless IPOPT does it, and then judges the results in their order.
  void solve(Cycle& cycle, std::span<const Guess> guesses, std::span<const StageMultipliers> multipliers,
             bool use_ipopt) {
    std::vector<DrivingOcp> problems(guesses.size(), DrivingOcp(scene_));
    std::vector<Solution> solutions(guesses.size());
    for (std::size_t k = 0; k < guesses.size(); ++k) {
      solutions[k].trajectory = problems[k].start_from(guesses[k].plan);
      if (observer_) observer_(problems[k], solutions[k].trajectory, multipliers);
    }
    const auto began = std::chrono::steady_clock::now();
    if (use_ipopt) {
      if (!ipopt_) ipopt_ = std::make_unique<IpoptSolver>(solver_options(), /*second_order_corrections=*/false);
      for (std::size_t k = 0; k < guesses.size(); ++k) {
        solutions[k] = ipopt_->solve(problems[k], solutions[k].trajectory, multipliers);
      }
    } else {
      // With a plan in hand, several rivals get only a brief solve each, which keeps the slowest cycles short.
      std::vector<RiccatiSolver>& solvers =
          cycle.decision.chosen >= 0 && guesses.size() > 1 ? brief_riccati_ : riccati_;
      tbb::parallel_for(std::size_t{0}, guesses.size(), [&](std::size_t k) {
        solutions[k] = solvers.at(k).solve(problems[k], solutions[k].trajectory, multipliers);
      });
    }
    cycle.decision.solver_seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();

    for (std::size_t k = 0; k < guesses.size(); ++k) {
      Solution& solution = solutions[k];
      judge(cycle,
            {.guess = guesses[k].name,
             .solver = use_ipopt ? "ipopt" : "riccati",
             .status = std::string(name_of(solution.status)),
             .iterations = solution.iterations,
             .costs = problems[k].costs(solution.trajectory),
             .objection = {},
             .plan = problems[k].plan_of(solution.trajectory)},
            std::move(solution.multipliers));
    }
  }

  void judge(Cycle& cycle, Candidate candidate, std::vector<StageMultipliers> multipliers) const {
    candidate.objection =
        is_solved(candidate) ? check(cycle, candidate.plan) : "was not solved (" + candidate.status + ")";
    if (candidate.objection.empty() && candidate.cost() * (1 + switching_share) + switching_cost < cycle.best_cost()) {
      cycle.decision.chosen = static_cast<int>(cycle.decision.candidates.size());
      cycle.multipliers = std::move(multipliers);
    }
    cycle.decision.candidates.push_back(std::move(candidate));
  }

  /// Brakes, gently if that holds. When braking does not hold either, as with a pursuer, the least costly of braking
  /// and the solved candidates is driven.
  void fall_back(Cycle& cycle) const {
    Decision& decision = cycle.decision;
    for (const Candidate& candidate : decision.candidates) {
      decision.fallback_reason += "the plan from '" + candidate.guess + "' " + candidate.objection + "; ";
    }
    const Vehicle& vehicle = scene_.task.vehicle;
    std::string objection;
    for (const double share : {0.5, 1.0}) {
      decision.plan =
          braking_plan(vehicle, scene_.route, scene_.ego, scene_.settings.horizon, share * vehicle.max_braking);
      objection = check(cycle, decision.plan);
      if (objection.empty()) break;
    }
    decision.fallback_reason += objection.empty() ? "braking holds" : "braking " + objection;
    // Only a period of the first step is driven, so stopping over the whole step would overrun the checked plan.
    double& first = decision.plan.controls.front().acceleration;
    if (std::abs(scene_.ego.speed) < vehicle.max_braking * decision.plan.step) {
      first = std::clamp(-scene_.ego.speed / std::min(scene_.settings.period, decision.plan.step), -vehicle.max_braking,
                         vehicle.max_braking);
    }
    if (objection.empty()) return;

    DrivingOcp problem(scene_);
    double least_cost = problem.merit(problem.start_from(decision.plan));
    for (std::size_t k = 0; k < decision.candidates.size(); ++k) {
      const Candidate& candidate = decision.candidates[k];
      if (!is_solved(candidate) || candidate.cost() >= least_cost) continue;
      if (objection.starts_with(leaves_the_road) && candidate.objection.starts_with(leaves_the_road)) continue;
      least_cost = candidate.cost();
      decision.plan = candidate.plan;
      decision.chosen = static_cast<int>(k);
    }
  }

  Router router_;
  DrivingScene scene_;
  ProblemObserver observer_;
  std::vector<RiccatiSolver> riccati_;  // one for each guess of a batch
  std::vector<RiccatiSolver> brief_riccati_;
  std::unique_ptr<IpoptSolver> ipopt_;  // made when first needed
  std::optional<Plan> last_plan_;
  std::vector<StageMultipliers> last_multipliers_;
  double last_time_ = 0;
  double next_challenge_ = 0;
  double challenged_cost_ = 0;
  bool is_bold_turn_ = false;
};

}  // namespace

std::unique_ptr<Planner> make_ocp_planner(const Task& task, const PlannerSettings& settings, ProblemObserver observer) {
  if (std::ranges::find(solver_names, settings.solver) == solver_names.end()) {
    throw std::invalid_argument("there is no solver '" + settings.solver + "'");
  }
  if (settings.max_solves < 1) throw std::invalid_argument("a planner needs at least one solve a cycle");
  return std::make_unique<OcpPlanner>(task, settings, std::move(observer));
}

}  // namespace riskway
