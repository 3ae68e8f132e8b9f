// Both solvers on problems whose answers are known in closed form.

#include <gtest/gtest.h>

#include <functional>
#include <limits>

#include "planner/ipopt_solver.hpp"
#include "planner/riccati/solver.hpp"

namespace riskway {
namespace {

using Terms = std::array<StageJet, 5>;  // x, y, z, and the inputs u, v

/// A point that moves by its inputs in 10 steps from the origin, and pays their squares. z sums x.
class MovingPoint final : public Ocp {
 public:
  static constexpr int steps = 10;

  [[nodiscard]] const OcpShape& shape() const override { return shape_; }

  [[nodiscard]] StageBounds bounds(int stage) const override {
    StageBounds bounds = StageBounds::none();
    if (stage == 0) bounds.lower.head<3>() = bounds.upper.head<3>() = Eigen::Vector3d::Zero();
    limit(stage, bounds);
    return bounds;
  }

  void evaluate(int stage, const StageVector& variables, Stage<StageJet>& result) const override {
    Terms terms;
    for (int k = 0; k < std::ssize(terms); ++k) terms[k] = StageJet::variable(variables[k], k);
    const auto& [x, y, z, u, v] = terms;
    result.cost = stage < steps ? square(u) + square(v) : final_cost(terms);
    result.next = {x + u, y + v, z + x};
    result.constraints[0] = square(x) + square(y);
  }

  void evaluate(int stage, const StageVector& variables, Stage<double>& result) const override {
    Stage<StageJet> jets;
    evaluate(stage, variables, jets);
    result = {
        jets.cost.value, {jets.next[0].value, jets.next[1].value, jets.next[2].value}, {jets.constraints[0].value}};
  }

  std::function<void(int, StageBounds&)> limit = [](int, StageBounds&) {};
  std::function<StageJet(const Terms&)> final_cost = [](const Terms& t) { return square(t[0] - 3) + square(t[1] - 4); };

 private:
  static constexpr VariableSet all{0b11111};
  OcpShape shape_{steps, 3, 2, 1, {all, all, all}, {all}, {all}};
};

template <class Solver>
class EitherSolver : public testing::Test {
 protected:
  Solution solve(int max_iterations = 100) {
    return Solver({.max_iterations = max_iterations, .tolerance = 1e-8}).solve(problem, guess);
  }

  void expect_end(const Eigen::Vector2d& end, double objective) {
    const Solution solution = solve();
    ASSERT_EQ(solution.status, SolveStatus::converged);
    EXPECT_LT((solution.trajectory.back().head<2>() - end).norm(), 1e-5);
    EXPECT_NEAR(solution.objective, objective, 1e-5);
  }

  MovingPoint problem;
  Trajectory guess = Trajectory(MovingPoint::steps + 1, StageVector::Zero());
};

using Solvers = testing::Types<IpoptSolver, RiccatiSolver>;
TYPED_TEST_SUITE(EitherSolver, Solvers, );

// Going a distance d in equal steps costs d^2 / 10.

TYPED_TEST(EitherSolver, FindsAFreeOptimum) { this->expect_end(Eigen::Vector2d(3, 4) / 1.1, 25.0 / 11); }

TYPED_TEST(EitherSolver, HoldsInputBounds) {
  this->problem.limit = [](int, StageBounds& bounds) { bounds.upper[4] = 0.1; };
  this->expect_end({3 / 1.1, 1}, 9.0 / 11 + 0.1 + 9);
}

TYPED_TEST(EitherSolver, HoldsACurvedPathConstraint) {
  this->problem.limit = [](int, StageBounds& bounds) { bounds.constraint_upper[0] = 1; };
  this->expect_end({0.6, 0.8}, 0.1 + 16);
}

TYPED_TEST(EitherSolver, HoldsAFixedEnd) {
  this->problem.limit = [](int stage, StageBounds& bounds) {
    if (stage == MovingPoint::steps) bounds.lower[0] = bounds.upper[0] = -2;
  };
  this->expect_end({-2, 4 / 1.1}, 0.4 + 25 + 16.0 / 11);
}

TYPED_TEST(EitherSolver, GoesDownhillFromNearAMaximum) {
  this->problem.final_cost = [](const Terms& t) { return square(square(t[0]) - 1); };
  for (int k = 1; k <= MovingPoint::steps; ++k) this->guess[k][0] = k * (this->guess[k - 1][3] = 0.001);
  this->expect_end({std::sqrt(0.95), 0}, 0.095 + 0.0025);
}

TYPED_TEST(EitherSolver, StartsFasterWarm) {
  this->problem.limit = [](int, StageBounds& bounds) { bounds.constraint_upper[0] = 1; };
  const Solution cold = this->solve();
  const Solution warm = TypeParam({.tolerance = 1e-8}).solve(this->problem, cold.trajectory, cold.multipliers);
  EXPECT_EQ(warm.status, SolveStatus::converged);
  EXPECT_LT(warm.iterations, cold.iterations);
}

TYPED_TEST(EitherSolver, ReportsWhatItCannotSolve) {
  this->problem.limit = [](int, StageBounds& bounds) { bounds.constraint_upper[0] = 1; };
  EXPECT_EQ(this->solve(1).status, SolveStatus::iteration_limit);

  this->problem.limit = [](int stage, StageBounds& bounds) {
    bounds.upper[3] = 0.1;
    if (stage == MovingPoint::steps) bounds.lower[0] = 2;
  };
  EXPECT_NE(this->solve().status, SolveStatus::converged);

  this->problem = {};
  this->problem.final_cost = [](const Terms& t) { return t[0] * std::numeric_limits<double>::quiet_NaN(); };
  EXPECT_EQ(this->solve().status, SolveStatus::failed);

  this->guess.pop_back();
  EXPECT_THROW(this->solve(), std::invalid_argument);
}

TEST(RiccatiSolver, GivesUpOnlyWhereTheCutoffIsOutOfReach) {
  MovingPoint problem;
  problem.final_cost = [](const Terms& t) { return square(square(t[0] - 3)) + square(square(t[1] - 4)) + 10; };
  const Trajectory guess(MovingPoint::steps + 1, StageVector::Zero());
  RiccatiSolver solver({.tolerance = 1e-8});
  const Solution full = solver.solve(problem, guess);
  ASSERT_EQ(full.status, SolveStatus::converged);
  EXPECT_EQ(solver.solve_below(1.001 * full.objective, problem, guess).objective, full.objective);
  const Solution hopeless = solver.solve_below(0.5 * full.objective, problem, guess);
  EXPECT_EQ(hopeless.status, SolveStatus::given_up);
  EXPECT_LT(hopeless.iterations, full.iterations);
}

}  // namespace
}  // namespace riskway
