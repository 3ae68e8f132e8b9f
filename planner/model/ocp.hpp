#pragma once

#include <Eigen/Core>
#include <array>
#include <bitset>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "planner/model/solve_status.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

inline constexpr int max_states = 7;
inline constexpr int max_stage_size = 9;
inline constexpr int max_constraints = 13;

/// A stage's variables: its states, then its inputs, then zeros.
using StageVector = Eigen::Matrix<double, max_stage_size, 1>;
using StageJet = Jet<max_stage_size>;
using VariableSet = std::bitset<max_stage_size>;

/// One stage for each node. The last one's inputs are 0.
using Trajectory = std::vector<StageVector>;

/// What a stage contributes, as functions of its own variables. `T` is double or StageJet.
template <class T>
struct Stage {
  T cost{};
  std::array<T, max_states> next{};  ///< the states at the next node; unused at the last
  std::array<T, max_constraints> constraints{};
};

/// Infinite where there is no bound. Equal bounds fix a variable, as for the states of stage 0.
struct StageBounds {
  StageVector lower;
  StageVector upper;
  std::array<double, max_constraints> constraint_lower{};
  std::array<double, max_constraints> constraint_upper{};

  static StageBounds none();
};

/// Sizes and sparsity, the same at every stage.
struct OcpShape {
  int intervals = 0;
  int states = 0;
  int inputs = 0;
  int constraints = 0;
  std::array<VariableSet, max_states> next_depends_on;
  std::array<VariableSet, max_constraints> constraint_depends_on;
  /// Entry (i, j) of a Hessian can be non-zero only if one of these sets holds both i and j.
  std::vector<VariableSet> coupled;
  /// Whether stages take long enough to be worth evaluating side by side, and may be.
  bool has_parallel_stages = false;

  [[nodiscard]] int variables_at(int stage) const { return stage < intervals ? states + inputs : states; }
  [[nodiscard]] bool couples(int i, int j) const;
};

/// An optimal control problem in multiple-shooting form: minimise the sum of the stages' costs, such that each stage's
/// `next` is the following stage's states and everything is within its bounds. It knows no solver.
class Ocp {
 public:
  virtual ~Ocp() = default;
  [[nodiscard]] virtual const OcpShape& shape() const = 0;
  [[nodiscard]] virtual StageBounds bounds(int stage) const = 0;
  virtual void evaluate(int stage, const StageVector& variables, Stage<double>& result) const = 0;
  virtual void evaluate(int stage, const StageVector& variables, Stage<StageJet>& result) const = 0;
};

/// A stage's Lagrange multipliers, with which a similar problem starts warm.
struct StageMultipliers {
  std::array<double, max_states> dynamics{};
  std::array<double, max_constraints> constraints{};
  std::array<double, max_stage_size> lower{};
  std::array<double, max_stage_size> upper{};
};

struct SolverOptions {
  int max_iterations = 100;
  double tolerance = 1e-4;    ///< on optimality, for an objective of order 1
  bool exact_hessian = true;  ///< otherwise L-BFGS, which only IPOPT has
};

/// What both solvers start their barrier parameter at, and the most that they let a solution break a constraint by.
inline constexpr double cold_barrier = 1e-3;
inline constexpr double warm_barrier = 1e-4;
inline constexpr double max_violation = 1e-4;

/// Throws std::invalid_argument unless the guess, and the multipliers if there are any, have one stage for each node.
void check_start(const OcpShape& shape, const Trajectory& guess, std::span<const StageMultipliers> multipliers);

struct Solution {
  SolveStatus status = SolveStatus::failed;
  int iterations = 0;
  double objective = 0;
  Trajectory trajectory;                      ///< the last iterate, feasible only if converged
  std::vector<StageMultipliers> multipliers;  ///< empty, or one for each stage
};

}  // namespace riskway
