#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "planner/ocp/driving_ocp.hpp"
#include "planner/search/manoeuvre_search.hpp"
#include "planner/search/solver_choice.hpp"

namespace riskway {

/// Is shown each problem, with its guess and multipliers, before it is solved.
using ProblemObserver = std::function<void(const Ocp&, const Trajectory&, std::span<const StageMultipliers>)>;

/// Solves a scene's driving problem in cycle after cycle: from the last plan, and from guesses that go another way. It
/// uses the threads of the caller's oneTBB arena, and its results do not depend on their number.
class MultiStart {
 public:
  /// `risk_limit` bounds the risk integral, unless it is 0. Throws std::invalid_argument
  /// for an unknown solver.
  MultiStart(DrivingScene scene, double risk_limit, ProblemObserver observer = {});

  DrivingScene& scene() { return scene_; }

  /// The last plan stays a guess, but its multipliers belong to another problem.
  void take_task(const Task& task) {
    scene_.take_task(task);
    last_multipliers_.clear();
  }

  /// Begins a cycle, once the scene is updated. The cheapest candidate that passes the safety check is chosen.
  Decision search(double time);

  /// Replaces the candidates once the scene's weights have changed. It solves from the chosen one, and from the best
  /// guess.
  void search_again(Decision& decision);

  /// Ends the cycle. The plan is the chosen candidate's, or the fallback.
  void conclude(Decision& decision);

 private:
  void solve(std::span<const Guess> guesses, std::span<const StageMultipliers> multipliers, Solver solver,
             Decision& decision, double edge_margin = DrivingOcp::usual_edge_margin);
  void solve_again(Decision& decision);

  DrivingScene scene_;
  double risk_limit_;
  ProblemObserver observer_;
  SolverChoice solvers_;
  Solver usual_solver_;
  ManoeuvreSearch manoeuvres_;

  std::vector<std::vector<StageMultipliers>> multipliers_;  // of each candidate; empty where they fit no later problem
  std::optional<Plan> last_plan_;
  std::vector<StageMultipliers> last_multipliers_;
  double time_ = 0;
};

}  // namespace riskway
