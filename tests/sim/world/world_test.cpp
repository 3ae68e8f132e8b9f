
#include <gtest/gtest.h>

#include "sim/dynamics/ego_dynamics.hpp"
#include "sim/loop/stages.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

/// The world after one step of 2 s.
struct HeldControl : World {
  HeldControl(const Control& control, const std::string& tables, const std::vector<std::string>& overrides = {})
      : World(world_setup(test::scenario_from(test::open_plane() + tables, overrides))) {
    advance(control, 2);
  }
};

TEST(EgoDynamics, SpeedsUpAlongACircle) {
  const Vehicle vehicle;
  const VehicleState end = simulate_ego(vehicle, {centre_pose(vehicle, {5e5, 5e6}, 0), 2, 0.3}, {1.5, 0}, 3);
  const double radius = vehicle.wheelbase / std::tan(0.3);
  const double turn = (2 * 3 + 1.5 * 9 / 2) / radius;
  EXPECT_NEAR(end.speed, 6.5, 1e-12);
  EXPECT_NEAR(rear_axle(vehicle, end).x(), 5e5 + radius * std::sin(turn), 1e-7);
  EXPECT_NEAR(rear_axle(vehicle, end).y(), 5e6 + radius * (1 - std::cos(turn)), 1e-7);
}

TEST(World, FindsABriefContactWithinAStep) {
  const HeldControl world({},
                          "[[actor]]\nid = 'dart'\ntype = 'object'\nposition = [10, -150]\n"
                          "heading_deg = 90\nspeed = 150\nlength = 0.01\nwidth = 0.01");
  EXPECT_EQ(world.outcome(), Outcome::collision);
  EXPECT_NEAR(world.time(), (150 - 1.61 / 2 - 0.005) / 150, 2e-4);
  EXPECT_EQ(world.ride().nearest_actor, "dart");
}

TEST(World, MeasuresANearMissOnTrueFootprints) {
  const HeldControl world({}, "[[actor]]\nid = 'a'\ntype = 'car'\nposition = [10, 1.715]");
  EXPECT_EQ(world.outcome(), Outcome::timeout);
  EXPECT_NEAR(world.ride().min_clearance, 0.01, 1e-9);
  EXPECT_NEAR(world.ride().distance, 20, 1e-9);
}

TEST(World, EndsWhenACornerLeavesTheRoad) {
  const HeldControl world({}, "[road]\ncenterline = [[0, 0], [9, 0]]\nleft = 3\nright = 3", {"ego.heading_deg=30"});
  EXPECT_EQ(world.outcome(), Outcome::off_road);
  EXPECT_NEAR(world.time(), (3 - 4.508 / 4 - 1.61 / 2 * std::cos(pi / 6)) / 5, 0.01);
}

TEST(World, DoesNotStepOverASmallGoal) {
  const HeldControl world({3, 0}, "", {"goal.position=[11.5, 0]", "goal.radius=0.01"});
  EXPECT_EQ(world.outcome(), Outcome::goal);
  EXPECT_NEAR(world.time(), 1, 1e-3);
}

TEST(World, MeasuresARearEndCollision) {
  const HeldControl world({}, "[[actor]]\nid = 'a'\ntype = 'car'\nposition = [10.504, 0]\nspeed = 4");
  EXPECT_NEAR(world.time(), 1, 1e-3);
  EXPECT_NEAR(world.ride().impact_speed, 6, 1e-9);
  EXPECT_TRUE(world.ride().at_fault);
  EXPECT_NEAR(world.ride().progress, 10.0 / 97, 1e-3);
  EXPECT_TRUE(world.ride().is_comfortable());
}

TEST(World, BeingHitFromBehindOrStandingIsNoFault) {
  const HeldControl chased({}, "[[actor]]\nid = 'a'\ntype = 'car'\nposition = [-10, 0]\nspeed = 20");
  const HeldControl standing({}, "[[actor]]\nid = 'a'\ntype = 'car'\nposition = [10, 0]\nspeed = 5\nheading_deg = 180",
                             {"ego.speed=0"});
  for (const World* world : {&chased, &standing}) {
    EXPECT_EQ(world->outcome(), Outcome::collision);
    EXPECT_FALSE(world->ride().at_fault);
  }
}

TEST(World, MeasuresTimeToCollisionAndJerk) {
  const HeldControl world({-1, 0}, "[[actor]]\nid = 'a'\ntype = 'car'\nposition = [46.504, 0]");
  EXPECT_NEAR(world.ride().min_ttc, (42 - 18) / 8.0, 1e-6);
  EXPECT_NEAR(world.ride().max_jerk, 10, 1e-9);
}

}  // namespace
}  // namespace riskway
