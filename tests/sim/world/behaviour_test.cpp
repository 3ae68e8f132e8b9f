#include <gmock/gmock.h>

#include "sim/loop/stages.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using test::actor;
using test::Playground;

TEST(Behaviour, WaypointsAreWalkedAtTheCruiseSpeedAndEndInAStop) {
  Playground ground(actor("a", "pedestrian", "position = [0, 0]\nspeed = 1\nwaypoints = [[0, 10], [10, 10]]"));
  EXPECT_LT((ground.position(5, "a") - Eigen::Vector2d(0, 5)).norm(), 1e-6);
  // The corner is an arc of radius 1 m, which saves 2 - pi / 2.
  EXPECT_LT((ground.position(15, "a") - Eigen::Vector2d(7 - pi / 2, 10)).norm(), 0.01);
  EXPECT_LT((ground.position(30, "a") - Eigen::Vector2d(10, 10)).norm(), 0.01);
  EXPECT_EQ(ground.at(30, "a").speed, 0);
}

TEST(Behaviour, ALaneIsReachedThroughItsLinks) {
  Playground ground(
      "[[lane]]\nid = 'east'\ncenterline = [[0, 0], [100, 0]]\n"
      "[[lane]]\nid = 'turn'\ncenterline = [[42, 0], [50, 0], [50, 8]]\n"
      "[[lane]]\nid = 'north'\ncenterline = [[50, -100], [50, 100]]\n" +
      actor("a", "car", "position = [2, 0]\nspeed = 5\nlane = 'north'") +
      actor("b", "car", "position = [2, 0]\nspeed = 5\nbehaviour = 'follow_lane'"));
  const Pose end = ground.at(20, "a").footprint.pose;
  EXPECT_LT((end.position - Eigen::Vector2d(50, 68 - 4 * pi)).norm(), 0.02);
  EXPECT_NEAR(end.heading, pi / 2, 1e-6);
  EXPECT_LT((ground.position(20, "b") - Eigen::Vector2d(102, 0)).norm(), 1e-6);
}

TEST(Behaviour, IdmSettlesAtItsEquilibriumGap) {
  Playground ground(actor("lead", "car", "position = [60, 0]\nspeed = 10") +
                    actor("a", "car", "position = [0, 0]\nspeed = 15\ncruise_speed = 20\nbehaviour = 'idm'") +
                    actor("beside", "car", "position = [30, 3.5]"));
  const double gap = ground.position(120, "lead").x() - ground.position(120, "a").x() - 4.5;
  EXPECT_NEAR(gap, (2 + 10 * 1.5) / std::sqrt(1 - std::pow(0.5, 4)), 0.01);
}

TEST(Behaviour, IdmStopsBehindTheEgo) {
  Playground ground(actor("a", "car", "position = [-80, -50]\nspeed = 15\nbehaviour = 'idm'"));
  EXPECT_LT(ground.at(40, "a").speed, 0.01);
  EXPECT_NEAR(ground.world().ride().min_clearance, 2, 0.2);
}

TEST(Behaviour, SocialWalkersGetRoundEachOtherAndTheEgo) {
  const std::string walker = "behaviour = 'social_force'\nspeed = 1.3\n";
  Playground ground(actor("a", "pedestrian", walker + "position = [0, 0]\nwaypoints = [[10, 0]]") +
                    actor("b", "pedestrian", walker + "position = [10, 0]\nwaypoints = [[0, 0]]") +
                    actor("c", "pedestrian", walker + "position = [-8, -49.6]\nwaypoints = [[8, -49]]"));
  for (int step = 0; step < 500; ++step) {
    ASSERT_GT((ground.position(0.05 * step, "a") - ground.position(0.05 * step, "b")).norm(), 0.5) << step;
  }
  EXPECT_LT((ground.position(25, "a") - Eigen::Vector2d(10, 0)).norm(), 0.1);
  EXPECT_LT((ground.position(25, "c") - Eigen::Vector2d(8, -49)).norm(), 0.1);
  EXPECT_GT(ground.world().ride().min_clearance, 0.05);
}

TEST(Behaviour, AReplayedBoxKeepsItsHeadingWhileItStands) {
  Playground ground(actor("a", "car", "track = [[1, 0, 0], [2, 0, 0], [4, 0, 10], [6, 0, 10]]"));
  EXPECT_EQ(ground.at(0.5, "a").id, "");
  EXPECT_NEAR(ground.at(1.5, "a").footprint.pose.heading, pi / 2, 1e-12);
  EXPECT_NEAR(ground.at(3, "a").speed, 5, 1e-9);
  EXPECT_NEAR(ground.at(5, "a").footprint.pose.heading, pi / 2, 1e-12);
}

TEST(Behaviour, RandomMotionSpreadsAsItsPredictionDoes) {
  const Scenario scenario = test::scenario_from(
      test::open_plane() + actor("a", "car", "position = [0, 20]\nspeed = 10\nbehaviour = 'random'"),
      {"duration=9", "prediction.car.turn_weight=0.1", "traffic.prediction.car.turn_weight=0.1",
       "prediction.samples=16384"});
  std::vector<Prediction> predictions;
  PredictionSetup setup = prediction_setup(scenario);
  setup.keep_pmfs = true;
  make_scenario_predictor(scenario, setup)->predict(World(world_setup(scenario)).snapshot(), predictions);
  const Eigen::Vector2d nominal(30, 20);
  Eigen::Array2d predicted = Eigen::Array2d::Zero();  // mean squared distance from it, on each axis
  for (const Manoeuvre& manoeuvre : predictions.at(0).manoeuvres) {
    const Pmf& pmf = manoeuvre.pmfs.at(15);
    for (Eigen::Index cell = 0; cell < pmf.mass.size(); ++cell) {
      const Eigen::Vector2d miss = manoeuvre.map.slices[15].pose.to_world(pmf.grid.centre(cell)) - nominal;
      predicted += manoeuvre.map.weight * pmf.mass(cell) * miss.array().square();
    }
  }
  constexpr int runs = 2000;
  Eigen::Array2d observed = Eigen::Array2d::Zero();
  for (Scenario seeded = scenario; seeded.seed <= runs; ++seeded.seed) {
    World world(world_setup(seeded));
    world.advance({}, 3);
    observed += (world.snapshot().actors.at(0).footprint.pose.position - nominal).array().square() / runs;
  }
  EXPECT_LT(((observed / predicted).sqrt() - 1).abs().maxCoeff(), 0.1) << observed << '\n' << predicted;
}

TEST(Behaviour, APlannerDrivesAnActorRoundTheEgoAndStopsIt) {
  Playground ground(
      actor("a", "car", "position = [-40, -50]\nspeed = 6\nbehaviour = 'planner'\nwaypoints = [[40, -50]]"));
  EXPECT_LT((ground.position(20, "a") - Eigen::Vector2d(40, -50)).norm(), 1.5);
  EXPECT_NEAR(ground.at(20, "a").speed, 0, 1e-9);
  EXPECT_GT(ground.world().ride().min_clearance, 0.3);
}

TEST(Behaviour, KeysThatDoNotGoTogetherAreRefused) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"position = [0, 0]\nlane = 'nroth'", "actor.lane: unknown lane 'nroth'; did you mean 'north'?"},
      {"position = [0, 0]\nlane = 'north'", "starts neither along this lane"},
      {"position = [0, 0]\nbehaviour = 'follow_lane'", "starts in no lane"},
      {"position = [0, 0]\nbehaviour = 'planner'", "needs at least one waypoint"},
      {"position = [0, 0]\nbehaviour = 'planner'\nwaypoints = [[9, 9]]", "a cruise speed above 0"},
      {"position = [0, 0]\nbehaviour = 'random'\nwaypoints = [[9, 9]]", "has no waypoints"},
      {"position = [0, 0]\nbehaviour = 'replay'", "needs a track"},
      {"track = [[1, 0, 0], [1, 1, 1]]", "the times must increase"},
  };
  for (const auto& bad : cases) {
    const std::string tables =
        "[[lane]]\nid = 'north'\ncenterline = [[50, 0], [50, 9]]\n" + actor("a", "car", bad.first);
    EXPECT_THAT(test::refusal_of([&] { Playground{tables}; }), testing::HasSubstr(bad.second));
  }
}

}  // namespace
}  // namespace riskway
