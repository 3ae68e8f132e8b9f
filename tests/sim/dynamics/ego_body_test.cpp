#include <gtest/gtest.h>

#include "sim/dynamics/ego_dynamics.hpp"

namespace riskway {
namespace {

constexpr DynamicsSettings on_tyres{.model = VehicleModel::dynamic, .friction = 0.8};
constexpr double gravity = 9.81;

TEST(EgoBody, SteadyCorneringHasItsClosedForm) {
  const Vehicle vehicle;
  for (const auto& [speed, lateral] : {std::pair{15.0, 1.0}, {30.0, 2.0}, {25.0, 6.0}}) {
    // Each axle carries the lateral acceleration, and the slip angles add to Ackermann's angle.
    const double slip = on_tyres.friction * std::atanh(lateral / gravity / on_tyres.friction);
    const double steering = vehicle.wheelbase * lateral / (speed * speed) + slip / on_tyres.front_stiffness -
                            slip / on_tyres.rear_stiffness;
    EgoBody body(vehicle, on_tyres, {{}, speed, 0});
    body.drive({0, steering / 2}, 2);
    body.drive({}, 20);
    EXPECT_NEAR(body.sway().yaw_rate, lateral / speed, 0.003 * lateral / speed);
    EXPECT_NEAR(body.sway().lateral_acceleration, lateral, 0.003 * lateral);
    EXPECT_NEAR(body.sway().side_speed,
                vehicle.centre_offset() * lateral / speed - speed * slip / on_tyres.rear_stiffness, 0.005);
  }
}

TEST(EgoBody, TheDriveLagsAndFrictionLimitsIt) {
  EgoBody body({}, on_tyres, {{}, 20});
  body.drive({2, 0}, 0.3);
  EXPECT_NEAR(body.state().speed, 20 + 2 * (0.3 + 0.1 * std::expm1(-3)), 1e-6);
  body.drive({-8, 0}, 1);
  EXPECT_NEAR(body.sway().acceleration, -0.8 * gravity, 1e-9);
  EgoBody skidding({}, on_tyres, {{}, 20});
  skidding.drive({0, 0.2}, 1.5);
  EXPECT_LT(skidding.sway().lateral_acceleration, 0.8 * gravity);
}

TEST(EgoBody, AtAWalkItIsKinematicAndItComesToRest) {
  const VehicleState start{{}, 1.5, 0.3};
  EgoBody body({}, on_tyres, start);
  body.drive({}, 4);
  EXPECT_LT((body.state().pose.position - simulate_ego({}, start, {}, 4).pose.position).norm(), 0.03);
  body.drive({-1.5, 0}, 1);
  body.drive({}, 2);
  EXPECT_NEAR(body.state().speed, 0, 1e-3);
  EXPECT_NEAR(body.sway().yaw_rate, 0, 1e-3);
}

}  // namespace
}  // namespace riskway
