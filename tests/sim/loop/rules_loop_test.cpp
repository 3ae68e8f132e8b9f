#include <gtest/gtest.h>

#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"
#include "tests/support/streets.hpp"

namespace riskway::test {
namespace {

Summary driven_through(const std::string& tables, const std::vector<std::string>& overrides = {}) {
  return run_closed_loop(scenario_from(crossed_street() + tables, overrides));
}

TEST(EgoRules, StopsAMetreBeforeRedUnlessObedienceIsOff) {
  const Summary obeying = driven_through(signal_at_70("red", 100, "green"), {"duration=13"});
  EXPECT_NEAR(obeying.ride.final_pose.position.x() + 2, 69, 0.2);
  EXPECT_TRUE(obeying.ride.is_comfortable());
  const Summary ignoring =
      driven_through(signal_at_70("red", 100, "green"), {"planner.obey_rules=false", "road.speed_limit=5"});
  EXPECT_EQ(ignoring.ride.conduct.count(ViolationKind::red_light), 1);
  EXPECT_GT(ignoring.ride.min_speed, 9.9);
}

TEST(EgoRules, RunsTheLightRatherThanBeHitFromBehind) {
  const Summary summary = driven_through(
      signal_at_70("red", 100, "green") + actor("runaway", "truck", "position = [-12, 0]\nspeed = 10\nlane = 'road'"),
      {"road.left=1.75"});
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_EQ(summary.ride.conduct.count(ViolationKind::red_light), 1);
}

TEST(EgoRules, AvoidsARedLightRunnerThatWouldHitIt) {
  const Scenario scenario = read_scenario(project_file("scenarios/signal_runner.toml"));
  World unheeding(world_setup(scenario));
  for (int step = 1; !unheeding.outcome(); ++step) unheeding.advance({}, step * 0.1);
  EXPECT_EQ(unheeding.outcome(), Outcome::collision);
  EXPECT_EQ(run_closed_loop(scenario).outcome, Outcome::goal);
}

TEST(EgoRules, IsAtALowerLimitWhereItBegins) {
  const Summary summary = driven_through(right_turn(), {"ego.lane=road", "goal.position=[78.25, -25]",
                                                        "lane.right.speed_limit=3", "lane.south.speed_limit=3"});
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_EQ(summary.ride.conduct.speeding_time, 0);
}

TEST(EgoRules, DoesNotSlowDownWhereALimitEnds) {
  const Summary summary = run_closed_loop(scenario_from(R"(format = 1
duration = 30
lane = [{ id = 'slow', centerline = [[0, 0], [60, 0]], speed_limit = 5 },
        { id = 'fast', centerline = [[60, 0], [300, 0]], speed_limit = 25 }]
ego = { lane = 'slow', position = [10, 0], speed = 5, cruise_speed = 25 }
goal = { position = [120, 0], radius = 2 })"));
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_GT(summary.ride.min_speed, 4.5);
  EXPECT_EQ(summary.ride.conduct.speeding_time, 0);
}

TEST(EgoRules, KeepsTheLightOfTheLaneInWhichItPasses) {
  const Summary summary =
      driven_through(signal_at_70("red", 15, "green") + actor("cone", "object", "position = [69, 0]"),
                     {"lane.oncoming.oncoming=false", "stop_line.line.lane=oncoming",
                      "stop_line.line.position=[70, 3.5]", "duration=60"});
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_EQ(summary.ride.conduct.count(ViolationKind::red_light), 0);
}

TEST(EgoRules, DrivesPastSomeoneWhoStandsOnTheStripesBesideTheLane) {
  const Summary summary =
      driven_through(zebra_at_50() + actor("p", "pedestrian", "position = [50, -2.3]\nheading_deg = 90"),
                     {"crosswalk.zebra.corners=[[48, -3], [52, -3], [52, 5], [48, 5]]"});
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_EQ(summary.ride.conduct.count(ViolationKind::missed_yield), 0);
}

TEST(EgoRules, PassesACarThatStaysAtAGreenLight) {
  const Summary summary = driven_through(
      signal_at_70("green", 1000, "red") + actor("parked", "car", "position = [62, 0]"), {"duration=45"});
  EXPECT_EQ(summary.outcome, Outcome::goal);
}

}  // namespace
}  // namespace riskway::test
