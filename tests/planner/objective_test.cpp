#include "planner/ocp/driving_ocp.hpp"
#include "tests/support/derivatives.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

double cost_of(const DrivingScene& scene, const Plan& plan, std::string_view name) {
  DrivingOcp problem(scene);
  const std::vector<NamedCost> costs = problem.costs(problem.start_from(plan));
  return std::ranges::find(costs, name, &NamedCost::name)->value;
}

/// The progress term of a robot that holds its velocity, with the goal on the x axis.
double time_lost(double goal, const VehicleState& ego) {
  DrivingScene scene(test::robot_task({goal, 0}), {});
  scene.update(ego, test::first_reference(scene.task, ego), {});
  const auto hold = [](int /*node*/, const VehicleState& /*state*/) { return Control{}; };
  const Plan plan = roll_out(scene.task.vehicle, ego, scene.settings.horizon, hold);
  return cost_of(scene, plan, "progress") + cost_of(scene, plan, "terminal");
}

TEST(TimeToGoal, IsTheTimeByWhichThePlanArrivesLater) {
  EXPECT_NEAR(time_lost(100, {{}, 1.2}), 0, 1e-3);
  // Getting from v to the cruise speed c at a loses (c - v)^2 / (2 a c).
  EXPECT_NEAR(time_lost(100, {{}, 0.6}), 2 + 0.36 / 3.6, 0.15);
  EXPECT_NEAR(time_lost(100, {{}, 0}), 4 + 1.44 / 3.6, 0.2);
  const double astray = time_lost(1000, {{{0, 0}, 0.5}, 1.2});
  EXPECT_GT(astray, 4 * (1 - std::cos(0.5)));
  EXPECT_LT(astray, 6 * (1 - std::cos(0.5)));
}

TEST(TimeToGoal, NothingCountsAfterTheArrival) { EXPECT_NEAR(time_lost(2, {{}, 1.2}), 0, 0.02); }

TEST(ExpectedHarm, ABrushWithARobotIsNotAPersonHitByACar) {
  const auto severity = [](const Task& task, double speed) {
    const Severity weight = ExpectedHarm(task, {}).severity(ActorType::pedestrian, Shape::circle(0.25), speed);
    return weight.at_rest + weight.per_squared_speed * speed * speed;
  };
  EXPECT_NEAR(severity(test::robot_task({1, 0}), 0.1), 60.0 / 760, 1e-3);
  // At 50 km/h, 13.1 m/s of that go to the pedestrian, which the logistic curve makes 65 %.
  EXPECT_NEAR(severity(test::street_task(), 13.9), 0.66 + 0.65 / 0.04, 0.3);
}

class OffTheLanes : public testing::TestWithParam<Drive> {};

INSTANTIATE_TEST_SUITE_P(Objective, OffTheLanes, testing::Values(Drive::steered, Drive::differential, Drive::holonomic),
                         [](const auto& drive) { return std::string(drive_names.at(drive.index)); });

TEST_P(OffTheLanes, DerivativesMatchCentralDifferences) {
  Task task = test::robot_task({7, 2}, {test::wall("wall", 3, 0.6, 3.2, 9)});
  task.vehicle.drive = GetParam();
  DrivingScene scene(task, {});
  const VehicleState ego{{}, 0.8, 0.1};
  scene.update(ego, test::first_reference(task, ego),
               std::array{test::steady_prediction("walker", {{{2, -1.5}, 1.5}, Shape::circle(0.25)}, 0.7)});
  DrivingOcp problem(scene);
  const Trajectory trajectory = problem.start_from(test::rolled_out(scene, {.veer = -0.3, .pace = 0.7}));
  for (int stage = 1; stage <= problem.shape().intervals; ++stage) {
    const auto cost = [&](const StageVector& at) {
      Stage<StageJet> jets;
      Stage<double> values;
      problem.evaluate(stage, at, jets);
      problem.evaluate(stage, at, values);
      EXPECT_NEAR(jets.cost.value, values.cost, 1e-9 * (1 + values.cost));
      return jets.cost;
    };
    test::expect_exact_derivatives<max_stage_size>(cost, trajectory[stage], 1e-4);
  }
}

}  // namespace
}  // namespace riskway
