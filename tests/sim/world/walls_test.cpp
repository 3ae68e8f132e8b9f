#include <gmock/gmock.h>

#include "sim/sensing/sensor.hpp"
#include "tests/support/floor.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

/// The world after the control has been held for the whole run.
struct DrivenWorld : World {
  DrivenWorld(const Control& control, const std::string& tables, const std::vector<std::string>& overrides = {})
      : World(world_setup(test::scenario_from(test::open_plane() + tables, overrides))) {
    advance(control, 1e3);
  }
};

/// A differential drive of 0.8 m by 0.6 m that stands at the origin.
std::vector<std::string> robot_with(std::vector<std::string> overrides) {
  overrides.insert(overrides.begin(),
                   {"ego.vehicle={drive='differential', length=0.8, width=0.6, max_yaw_rate_deg=180}", "ego.speed=0"});
  return overrides;
}

TEST(DifferentialDrive, FollowsACircleAndTurnsOnTheSpot) {
  Vehicle robot;
  robot.drive = Drive::differential;
  const VehicleState round = simulate_ego(robot, {{}, 2, 1.25}, {}, 1);
  EXPECT_NEAR(round.pose.position.x(), 1.6 * std::sin(1.25), 1e-9);
  EXPECT_NEAR(round.pose.position.y(), 1.6 * (1 - std::cos(1.25)), 1e-9);
  EXPECT_EQ(round.steering, 1.25);

  const DrivenWorld world({0, 1.5}, "", robot_with({}));
  EXPECT_EQ(world.ride().final_pose.position.norm(), 0);
  EXPECT_NEAR(world.ride().final_pose.heading, 1.5 * 2 * 2 / 2, 1e-9);
  EXPECT_NEAR(world.ride().max_yaw_rate, 3, 1e-9);
}

TEST(Walls, AThinOneStopsTheFastestEgo) {
  const DrivenWorld world({}, test::obstacle("foil", "corners = [[50, -1], [50.001, -1], [50, 1]]"),
                          {"ego.vehicle={length=0.05, width=0.05, max_speed=150}", "ego.speed=150"});
  EXPECT_EQ(world.outcome(), Outcome::collision);
  EXPECT_NEAR(world.time(), 49.975 / 150, 1.1e-4);
  EXPECT_EQ(world.ride().nearest_actor, "foil");
  EXPECT_EQ(world.ride().impact_speed, 150);
  EXPECT_TRUE(world.ride().at_fault);
}

TEST(Walls, ACornerTouchesOneInATurnOnTheSpot) {
  const DrivenWorld world({0, 1}, test::obstacle("wall", "corners = [[-5, 0.45], [5, 0.45], [0, 5]]"), robot_with({}));
  EXPECT_EQ(world.outcome(), Outcome::collision);
  EXPECT_NEAR(world.ride().final_pose.heading, std::asin(0.45 / 0.5) - std::atan2(0.3, 0.4), 2e-4);
  EXPECT_TRUE(world.ride().at_fault);
}

TEST(Walls, CountInTheClearanceBesideActorsAndOnARoad) {
  const std::string tables = "[road]\ncenterline = [[0, 0], [99, 0]]\nleft = 3\nright = 3\n" +
                             test::actor("car", "car", "position = [5, -2]") +
                             test::obstacle("post", "position = [15, 1.5]\nradius = 0.5");
  const DrivenWorld world({}, tables);
  EXPECT_EQ(world.ride().nearest_actor, "post");
  EXPECT_NEAR(world.ride().min_clearance, 1 - 1.61 / 2, 1e-9);
  EXPECT_EQ(world.snapshot().actors.size(), 1);
  EXPECT_EQ(DrivenWorld({}, tables, {"obstacle.post.radius=0.3"}).ride().nearest_actor, "car");
}

TEST(GoalLimits, TheHeadingAndTheSpeedAreCaughtAsTheyComeToHold) {
  const DrivenWorld turning(
      {0, 1.5}, "", robot_with({"goal={position=[0, 0], radius=1, heading_deg=-270, heading_tolerance_deg=0.1}"}));
  EXPECT_EQ(turning.outcome(), Outcome::goal);
  EXPECT_NEAR(turning.time(), std::sqrt(2 * 89.9 * degree / 1.5), 1.1e-4);

  const std::vector<std::string> stop{"goal={position=[10, 0], radius=3, max_speed=0.5}"};
  EXPECT_NEAR(DrivenWorld({-5, 0}, "", stop).time(), 1.9, 1.1e-4);
  EXPECT_EQ(DrivenWorld({}, "", stop).outcome(), Outcome::timeout);
}

TEST(GoalLimits, ViaPointsCountOnlyInTheirOrder) {
  const auto through = [](const std::string& via) {
    return DrivenWorld({}, "", {"goal={position=[15, 0], radius=1, via=" + via + "}"});
  };
  EXPECT_NEAR(through("[[5, 0.999], [10, 0]]").time(), 1.4, 1.1e-4);
  EXPECT_EQ(through("[[5, 1.001], [10, 0]]").snapshot().via_passed, 0);
  const DrivenWorld backward = through("[[18, 0], [10, 0]]");
  EXPECT_EQ(backward.outcome(), Outcome::timeout);
  EXPECT_EQ(backward.snapshot().via_passed, 1);
  EXPECT_NEAR(backward.ride().progress, 1 - (10 + 5 - 1) / (18 + 8 + 5 - 1.0), 1e-9);
}

TEST(Walls, HideWhoeverIsWhollyBehindThem) {
  const auto is_seen = [](const std::vector<FixedObstacle>& walls, double y, bool occlusion = true) {
    const SensorSettings settings{.range = 50, .occlusion = occlusion};
    const Observation truth{0, {}, {{"a", ActorType::pedestrian, {{{10, y}}, Shape::circle(0.25)}}}, 2};
    const Observation seen = Tracker(settings).update(Sensor(settings, 1, {walls, std::nullopt}).detect(truth));
    EXPECT_EQ(seen.via_passed, 2);
    return !seen.actors.empty();
  };
  // Its shadow begins at the diagonal, from which the person's centre is (10 - y) / sqrt(2) away.
  const FixedObstacle wall{"wall", {{5, -9}, {6, -9}, {6, 5}, {5, 5}}};
  EXPECT_TRUE(is_seen({wall}, 9.66));
  EXPECT_FALSE(is_seen({wall}, 9.64));
  EXPECT_TRUE(is_seen({wall}, 0, false));
  EXPECT_FALSE(is_seen({{"corners in line", {{4, 0}, {5, 1}, {6, 0}, {5, -1}}}}, 0));
  EXPECT_TRUE(is_seen({{"behind both", {{-1, 9}, {-1, -9}, {11, -9}, {11, 9}, {12, 9}, {12, -10}, {-2, -10}}}}, 0));
  EXPECT_TRUE(is_seen({{"post", {{5, 0}}, 0.12}}, 0));
  EXPECT_FALSE(is_seen({{"post", {{5, 0}}, 0.13}}, 0));
  const FixedObstacle below{"below", {{5, -9}, {5.01, -9}, {5, 0.05}}};
  EXPECT_TRUE(is_seen({below, {"above", {{5, 9}, {5.01, 9}, {5, 0.06}}}}, 0));
  EXPECT_FALSE(is_seen({below, {"above", {{5, 9}, {5.01, 9}, {5, 0.04}}}}, 0));
}

TEST(Walls, AWalkerPassesADoorButNeverAWall) {
  const std::string walls = test::obstacle("left", "corners = [[5, 0.4], [5.05, 0.4], [5.05, 9], [5, 9]]") +
                            test::obstacle("right", "corners = [[5, -0.4], [5.05, -0.4], [5.05, -9], [5, -9]]");
  const auto walker = [](const std::string& id, const std::string& keys) {
    return test::actor(id, "pedestrian", "behaviour = 'social_force'\n" + keys);
  };
  const std::string tables = walls + walker("door", "position = [0, 0.6]\nwaypoints = [[9, 0]]\ncruise_speed = 1.3") +
                             walker("runner", "position = [-9, 6]\ncruise_speed = 8");
  const FixedObstacles fixed = test::scenario_from(test::open_plane() + tables).task.fixed;
  test::Playground playground(tables);
  for (int tick = 1; tick <= 750; ++tick) {
    for (const char* id : {"door", "runner"}) {
      ASSERT_EQ(fixed.touched_by(playground.at(0.02 * tick, id).footprint), std::nullopt) << id << tick;
    }
  }
  EXPECT_NEAR(playground.position(15, "door").x(), 9, 0.1);
  EXPECT_NEAR(playground.position(15, "runner").x(), 4.7, 0.1);
}

TEST(Walls, AreInTheTaskOfAnActorsPlanner) {
  const auto known = std::make_shared<std::string>();
  planners().add("notes_walls", [known](const Task& task, const PlannerSettings& settings) {
    for (const FixedObstacle& obstacle : task.fixed.obstacles()) *known += obstacle.id;
    return planners().make("ocp", task, settings);
  });
  test::Playground playground(
      test::obstacle("post", "position = [20, 9]\nradius = 1") +
          test::actor("a", "car", "position = [0, 0]\nbehaviour = 'planner'\nspeed = 5\nwaypoints = [[50, 0]]"),
      {"traffic.planner.kind=notes_walls"});
  playground.at(0.1, "a");
  EXPECT_EQ(*known, "post");
}

}  // namespace
}  // namespace riskway
