#include "planner/ocp/driving_ocp.hpp"

#include "planner/baselines/chance_zone.hpp"
#include "planner/ocp/body_terms.hpp"
#include "planner/ocp/risk_limited_ocp.hpp"
#include "planner/search/solver_choice.hpp"
#include "tests/support/derivatives.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

/// A car in a bend, near its edge and a post, near its goal and among moving obstacles, so that no term is flat.
class BusyBend : public testing::TestWithParam<Drive> {
 protected:
  BusyBend() : scene(bend_task(), {}), problem(scene) {
    const VehicleState ego{{{0, -30.5}, 0.05}, 8, 0.05, 0.4};
    const std::array predictions{
        test::steady_prediction("slow", {{{9, -28}, 0.5}, Shape::box(4.5, 1.8)}, 3, 0.6),
        test::steady_prediction("walker", {{{14, -31}, 2}, Shape::circle(0.25)}, 1.5, 0.8),
    };
    const ObservedActor van{"van", ActorType::truck, {{35 * unit_vector(-60 * degree), 30 * degree}, Shape::box(6, 2)}};
    const HiddenUsers hidden({0.01, {.has_occlusion = true}, 0.2, scene.task.vehicle}, {0, ego, {van}}, {}, {});
    scene.update(ego, test::first_reference(scene.task, ego), predictions, &hidden);
    const double station = scene.reference.ego_station;
    scene.reference.hold = RuleHold{station + 12, {station + 60, 2}};
    scene.reference.guide =
        Guide{std::vector(scene.settings.horizon.nodes(), 6.0), {{station, 0, 0.02}, {station + 50, 1, 0.02}}};
    trajectory = problem.start_from(test::rolled_out(scene, {.offset = -0.8, .pace = 0.9}));
  }

  static Task bend_task() {
    const FixedObstacle post{"post", {32.2 * unit_vector(-70 * degree)}, 0.2};
    return {{.drive = GetParam()}, test::arc_road(30, 4, 2), {{26, -15}, 3}, 10, {{post}, std::nullopt}};
  }

  [[nodiscard]] Stage<StageJet> jets_at(int stage, const StageVector& variables) const {
    Stage<StageJet> jets;
    problem.evaluate(stage, variables, jets);
    return jets;
  }

  DrivingScene scene;
  DrivingOcp problem;
  Trajectory trajectory;
};

INSTANTIATE_TEST_SUITE_P(DrivingOcp, BusyBend, testing::Values(Drive::steered, Drive::differential, Drive::holonomic),
                         [](const auto& drive) { return std::string(drive_names.at(drive.index)); });

TEST_P(BusyBend, EveryTermIsAtWork) {
  EXPECT_EQ(problem.costs(trajectory).back().name, "hidden");
  for (const NamedCost& term : problem.costs(trajectory)) EXPECT_GT(term.value, 1e-3) << term.name;
}

/// A free region may have fewer sides than the problem has constraints for.
std::vector<int> used_constraints(const Ocp& problem, int stage) {
  const StageBounds bounds = problem.bounds(stage);
  std::vector<int> used;
  for (int k = 0; k < problem.shape().constraints; ++k) {
    if (std::isfinite(bounds.constraint_lower[k]) || std::isfinite(bounds.constraint_upper[k])) used.push_back(k);
  }
  return used;
}

TEST_P(BusyBend, DerivativesMatchCentralDifferencesAtEveryStage) {
  const OcpShape& shape = problem.shape();
  std::size_t most_used = 0;
  for (int stage = 1; stage <= shape.intervals; ++stage) {
    SCOPED_TRACE(stage);
    const auto expect_exact = [&](const auto& part) {
      test::expect_exact_derivatives<max_stage_size>([&](const StageVector& at) { return part(jets_at(stage, at)); },
                                                     trajectory[stage], 2e-4, 1e-5);
    };
    expect_exact([](const Stage<StageJet>& jets) { return jets.cost; });
    const std::vector<int> used = used_constraints(problem, stage);
    most_used = std::max(most_used, used.size());
    for (const int k : used) expect_exact([k](const auto& jets) { return jets.constraints[k]; });
    for (int k = 0; k < shape.states && stage < shape.intervals; ++k) {
      expect_exact([k](const auto& jets) { return jets.next[k]; });
    }
  }
  EXPECT_GT(most_used, 1 + road_stations) << "the post is no constraint";
}

TEST_P(BusyBend, DerivativesOfAMissedWindowMatchCentralDifferences) {
  for (const double arrival : {5.0, 2.05}) {
    scene.reference.window = {{0, 1}, {0.5, 1}, {arrival, arrival}, {12, 13}, {-1, 0}};
    scene.reference.guide = Guide{std::vector(scene.settings.horizon.nodes(), 6.0), {{}}, arrival};
    for (const int stage : {9, 10, 11, 20}) {
      test::expect_exact_derivatives<max_stage_size>([&](const StageVector& at) { return jets_at(stage, at).cost; },
                                                     trajectory[stage], 2e-4, 1e-5);
    }
  }
  EXPECT_GT(jets_at(10, trajectory[10]).cost.value, 100);
}

TEST_P(BusyBend, ValuesJetsAndNamedTermsAgree) {
  double objective = 0;
  for (int stage = 0; stage <= problem.shape().intervals; ++stage) {
    Stage<double> values;
    problem.evaluate(stage, trajectory[stage], values);
    const Stage<StageJet> jets = jets_at(stage, trajectory[stage]);
    objective += values.cost;
    EXPECT_NEAR(values.cost, jets.cost.value, 1e-9);
    for (int k = 0; k < max_constraints; ++k) EXPECT_NEAR(values.constraints[k], jets.constraints[k].value, 1e-9);
    for (int k = 0; k < DrivingOcp::states && stage < problem.shape().intervals; ++k) {
      EXPECT_NEAR(values.next[k], jets.next[k].value, 1e-9);
      EXPECT_NEAR(values.next[k], trajectory[stage + 1][k], 1e-9);
    }
  }
  Candidate candidate;
  candidate.costs = problem.costs(trajectory);
  EXPECT_NEAR(candidate.cost(), objective, 1e-9);
}

void expect_within_pattern(const StageJet& jet, const VariableSet& depends_on, const OcpShape& shape) {
  for (int i = 0; i < max_stage_size; ++i) {
    EXPECT_TRUE(depends_on[i] || jet.gradient[i] == 0) << i;
    for (int j = 0; j < max_stage_size; ++j) EXPECT_TRUE(shape.couples(i, j) || jet.hessian(i, j) == 0) << i << j;
  }
}

TEST_P(BusyBend, TheSparsityPatternHoldsEveryEntry) {
  const OcpShape& shape = problem.shape();
  for (int stage = 0; stage <= shape.intervals; ++stage) {
    const Stage<StageJet> jets = jets_at(stage, trajectory[stage]);
    expect_within_pattern(jets.cost, VariableSet().set(), shape);
    for (int k = 0; k < shape.states; ++k) expect_within_pattern(jets.next[k], shape.next_depends_on[k], shape);
    for (int k = 0; k < shape.constraints; ++k) {
      expect_within_pattern(jets.constraints[k], shape.constraint_depends_on[k], shape);
    }
  }
}

TEST_P(BusyBend, TheRiskLimitedProblemHasExactAndSparseDerivatives) {
  if (scene.task.vehicle.moves_sideways()) GTEST_SKIP() << "the limit is refused for this drive";
  const RiskLimitedOcp limited(problem, 0.5);
  const OcpShape& shape = limited.shape();
  const Trajectory summed = limited.with_sum(trajectory);
  EXPECT_EQ(RiskLimitedOcp::without_sum(summed), trajectory);
  for (const int stage : {3, 9, 14}) {
    const auto check = [&](const VariableSet& depends_on, const auto& part) {
      const auto function = [&](const StageVector& at) {
        Stage<StageJet> jets;
        limited.evaluate(stage, at, jets);
        return part(jets);
      };
      test::expect_exact_derivatives<max_stage_size>(function, summed[stage], 2e-4, 1e-5);
      expect_within_pattern(function(summed[stage]), depends_on, shape);
    };
    check(VariableSet().set(), [](const auto& jets) { return jets.cost; });
    for (int k = 0; k < shape.states; ++k)
      check(shape.next_depends_on[k], [k](const auto& jets) { return jets.next[k]; });
    for (const int k : used_constraints(limited, stage))
      check(shape.constraint_depends_on[k], [k](const auto& jets) { return jets.constraints[k]; });
  }
}

TEST(DrivingOcp, ItsSolutionNeedsNoClampingToTheVehiclesLimits) {
  Task task{.vehicle = {}, .route = {}, .goal = {{30, 60}, 1}, .cruise_speed = 6};
  task.vehicle.max_acceleration = task.vehicle.max_braking = 0.3;
  task.vehicle.max_steering_rate = 0.05;
  task.vehicle.max_steering = 0.06;
  for (const double speed : {3.0, 10.0}) {
    DrivingScene scene(task, {});
    const VehicleState ego{{}, speed};
    scene.update(ego, test::first_reference(task, ego), {});
    DrivingOcp problem(scene);
    const Plan guess = test::rolled_out(scene);
    Attempt attempt{&problem, problem.start_from(guess), {}};
    SolverChoice(scene.settings).solve(std::span(&attempt, 1), Solver::riccati);
    const Plan plan = problem.plan_of(attempt.solution.trajectory);
    EXPECT_NEAR(plan.controls.front().steering_rate, 0.05, 1e-3);
    EXPECT_NEAR(plan.states.at(8).steering, 0.06, 1e-3);
    EXPECT_NEAR(plan.controls.at(3).acceleration, speed < 6 ? 0.3 : -0.3, 1e-2);
    const Trajectory driven = problem.start_from(plan);
    for (std::size_t k = 0; k < plan.controls.size(); ++k)
      EXPECT_LT((driven[k] - attempt.solution.trajectory[k]).cwiseAbs().maxCoeff(), 5e-3) << speed << ' ' << k;
  }
}

TEST(DrivingOcp, NoWeightBuysAWayThroughAWall) {
  const Task open = test::robot_task({10, 0});
  const VehicleState ego{{}, 1.2};
  PlannerSettings settings;
  settings.weights.progress = 1000;
  DrivingScene scene(open, settings);
  // The reference and the guess know nothing of the wall.
  Reference reference = test::first_reference(open, ego);
  reference.surroundings.fixed = {{test::wall("wall", 3, -9, 3.05, 9)}, std::nullopt};
  scene.update(ego, reference, {});
  DrivingOcp problem(scene);
  const Plan guess = test::rolled_out(scene);
  ASSERT_GT(guess.states.back().pose.position.x(), 4);
  for (const Solver solver : {Solver::riccati, Solver::ipopt}) {
    Attempt attempt{&problem, problem.start_from(guess), {}};
    settings.solve.max_iterations = 500;
    SolverChoice(settings).solve(std::span(&attempt, 1), solver);
    ASSERT_EQ(attempt.solution.status, SolveStatus::converged);
    for (const VehicleState& state : problem.plan_of(attempt.solution.trajectory).states) {
      for (const Eigen::Vector2d& corner : corners({state.pose, open.vehicle.footprint()}))
        EXPECT_LT(corner.x(), 3 - 0.9 * scene.style.least_gap);
    }
  }
}

TEST(RiskLimit, BothSolversSpendItExactly) {
  PlannerSettings settings;
  settings.weights.risk = 0;
  DrivingScene scene(test::street_task(), settings);
  const VehicleState ego{{}, 10};
  scene.update(ego, test::first_reference(scene.task, ego),
               std::array{test::steady_prediction("a", {{{25, -1.5}, 0}, Shape::circle(0.3)}, 0, 0.5)});
  DrivingOcp problem(scene);
  const RiskLimitedOcp limited(problem, 0.02);
  const Plan straight = test::rolled_out(scene);
  ASSERT_GT(problem.risk_integral(straight), 0.1);
  for (const Solver solver : {Solver::riccati, Solver::ipopt}) {
    Attempt attempt{&limited, limited.with_sum(problem.start_from(straight)), {}};
    SolverChoice(settings).solve(std::span(&attempt, 1), solver);
    EXPECT_EQ(attempt.solution.status, SolveStatus::converged);
    EXPECT_NEAR(problem.risk_integral(problem.plan_of(RiskLimitedOcp::without_sum(attempt.solution.trajectory))), 0.02,
                2e-4);
  }
}

TEST(KeepOut, AChanceZoneMovesWithItsActorAndHasExactDerivatives) {
  const Shape shape = Shape::circle(0.5);
  const KeepOutZone zone = chance_zone(test::steady_prediction("a", {{{3, 1}, 0.7}, shape}, 2, 0.6), 5, shape, 0.01);
  EXPECT_LT((zone.centre - Eigen::Vector2d(3, 1) - 2 * unit_vector(0.7)).norm(), 1e-6);
  const auto intrusion = [&](const Eigen::Vector4d& at) {
    const auto variable = [&](int k) { return Jet<4>::variable(at[k], k); };
    return zone.intrusion(std::array{variable(0), variable(1)}, std::array{variable(2), variable(3)}, 0.2);
  };
  EXPECT_GT(intrusion({5, 3, 1, -2}).value, 0.1);
  test::expect_exact_derivatives<4>(intrusion, Eigen::Vector4d(5, 3, 1, -2));
}

}  // namespace
}  // namespace riskway
