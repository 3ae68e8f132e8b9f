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

TEST(EgoRules, IsAtALowerLimitWhereItBegins) {
  const Summary summary = driven_through(right_turn(), {"ego.lane=road", "goal.position=[78.25, -25]",
                                                        "lane.right.speed_limit=3", "lane.south.speed_limit=3"});
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_EQ(summary.ride.conduct.speeding_time, 0);
}

TEST(EgoRules, PassesACarThatStaysAtAGreenLight) {
  const Summary summary = driven_through(
      signal_at_70("green", 1000, "red") + actor("parked", "car", "position = [62, 0]"), {"duration=45"});
  EXPECT_EQ(summary.outcome, Outcome::goal);
}

}  // namespace
}  // namespace riskway::test
