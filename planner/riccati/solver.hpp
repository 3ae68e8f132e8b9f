#pragma once

#include <memory>
#include <span>

#include "planner/model/ocp.hpp"

namespace riskway {

/// Solves an Ocp by a primal-dual interior-point method whose Newton steps are Riccati recursions, so an iteration
/// costs time in proportion to the stages. It holds bounds, path constraints and fixed variables, shifts the Hessian
/// until the step descends, and searches along it with a filter. It has no restoration phase, so it reports an
/// infeasible problem as failed. Solvers do not share anything, and one that has solved a problem of the same size does
/// not allocate.
class RiccatiSolver {
 public:
  explicit RiccatiSolver(const SolverOptions& options);
  RiccatiSolver(RiccatiSolver&&) noexcept;
  RiccatiSolver& operator=(RiccatiSolver&&) noexcept;
  ~RiccatiSolver();

  /// Starts from `guess`, and warm if `multipliers` are given. The result lasts until the next call.
  /// Throws std::invalid_argument unless the problem has 3, 6 or 7 states and 2 inputs, or 6 and 3, its states are
  /// fixed at stage 0, and the guess has a stage a node.
  const Solution& solve(const Ocp& problem, const Trajectory& guess,
                        std::span<const StageMultipliers> multipliers = {});

  /// The same, but it gives up once its progress shows that the objective is unlikely to end below `cutoff`.
  const Solution& solve_below(double cutoff, const Ocp& problem, const Trajectory& guess,
                              std::span<const StageMultipliers> multipliers = {});

 private:
  struct Methods;
  std::unique_ptr<Methods> methods_;
};

}  // namespace riskway
