#include "planner/driving_ocp.hpp"

#include "planner/guesses.hpp"
#include "tests/support/derivatives.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

/// A car in a bend, near its edge, near its goal and among moving obstacles, so that no term is flat.
class BusyBend : public testing::Test {
 protected:
  BusyBend() : scene(bend_task(), {}), problem(scene) {
    const VehicleState ego{{{0, -30.5}, 0.05}, 8, 0.05, 0.4};
    const std::array predictions{
        test::steady_prediction("slow", {{{9, -28}, 0.5}, Shape::box(4.5, 1.8)}, 3, 0.6),
        test::steady_prediction("walker", {{{14, -31}, 2}, Shape::circle(0.25)}, 1.5, 0.8),
    };
    scene.update(ego, Router(scene.task).update(ego), predictions);
    trajectory = problem.start_from(
        head_for({-0.8, "", 0.9}, scene.task.vehicle, scene.route, ego, scene.settings.horizon).plan);
  }

  static Task bend_task() {
    return {.vehicle = {}, .road = test::arc_road(30, 4, 2), .goal = {{22, -19}, 3}, .cruise_speed = 10};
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

TEST_F(BusyBend, EveryTermIsAtWork) {
  for (const NamedCost& term : problem.costs(trajectory)) EXPECT_GT(term.value, 1e-3) << term.name;
}

TEST_F(BusyBend, DerivativesMatchCentralDifferencesAtEveryStage) {
  const OcpShape& shape = problem.shape();
  for (int stage = 1; stage <= shape.intervals; ++stage) {
    SCOPED_TRACE(stage);
    const auto expect_exact = [&](const auto& part) {
      test::expect_exact_derivatives<max_stage_size>([&](const StageVector& at) { return part(jets_at(stage, at)); },
                                                     trajectory[stage], 2e-4, 1e-5);
    };
    expect_exact([](const Stage<StageJet>& jets) { return jets.cost; });
    for (int k = 0; k < shape.constraints; ++k) expect_exact([k](const auto& jets) { return jets.constraints[k]; });
    for (int k = 0; k < shape.states && stage < shape.intervals; ++k) {
      expect_exact([k](const auto& jets) { return jets.next[k]; });
    }
  }
}

TEST_F(BusyBend, DerivativesOfAMissedScheduleMatchCentralDifferences) {
  scene.route.schedule = {
      std::vector(scene.settings.horizon.nodes(), 6.0), 2.05, {{0, 1}, {0.5, 1}}, {12, 13}, {-1, 0}};
  for (const int stage : {9, 10, 11, 20}) {
    test::expect_exact_derivatives<max_stage_size>([&](const StageVector& at) { return jets_at(stage, at).cost; },
                                                   trajectory[stage], 2e-4, 1e-5);
  }
  EXPECT_GT(jets_at(10, trajectory[10]).cost.value, 100);
}

TEST_F(BusyBend, ValuesJetsAndNamedTermsAgree) {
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

TEST_F(BusyBend, TheSparsityPatternHoldsEveryEntry) {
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

}  // namespace
}  // namespace riskway
