#include "planner/ipopt_solver.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

static_assert(std::same_as<StageVector, Eigen::Matrix<double, max_stage_size, 1>>);
static_assert(std::same_as<StageJet, Jet<max_stage_size>>);
static_assert(std::same_as<VariableSet, std::bitset<max_stage_size>>);
static_assert(std::same_as<Trajectory, std::vector<StageVector>>);
static_assert(max_states >= 7 && max_stage_size >= 9 && max_constraints >= 5);

/// A user's problem stays concrete only while Ocp gains no pure function.
class OwnOcp final : public Ocp {
 public:
  [[nodiscard]] const OcpShape& shape() const override { return shape_; }
  [[nodiscard]] StageBounds bounds(int /*stage*/) const override { return StageBounds::none(); }
  void evaluate(int /*stage*/, const StageVector& /*variables*/, Stage<double>& result) const override {
    fields<double>(result.cost);
    fields<std::array<double, max_states>>(result.next);
    fields<std::array<double, max_constraints>>(result.constraints);
  }
  void evaluate(int /*stage*/, const StageVector& /*variables*/, Stage<StageJet>& result) const override {
    fields<StageJet>(result.cost);
    fields<std::array<StageJet, max_states>>(result.next);
    fields<std::array<StageJet, max_constraints>>(result.constraints);
  }

 private:
  OcpShape shape_;
};

void use_ocp(StageBounds& bounds, OcpShape& shape) {
  fields<StageVector>(bounds.lower, bounds.upper);
  fields<std::array<double, max_constraints>>(bounds.constraint_lower, bounds.constraint_upper);
  fields<int>(shape.intervals, shape.states, shape.inputs, shape.constraints);
  fields<std::array<VariableSet, max_states>>(shape.next_depends_on);
  fields<std::array<VariableSet, max_constraints>>(shape.constraint_depends_on);
  fields<std::vector<VariableSet>>(shape.coupled);
  values<int>(std::as_const(shape).variables_at(0));
  values<bool>(std::as_const(shape).couples(0, 1));
  static_assert(std::has_virtual_destructor_v<Ocp>);
}

void use_solution(SolverOptions& options, StageMultipliers& multipliers, Solution& solution) {
  fields<int>(options.max_iterations, solution.iterations);
  fields<double>(options.tolerance, solution.objective);
  fields<bool>(options.exact_hessian);
  fields<std::array<double, max_states>>(multipliers.dynamics);
  fields<std::array<double, max_constraints>>(multipliers.constraints);
  fields<std::array<double, max_stage_size>>(multipliers.lower, multipliers.upper);
  values<SolveStatus>(SolveStatus::converged, SolveStatus::iteration_limit, SolveStatus::infeasible,
                      SolveStatus::failed);
  fields<SolveStatus>(solution.status);
  fields<Trajectory>(solution.trajectory);
  fields<std::vector<StageMultipliers>>(solution.multipliers);
}

void use_ipopt(const SolverOptions& options, const Trajectory& guess, std::span<const StageMultipliers> multipliers) {
  const OwnOcp problem;
  values<Solution>(IpoptSolver(options).solve(problem, guess),
                   IpoptSolver(options, false).solve(problem, guess, multipliers));
}

}  // namespace compatibility
