#include <gmock/gmock.h>

#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

/// A robot of 0.6 m x 0.5 m that cannot reverse, with its goal 9 m ahead.
Summary indoors(const std::string& tables, const std::vector<std::string>& overrides = {}) {
  return run_closed_loop(test::scenario_from(R"(format = 1
duration = 30
goal = { position = [9, 0], radius = 0.25 }
[ego]
position = [0, 0]
cruise_speed = 1
vehicle = { drive = "differential", length = 0.6, width = 0.5, max_speed = 1.2, max_acceleration = 1, max_braking = 1.5 }
)" + tables,
                                             overrides));
}

std::string slab(const std::string& id, double west, double south, double east, double north) {
  const auto corner = [](double x, double y) { return "[" + std::to_string(x) + ", " + std::to_string(y) + "], "; };
  return "[[obstacle]]\nid = '" + id + "'\ncorners = [" + corner(west, south) + corner(east, south) +
         corner(east, north) + corner(west, north) + "]\n";
}

std::string hall() { return slab("left", -20, 0.8, 30, 1) + slab("right", -20, -1, 30, -0.8); }

void expect_arrival(const Summary& summary, double by) {
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_LT(summary.time, by);
}

TEST(Indoors, ItEasesOffAWallWithoutReversing) {
  for (const std::string y : {"0.51", "0.535", "0.547"})
    expect_arrival(indoors(hall(), {"ego.position=[0, " + y + "]"}), 13);
}

TEST(Indoors, ItTurnsOnTheSpotInItsGoal) {
  expect_arrival(indoors("", {"goal.position=[0.02, 0]", "goal.heading_deg=-165", "goal.max_speed=0.1"}), 4);
}

TEST(Indoors, ItDrivesThroughAGoalThatHasOnlyAHeading) { expect_arrival(indoors("", {"goal.heading_deg=0"}), 10.5); }

TEST(Indoors, ItPassesSomeoneWhoStandsWithLittleRoom) {
  const Summary summary = indoors(hall() + test::actor("a", "pedestrian", "position = [5, 0.2]"));
  expect_arrival(summary, 14);
  EXPECT_GT(summary.ride.min_clearance, 0.02);
}

TEST(Indoors, ItTakesTheOtherDoorWhenSomeoneStandsInOne) {
  const std::string walls = slab("a", 4, -30, 4.1, -3.5) + slab("b", 4, -2.5, 4.1, -0.5) + slab("c", 4, 0.5, 4.1, 30);
  expect_arrival(indoors(walls + test::actor("person", "pedestrian", "position = [4, 0]")), 18);
}

TEST(Indoors, ItGoesRoundAGapBetweenPeopleThatItFitsButWillNotTake) {
  std::string row;
  for (const std::string y : {"0.6", "1.2", "1.8", "-0.6", "-1.2", "-1.8"})
    row += test::actor("at" + y, "pedestrian", "position = [5, " + y + "]");
  expect_arrival(indoors(row, {"ego.vehicle.mass=100", "duration=40"}), 35);
}

TEST(Indoors, ItWaitsBeforeSomeoneWhoStandsWhereItHasToStop) {
  const Summary summary = indoors(test::actor("a", "pedestrian", "position = [9, 0]"), {"goal.max_speed=0.1"});
  EXPECT_LT(summary.ride.distance, 9);
  EXPECT_THAT(summary.no_route, testing::HasSubstr("'a'"));
}

TEST(Indoors, AWalkerGetsPastAWaypointOnWhichSomeoneStands) {
  for (const std::string kind : {"orca", "social_force"}) {
    test::Playground ground(
        test::actor("stander", "pedestrian", "position = [5, 0]") +
        test::actor(
            "walker", "pedestrian",
            "position = [0, 0]\nwaypoints = [[5, 0], [10, 0]]\ncruise_speed = 1.2\nbehaviour = '" + kind + "'"));
    EXPECT_NEAR(ground.position(25, "walker").x(), 10, 0.2) << kind;
  }
}

TEST(Indoors, ItKeepsItsGapToTheWallWhileSomeoneWalksStraightPastEvenWithADelay) {
  const Summary summary =
      indoors(hall() + test::actor("a", "pedestrian", "position = [9, 0.05]\nheading_deg = 180\nspeed = 1"),
              {"sensor.delay=0.2"});
  expect_arrival(summary, 15);
  EXPECT_GT(summary.ride.min_clearance, 0.02);
}

TEST(Indoors, TwoRobotsPassOnTheTrafficsSide) {
  const std::string other = test::actor("other", "car",
                                        "length = 0.6\nwidth = 0.5\nposition = [9, 0]\nheading_deg = 180\n"
                                        "behaviour = 'planner'\ncruise_speed = 1\nwaypoints = [[-3, 0]]");
  for (const auto& [side, sign] : {std::pair("right", -1), {"left", 1}}) {
    std::vector<std::string> overrides{std::string("traffic.side=") + side,
                                       "traffic.vehicle={drive='differential', max_speed=1.2, max_acceleration=1, "
                                       "max_braking=1.5}"};
    expect_arrival(indoors(hall() + other, overrides), 11);
    overrides.emplace_back("duration=5");
    EXPECT_GT(sign * indoors(hall() + other, overrides).ride.final_pose.position.y(), 0.2) << side;
  }
}

}  // namespace
}  // namespace riskway
