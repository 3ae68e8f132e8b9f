#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "planner/ipopt_solver.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/settings.hpp"
#include "planner/riccati/solver.hpp"

namespace riskway {

/// One problem with its start, and then with its solution.
struct Attempt {
  const Ocp* problem;
  Trajectory guess;
  std::span<const StageMultipliers> multipliers;
  double cutoff = std::numeric_limits<double>::infinity();  ///< a cost above which the solution is of no use
  Solution solution{};
  std::string_view solver{};

  /// Has the solver's state, and an objection unless it converged.
  [[nodiscard]] Candidate candidate(std::string guess_name) const;
};

enum class Solver : std::uint8_t { riccati, ipopt };

/// A planner's solvers, which keep their memory from cycle to cycle.
class SolverChoice {
 public:
  /// Throws std::invalid_argument if the settings name an unknown solver.
  explicit SolverChoice(const PlannerSettings& settings);
  /// No result depends on their memory, so a copy starts without it.
  SolverChoice(const SolverChoice& other) : max_iterations_(other.max_iterations_) {}
  SolverChoice& operator=(const SolverChoice&) = delete;
  ~SolverChoice() = default;

  /// Solves the attempts, side by side unless IPOPT does it. Returns the seconds that it took.
  double solve(std::span<Attempt> attempts, Solver solver);

 private:
  int max_iterations_;
  std::vector<RiccatiSolver> riccati_;  // one for each attempt of a batch
  std::unique_ptr<IpoptSolver> ipopt_;  // made when first needed
};

}  // namespace riskway
