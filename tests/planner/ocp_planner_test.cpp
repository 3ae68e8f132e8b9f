#include "planner/planners/ocp_planner.hpp"

#include <gmock/gmock.h>

#include "planner/safety/plan_check.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;

Observation cruising() { return {0, {{{5, 0}, 0}, 10}, {}}; }

Plan plan_with(const Control& control) {
  return roll_out({}, cruising().ego, {}, [&](int, const VehicleState&) { return control; });
}

std::vector<Prediction> parked_at(double x) {
  return {test::steady_prediction("parked", {{{x, 0}, 0}, Shape::box(4.5, 1.8)}, 0)};
}

std::string objection_to(const Plan& plan, double duration, std::span<const Prediction> predictions) {
  return check_plan(plan, duration, test::street_task(), {}, predictions).value_or(Objection()).message;
}

TEST(PlanCheck, NamesWhatIsTouchedAndWhen) {
  EXPECT_EQ(objection_to(plan_with({}), 4, parked_at(30)), "touches 'parked' within 2.2 s");
  EXPECT_EQ(objection_to(plan_with({}), 2, parked_at(30)), "");
  EXPECT_THAT(objection_to(plan_with({0, -0.05}), 4, {}), HasSubstr("leaves the road"));
}

TEST(PlanCheck, SeesAContactBetweenNodes) {
  // It is 5 m to the right at 1 s, and 5 m to the left at 1.2 s.
  const std::array dart{test::steady_prediction("dart", {{{16, -55}, pi / 2}, Shape::circle(0.1)}, 50)};
  EXPECT_EQ(objection_to(plan_with({}), 4, dart), "touches 'dart' within 1.2 s");
}

TEST(NewTask, EachBuiltInPlannerTurnsToTheNewGoalWithoutBeingMadeAnew) {
  for (const char* kind : {"ocp", "keep_out", "chance", "sampling", "paper"}) {
    Task task = test::robot_task({20, 0});
    const std::unique_ptr<Planner> planner = planners().make(kind, task, {});
    VehicleState ego{{}, 1};
    int cycle = 0;
    for (; cycle < 300 && !task.goal.is_reached(ego, 0); ++cycle) {
      if (cycle == 10) {
        task.goal.position = {6, 5};
        ASSERT_TRUE(planner->take_task(task)) << kind;
      }
      const Observation seen{0.1 * cycle, ego, {}};
      ego = advance(task.vehicle, ego, planner->plan({seen, {}}).plan.controls.front(), 0.1);
    }
    EXPECT_LT(cycle, 100) << kind;
  }
}

class EachSolver : public testing::TestWithParam<std::string_view> {
 protected:
  Decision decide(const std::vector<Prediction>& predictions) {
    settings.solve.solver = GetParam();
    return make_ocp_planner(test::street_task(), settings)->plan({seen, predictions});
  }

  PlannerSettings settings;
  Observation seen = cruising();
};

INSTANTIATE_TEST_SUITE_P(OcpPlanner, EachSolver, testing::ValuesIn(solver_names),
                         [](const auto& choice) { return std::string(choice.param); });

TEST_P(EachSolver, CruisesOnAFreeRoad) {
  const VehicleState end = decide({}).plan.states.back();
  EXPECT_LT((end.pose.position - Eigen::Vector2d(45, 0)).norm(), 0.1);
}

TEST_P(EachSolver, PlansRoundAnObstacleDeadAheadWithinTheLimits) {
  seen.actors = {test::standing("parked", {30, 0})};
  const Decision decision = decide(parked_at(30));
  EXPECT_EQ(decision.fallback_reason, "");
  EXPECT_EQ(objection_to(decision.plan, 4, parked_at(30)), "");
  EXPECT_GT(decision.plan.states.back().pose.position.x(), 35);
  for (const VehicleState& state : decision.plan.states) {
    EXPECT_LE(std::abs(lateral_acceleration({}, state)), 1.001 * Vehicle().max_lateral_acceleration);
  }
}

TEST(OcpPlanner, GoesOnWithTheCheapestSolveIfItRanOutOfIterations) {
  PlannerSettings settings;
  settings.solve.solver = "riccati";
  settings.solve.max_solves = 1;
  const auto decide = [&] {
    return make_ocp_planner(test::street_task(), settings)->plan({cruising(), parked_at(30)});
  };
  const Candidate whole = decide().candidates.at(0);
  settings.solve.max_iterations = whole.iterations - 1;
  const Decision decision = decide();
  ASSERT_EQ(decision.chosen, 1);
  EXPECT_EQ(decision.candidates[1].guess, whole.guess + ", again");
  EXPECT_NEAR(decision.chosen_cost(), whole.cost(), 0.05 * whole.cost());
}

TEST_P(EachSolver, BrakesAndSaysWhyWhenNothingIsSolved) {
  settings.solve.max_iterations = 1;
  const Decision decision = decide(parked_at(30));
  EXPECT_EQ(decision.chosen, -1);
  EXPECT_THAT(decision.fallback_reason,
              testing::AllOf(HasSubstr("iteration_limit"), HasSubstr("braking passes the safety check")));
  EXPECT_NEAR(decision.plan.states.back().speed, 0, 1e-9);
  const auto by_ipopt = std::ranges::count(decision.candidates, "ipopt", &Candidate::solver);
  EXPECT_EQ(by_ipopt == 1 && decision.candidates.size() > 1, GetParam() == "auto");
}

TEST_P(EachSolver, RefusesASolutionThatTouchesATrueFootprint) {
  settings.weights.risk = 0;
  const Decision decision = decide(parked_at(25));
  EXPECT_THAT(decision.candidates.at(0).objection.value_or(Objection()).message, HasSubstr("touches 'parked'"));
  EXPECT_EQ(objection_to(decision.plan, 4, parked_at(25)), "");
}

}  // namespace
}  // namespace riskway
