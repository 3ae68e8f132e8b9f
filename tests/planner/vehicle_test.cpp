#include "planner/model/vehicle.hpp"

#include <gtest/gtest.h>

#include "planner/model/plan.hpp"

namespace riskway {
namespace {

TEST(Vehicle, ConstantSteeringDrivesACircle) {
  const Vehicle vehicle;
  VehicleState state{centre_pose(vehicle, {0, 0}, 0), 5, 0.2};
  for (int step = 0; step < 20; ++step) state = advance(vehicle, state, {}, 0.2);
  const double radius = vehicle.wheelbase / std::tan(0.2);
  const double turn = 5 * 4 / radius;
  EXPECT_NEAR(state.pose.heading, turn, 1e-12);
  EXPECT_LT((rear_axle(vehicle, state) - radius * Eigen::Vector2d(std::sin(turn), 1 - std::cos(turn))).norm(), 1e-6);
  EXPECT_NEAR(lateral_acceleration(vehicle, state), 25 / radius, 1e-12);
}

TEST(Vehicle, ControlsAreCutToTheLimitsAndNeverReverseUnasked) {
  Vehicle vehicle;
  const Control wild = feasible_control(vehicle, {{}, 10}, {100, -100}, 0.1);
  EXPECT_EQ(wild.acceleration, vehicle.max_acceleration);
  EXPECT_EQ(wild.steering_rate, -vehicle.max_steering_rate);
  EXPECT_DOUBLE_EQ(feasible_control(vehicle, {{}, 0.2}, {-8, 0}, 0.1).acceleration, -2);
  EXPECT_EQ(feasible_control(vehicle, {{}, 1, vehicle.max_steering}, {0, 1}, 0.1).steering_rate, 0);
  vehicle.max_reverse_speed = 1;
  EXPECT_EQ(feasible_control(vehicle, {{}, 0.2}, {-8, 0}, 0.1).acceleration, -8);
}

TEST(Vehicle, FarthestTravelIsFullThrottleUpToTheTopSpeed) {
  const Vehicle vehicle{.max_speed = 16};
  EXPECT_DOUBLE_EQ(vehicle.farthest_travel(10, 1), 11.5);
  EXPECT_DOUBLE_EQ(vehicle.farthest_travel(10, 4), 26 + 32);
}

TEST(Plan, MeanControlWeighsEachIntervalByItsShare) {
  const Plan plan{0.2, {}, {{1, 10}, {3, 30}}};
  EXPECT_DOUBLE_EQ(plan.mean_control(0, 0.1).acceleration, 1);
  EXPECT_DOUBLE_EQ(plan.mean_control(0.1, 0.3).steering_rate, 20);
  EXPECT_DOUBLE_EQ(plan.mean_control(0.3, 0.5).acceleration, 1.5);
}

}  // namespace
}  // namespace riskway
