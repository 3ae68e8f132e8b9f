#include "planner/search/solver_choice.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <chrono>
#include <stdexcept>

namespace riskway {

Candidate Attempt::candidate(std::string guess_name) const {
  Candidate result;
  result.guess = std::move(guess_name);
  result.solver = solver;
  result.status = solution.status;
  result.iterations = solution.iterations;
  if (solution.status == SolveStatus::converged) return result;
  result.objection = {Objection::Kind::unsolved, solution.status == SolveStatus::given_up
                                                     ? "was given up, as it was unlikely to beat the choice"
                                                     : "was not solved (" + std::string(result.status_name()) + ")"};
  return result;
}

SolverChoice::SolverChoice(const PlannerSettings& settings) : max_iterations_(settings.solve.max_iterations) {
  if (std::ranges::find(solver_names, settings.solve.solver) == solver_names.end()) {
    throw std::invalid_argument("there is no solver '" + settings.solve.solver + "'");
  }
}

double SolverChoice::solve(std::span<Attempt> attempts, Solver solver) {
  const auto began = std::chrono::steady_clock::now();
  const SolverOptions options{.max_iterations = max_iterations_};
  if (solver == Solver::ipopt) {
    if (!ipopt_) ipopt_ = std::make_unique<IpoptSolver>(options, /*second_order_corrections=*/false);
    for (Attempt& attempt : attempts) {
      attempt.solution = ipopt_->solve(*attempt.problem, attempt.guess, attempt.multipliers);
      attempt.solver = "ipopt";
    }
  } else {
    while (riccati_.size() < attempts.size()) riccati_.emplace_back(options);
    tbb::parallel_for(std::size_t{0}, attempts.size(), [&](std::size_t k) {
      Attempt& attempt = attempts[k];
      attempt.solution = riccati_[k].solve_below(attempt.cutoff, *attempt.problem, attempt.guess, attempt.multipliers);
      attempt.solver = "riccati";
    });
  }
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

}  // namespace riskway
