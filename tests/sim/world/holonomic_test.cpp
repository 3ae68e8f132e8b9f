#include <gmock/gmock.h>

#include "planner/pipeline/stack.hpp"
#include "sim/dynamics/ego_dynamics.hpp"
#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

Vehicle sliding_robot() {
  return made_consistent({.max_speed = 2, .max_acceleration = 1, .drive = Drive::holonomic, .radius = 0.3});
}

// Spinning at w with a held acceleration a ahead, the velocity is a / w (sin wt, 1 - cos wt).
TEST(HolonomicDrive, BothModelsMatchTheClosedFormOfASpin) {
  const Vehicle robot = sliding_robot();
  VehicleState planned{{}, 0, 1.5};
  VehicleState simulated = planned;
  for (int k = 0; k < 10; ++k) {
    planned = advance(robot, planned, {0.9, 0, 0}, 0.2);
    simulated = simulate_ego(robot, simulated, {0.9, 0, 0}, 0.2);
  }
  for (const VehicleState& state : {planned, simulated}) {
    EXPECT_LT((state.velocity() - 0.6 * Eigen::Vector2d(std::sin(3), 1 - std::cos(3))).norm(), 1e-4);
    EXPECT_LT((state.pose.position - 0.4 * Eigen::Vector2d(1 - std::cos(3), 3 - std::sin(3))).norm(), 1e-4);
  }
}

TEST(HolonomicDrive, TheLimitsBoundTheLengthsOfVectors) {
  const Vehicle robot = sliding_robot();
  const Plan plan = roll_out(robot, {}, Horizon(), [](int, const VehicleState&) { return Control{30, 0, -40}; });
  EXPECT_NEAR(plan.controls.front().acceleration, 0.6, 1e-12);
  EXPECT_NEAR(plan.controls.front().side_acceleration, -0.8, 1e-12);
  EXPECT_LT((plan.states.back().velocity() - Eigen::Vector2d(1.2, -1.6)).norm(), 1e-9);
}

// The corner of the square round the body would reach 0.42 m from its centre.
TEST(RoundBody, IsAuditedAsADisk) {
  PredictionSetup setup;
  setup.task.vehicle = sliding_robot();
  setup.task.goal.position = {100, 0};
  const Plan standing = roll_out(setup.task.vehicle, {}, setup.horizon, [](int, const auto&) { return Control{}; });
  for (const double distance : {0.49, 0.51}) {
    std::array staying{WeightedPath{1, {}}};
    staying[0].positions.assign(setup.horizon.nodes(), distance * unit_vector(pi / 4));
    const Prediction person{"p", Shape::circle(0.2), {FutureFitter(setup).from_samples("stay", staying, 0)}};
    EXPECT_EQ(Auditor(setup).audit(standing, {}, {&person, 1}, "test", 64).probability, distance < 0.5 ? 1 : 0);
  }
}

TEST(HolonomicDrive, PassesADoorSidewaysWithEachSolverAndPlanner) {
  for (const std::string setting :
       {"solver=riccati", "solver=ipopt", "kind=keep_out", "kind=chance", "kind=sampling"}) {
    const std::array overrides{"planner." + setting};
    const Summary summary =
        run_closed_loop(read_scenario(test::project_file("scenarios/sideways_door.toml"), overrides));
    EXPECT_EQ(summary.outcome, Outcome::goal) << setting;
    EXPECT_NEAR(summary.ride.final_pose.heading, pi / 2, 0.01) << setting;
  }
}

TEST(HolonomicDrive, EachPlannerTurnsARoundRobotToTheGoalsHeading) {
  for (const std::string kind : {"ocp", "sampling"}) {
    const std::vector<std::string> overrides{"planner.kind=" + kind, "goal.heading_deg=0"};
    EXPECT_EQ(run_closed_loop(read_scenario(test::project_file("scenarios/sideways_door.toml"), overrides)).outcome,
              Outcome::goal)
        << kind;
  }
}

// That planner knows no walls, and does not stop at the goal.
TEST(HolonomicDrive, ThePapersPlannerSlidesItOverTheOpenPlane) {
  const std::vector<std::string> overrides{"planner.kind=paper", "obstacle=[]", "actor=[]", "goal.max_speed=2"};
  const Summary summary = run_closed_loop(read_scenario(test::project_file("scenarios/sideways_door.toml"), overrides));
  EXPECT_EQ(summary.outcome, Outcome::goal);
}

TEST(HolonomicDrive, APlannerActorSlidesToItsWaypointAndIsSeenToMove) {
  test::Playground ground(test::actor("r", "pedestrian",
                                      "position = [0, 0]\nheading_deg = 90\nbehaviour = 'planner'\ncruise_speed = 1\n"
                                      "waypoints = [[5, 0]]"),
                          {"traffic.vehicle.drive=holonomic"});
  const ObservedActor moving = ground.at(2, "r");
  EXPECT_NEAR(moving.speed, 1, 0.2);
  EXPECT_NEAR(moving.footprint.pose.heading, 0, 0.05);
  const Pose end = ground.at(10, "r").footprint.pose;
  EXPECT_LT((end.position - Eigen::Vector2d(5, 0)).norm(), 0.4);
}

}  // namespace
}  // namespace riskway
