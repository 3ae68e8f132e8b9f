#include "planner/riccati/solver.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_riccati(const SolverOptions& options, const Ocp& problem, const Trajectory& guess,
                 std::span<const StageMultipliers> multipliers) {
  RiccatiSolver first(options);
  RiccatiSolver solver(std::move(first));
  solver = RiccatiSolver(options);
  static_assert(std::same_as<decltype(solver.solve(problem, guess)), const Solution&>);
  values<Solution>(solver.solve(problem, guess, multipliers));
}

}  // namespace compatibility
