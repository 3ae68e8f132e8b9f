#include "planner/paper_ocp.hpp"

#include "planner/ipopt_solver.hpp"
#include "planner/model/single_track.hpp"
#include "planner/riccati/solver.hpp"
#include "tests/support/derivatives.hpp"
#include "tests/support/maps.hpp"

namespace riskway {
namespace {

/// An obstacle that stands at `position`, known to 2 m.
std::vector<IntensityMap> standing_obstacle(const Eigen::Vector2d& position) {
  return {{1, {{0, {position, 0.4}, test::normal_map(2, 2)}}}};
}

TEST(PaperOcp, HeldInputsAreTheGeneralStepWithoutRates) {
  const auto held = single_track_step(0.3, 11.0, -0.2, 2.7, 0.4);
  const auto general = single_track_step(Vehicle{.wheelbase = 2.7}, 0.3, 11.0, -0.2, 0.0, 0.0, 0.4);
  EXPECT_NEAR(held.x, general.x, 1e-13);
  EXPECT_NEAR(held.y, general.y, 1e-13);
  EXPECT_NEAR(held.turn, general.turn, 1e-13);
}

TEST(PaperOcp, FieldMatchesTheClosedFormForANormalDensity) {
  const RiskField field = disk_count_field(standing_obstacle({30, 1}), {5, 15}, 3);
  EXPECT_NEAR(field.expected_count(7, {30, 1}).value, 1 - std::exp(-9.0 / 8), 2e-3);
}

TEST(PaperOcp, FieldFollowsAMapWhoseSlicesAreNotOnTheNodes) {
  const std::vector<IntensityMap> maps{
      {0.7, {{0, {{0, 0}, 0}, test::normal_map(1, 2)}, {5, {{20, 5}, 1}, test::normal_map(3, 2)}}}};
  const RiskField field = disk_count_field(maps, {5, 15}, 3);
  const double exact = expected_count(maps, 2, {9, 3}, 3).value;
  EXPECT_GT(exact, 0.2);
  EXPECT_NEAR(field.expected_count(6, {9, 3}).value, exact, 2e-3);
}

TEST(PaperOcp, JetsAreTheDerivativesOfTheValues) {
  const RiskField field = disk_count_field(standing_obstacle({30, 1}), {5, 15}, 3);
  const PaperOcp ocp({}, field);
  StageVector point;
  point << 27.3, 2.4, 0.3, 11, -0.2, 0, 0, 0;
  for (int output = 0; output < 4; ++output) {
    const auto function = [&](const StageVector& at) {
      Stage<StageJet> jets;
      Stage<double> values;
      ocp.evaluate(7, at, jets);
      ocp.evaluate(7, at, values);
      const StageJet& jet = output < 3 ? jets.next[output] : jets.cost;
      EXPECT_NEAR(jet.value, output < 3 ? values.next[output] : values.cost, 1e-11);
      return jet;
    };
    test::expect_exact_derivatives<max_stage_size>(function, point);
  }
}

TEST(PaperOcp, WithoutObstaclesTheStraightLineIsOptimal) {
  const RiskField field = disk_count_field({}, {5, 15}, 3);
  const PaperOcp ocp({}, field);
  Trajectory bent = ocp.straight_guess();
  bent[7][1] = 4;
  const PaperCosts costs = ocp.costs(IpoptSolver({}).solve(ocp, bent).trajectory);
  EXPECT_EQ(costs.risk, 0);
  EXPECT_NEAR(costs.control, 1e-6 * 5 * 12 * 12, 1e-8);
}

TEST(PaperOcp, BothSolversGoRoundAnObstacleToTheGoal) {
  const RiskField field = disk_count_field(standing_obstacle({30, 3}), {5, 15}, 3);
  const PaperOcp ocp({}, field);
  const Trajectory guess = ocp.straight_guess();
  for (const Solution& solution : {IpoptSolver({}).solve(ocp, guess), RiccatiSolver({}).solve(ocp, guess)}) {
    EXPECT_EQ(solution.status, SolveStatus::converged);
    EXPECT_LT((solution.trajectory.back().head<2>() - Eigen::Vector2d(60, 0)).norm(), 1e-3);
    EXPECT_LT(ocp.costs(solution.trajectory).risk, 1e-3 * ocp.costs(guess).risk);
  }
}

TEST(PaperOcp, RefusesAControlWeightOfZero) {
  PaperProblem problem;
  problem.control_weight = 0;
  EXPECT_THROW(PaperOcp(problem, RiskField()), std::invalid_argument);
}

}  // namespace
}  // namespace riskway
