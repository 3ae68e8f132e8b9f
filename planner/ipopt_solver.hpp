#pragma once

#include <memory>
#include <span>

#include "planner/model/ocp.hpp"

namespace riskway {

/// Solves an Ocp with IPOPT, from its exact sparse Jacobian and Hessian. IPOPT's linear solver is not thread-safe, so
/// the solves of one process take turns.
class IpoptSolver {
 public:
  /// Second-order corrections are IPOPT's default, but make it zigzag where a cost bends sharply.
  explicit IpoptSolver(const SolverOptions& options, bool second_order_corrections = true);
  IpoptSolver(const IpoptSolver&) = delete;
  IpoptSolver& operator=(const IpoptSolver&) = delete;
  ~IpoptSolver();

  /// Starts from `guess`, and warm if `multipliers` are given. A solve that fails says so in its status;
  /// only exceptions from `problem` pass through. Throws std::invalid_argument unless the guess has a stage a node.
  Solution solve(const Ocp& problem, const Trajectory& guess, std::span<const StageMultipliers> multipliers = {});

 private:
  struct Application;
  std::unique_ptr<Application> application_;
};

}  // namespace riskway
