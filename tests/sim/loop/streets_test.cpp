#include <gmock/gmock.h>

#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"
#include "tests/support/streets.hpp"

namespace riskway::test {
namespace {

Summary street_run(const std::string& text, const std::vector<std::string>& overrides = {}) {
  return run_closed_loop(scenario_from(text, overrides));
}

std::string dual_carriageway() {
  return R"(format = 1
duration = 40
lane = [{ id = 'a', centerline = [[0, 0], [900, 0]] }, { id = 'b', centerline = [[0, 3.3], [900, 3.3]] }]
ego = { lane = 'a', position = [10, 0], speed = 12, cruise_speed = 12 }
goal = { position = [200, 0], radius = 2 }
)";
}

TEST(Streets, WaitsWellBehindAVanUntilTheOncomingCarsHavePassed) {
  const Summary summary = street_run(crossed_street() + actor("van", "truck", "position = [40, 0]\nlength = 6") +
                                     actor("one", "car", "position = [90, 3.5]\nspeed = 11\nlane = 'oncoming'") +
                                     actor("two", "car", "position = [125, 3.5]\nspeed = 11\nlane = 'oncoming'"));
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_GT(summary.ride.min_clearance, 0.5);
  EXPECT_LT(summary.ride.conduct.wrong_way_time, 6);
}

TEST(Streets, WaitsBeforeACrosswalkThatLiesJustShortOfARedLight) {
  const Summary summary =
      street_run(crossed_street() + signal_at_70("red", 100, "green") +
                     "[[crosswalk]]\nid = 'zebra'\ncorners = [[63, -2], [67, -2], [67, 5], [63, 5]]\n",
                 {"duration=14"});
  EXPECT_THAT(summary.ride.final_pose.position.x() + 2, testing::AllOf(testing::Gt(60), testing::Lt(63)));
}

TEST(Streets, AtAWalkersPaceItDoesNotStopWhereSomeoneIsHeading) {
  const std::string square = R"(format = 1
duration = 12
road = { centerline = [[0, 0], [60, 0]], left = 2.5, right = 2.5 }
ego = { position = [0, 0], speed = 2.6, cruise_speed = 2.6 }
goal = { position = [20, 0], radius = 1.5 }
)";
  const auto run_with = [&](const std::string& place) {
    return street_run(square + actor("walker", "pedestrian", "heading_deg = -105\nspeed = 1\nposition = " + place));
  };
  for (const char* place : {"[4.2, 3]", "[4.8, 3]", "[5.4, 3.8]"}) {
    const Summary summary = run_with(place);
    EXPECT_EQ(summary.outcome, Outcome::goal) << place;
    EXPECT_GT(summary.ride.min_clearance, 0.25) << place;
  }
}

TEST(Streets, AtALowSpeedItStillPassesSomeoneWhoWalksAhead) {
  const Summary summary =
      street_run(crossed_street() + actor("walker", "pedestrian", "position = [20, 0]\nspeed = 1.39"),
                 {"ego.speed=2.78", "ego.cruise_speed=2.78", "goal.position=[48, 0]", "duration=20"});
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_GT(summary.ride.min_clearance, 1);
}

TEST(Streets, EdgesForwardWhereAHouseHidesTheMainStreet) {
  const auto run_with = [](int distance, int setback, const std::string& rate) {
    return street_run(
        R"(format = 1
duration = 30
lane = [
  { id = 'side', centerline = [[0, -60], [0, 60]] },
  { id = 'main', centerline = [[-400, 0], [100, 0]], speed_limit = 13.9, priority = 1 },
]
obstacle = [{ id = 'house', corners = [[-60, -30], [-4, -30], [-4, '-setback'], [-60, '-setback']] }]
sensor.occlusion = true
ego = { lane = 'side', position = [0, -50], speed = 8, cruise_speed = 8 }
goal = { position = [0, 25], radius = 2 }
parameters = { way = 0, setback = 0 }
actor = [{ id = 'car', type = 'car', position = ['-way', 0], speed = 13.9, lane = 'main' }]
)",
        {"way=" + std::to_string(distance), "setback=" + std::to_string(setback), "sensor.hidden_rate=" + rate});
  };
  EXPECT_EQ(run_with(90, 5, "0").outcome, Outcome::collision);
  for (const int distance : {80, 90, 100, 160, 390}) {
    const Summary summary = run_with(distance, 5, "0.01");
    EXPECT_THAT(summary.unmet, testing::IsEmpty()) << distance;
    EXPECT_LT(summary.ride.max_braking, 3) << distance;
  }
  EXPECT_LT(run_with(390, 29, "0.01").time, 10) << "a clear view costs no time";
}

TEST(Streets, PullsInJustBeyondAParkedCar) {
  const Summary summary =
      street_run(dual_carriageway() + actor("parked", "car", "position = [80, -0.2]"),
                 {"goal={position=[92, 0], radius=1, heading_deg=0, heading_tolerance_deg=10, max_speed=0.3}"});
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_LT(summary.time, 15);
}

TEST(Streets, DoesNotStartAPassBeforeOneWhoComesOnFromBeyondItsTurn) {
  const std::string street = R"(format = 1
duration = 40
lane = [{ id = 'east', centerline = [[-150, 0], [150, 0]] }, { id = 'west', centerline = [[150, 3.5], [-150, 3.5]] },
        { id = 'north', centerline = [[-10, 0], [1.75, 0], [1.75, 100]], turn_radius = 10 }]
ego = { lane = 'east', position = [-38, 0], speed = 1.8, cruise_speed = 12 }
goal = { position = [1.75, 40], radius = 3 }
)";
  const Summary summary = street_run(street + actor("van", "car", "position = [-28, -0.3]") +
                                     actor("one", "car", "position = [55, 3.5]\nspeed = 13\nlane = 'west'"));
  EXPECT_TRUE(summary.passed());
  EXPECT_GT(summary.ride.min_clearance, 0.6);
  EXPECT_LT(summary.ride.conduct.imposed_braking, 0.5);
}

TEST(Streets, KeepsItsRedLightThoughAFastCarCouldTurnInBehindIt) {
  const std::string corner = R"(format = 1
duration = 5
lane = [{ id = 'main', centerline = [[-200, 0], [200, 0]] },
        { id = 'side', centerline = [[-10, 0], [0, 0], [0, -200]], turn_radius = 10 }]
stop_line = [{ id = 'l', lane = 'side', position = [0, -24], rule = 'signal', phases = [{ colour = 'red', duration = 9 }] }]
ego = { lane = 'side', position = [0, -20.7], cruise_speed = 12 }
goal = { position = [0, -90], radius = 3 }
)";
  const Summary summary = street_run(corner + actor("fast", "car", "position = [-60, 0]\nspeed = 16"));
  EXPECT_LT(summary.ride.distance, 0.3);
}

TEST(Streets, JoinsAQueueWithoutFleeingFromAFollowerWhoHasTimeToBrake) {
  const Summary summary =
      street_run(crossed_street() + signal_at_70("red", 100, "green") + actor("first", "car", "position = [66.5, 0]") +
                     actor("next", "car", "position = [-42, 0]\nspeed = 10\ncruise_speed = 11\nbehaviour = 'idm'"),
                 {"duration=15", "road.centerline=[[-100, 0], [300, 0]]"});
  EXPECT_LT(std::abs(summary.ride.final_pose.position.y()), 0.2);
  EXPECT_EQ(summary.ride.conduct.wrong_way_time, 0);
}

TEST(Streets, GetsOutOfTheWayOfOneWhoComesOnInItsLaneOnTheSideThatHasRoom) {
  for (const std::string y : {"0.9", "1.7"}) {
    const Summary summary = street_run(
        crossed_street() + actor("wrong", "car", "position = [220, " + y + "]\nheading_deg = 180\nspeed = 14"),
        {"goal.position=[200, 0]"});
    EXPECT_EQ(summary.outcome, Outcome::goal) << y;
  }
}

TEST(Streets, DoesNotWedgeItselfBehindABusWhenAPassHasToWait) {
  const std::string zebra = R"(crosswalk = [{ id = 'z', corners = [[110, -1.75], [114, -1.75], [114, 5], [110, 5]] }]
sensor.occlusion = true
event = [{ when = 'time > 6', action = { do = 'go_to', actor = 'p', position = [110.6, 9], speed = 1.4 } }]
)";
  const Summary summary = street_run(dual_carriageway() + zebra + actor("bus", "bus", "position = [103, 0]") +
                                     actor("p", "pedestrian", "position = [110.6, -1.2]\nheading_deg = 90"));
  EXPECT_TRUE(summary.passed());
  EXPECT_GT(summary.ride.min_clearance, 0.5);
}

TEST(Streets, OvertakesOnlyInANeighbourAndNotOnTheKerbsSide) {
  const auto time_behind = [](const std::string& lane, const std::string& y, const std::vector<std::string>& more) {
    std::vector<std::string> keys{"ego.lane=" + lane, "ego.position=[10, " + y + "]",
                                  "goal={position=[300, 1.65], radius=4}"};
    keys.insert(keys.end(), more.begin(), more.end());
    return street_run(dual_carriageway() + actor("slow", "car", "position = [40, " + y + "]\nspeed = 8"), keys).time;
  };
  EXPECT_LT(time_behind("a", "0", {}), 26);
  EXPECT_GT(time_behind("b", "3.3", {}), 32);
  EXPECT_GT(time_behind("a", "0", {"lane.a.neighbours=[]", "lane.b.neighbours=[]"}), 32);
}

TEST(Streets, TrafficLeavesALaneThatStopsAndKeepsASolidLine) {
  const auto offset_after = [](const std::string& lane_b, const std::string& more) {
    return Playground(
               "[[lane]]\nid = 'a'\ncenterline = [[0, 0], [900, 0]]\n[[lane]]\nid = 'b'\n" + lane_b + "\n" + more +
               actor("driver", "car",
                     "position = [20, 3.5]\nspeed = 12\nbehaviour = 'idm'\nchanges_lanes = true\nmobil.right_bias = 0"))
        .position(15, "driver")
        .y();
  };
  const std::string whole = "centerline = [[0, 3.5], [900, 3.5]]\n";
  const std::string slow = actor("slow", "car", "position = [60, 3.5]\nspeed = 5");
  EXPECT_NEAR(offset_after(whole, ""), 3.5, 0.1);
  EXPECT_NEAR(offset_after("centerline = [[0, 3.5], [300, 3.5]]", ""), 0, 0.1);
  EXPECT_NEAR(offset_after(whole, slow), 0, 0.1);
  EXPECT_NEAR(offset_after(whole + "right_marking = 'solid'", slow), 3.5, 0.1);
}

TEST(Streets, TrafficGetsRoundABreakdownAndIndicates) {
  World world(world_setup(scenario_from(
      dual_carriageway() + actor("broken", "car", "position = [300, 0]") +
          actor("stuck", "car", "position = [293.3, 0]\nbehaviour = 'idm'\ncruise_speed = 12\nchanges_lanes = true"),
      {"ego.speed=0"})));
  bool has_indicated = false;
  for (int step = 1; step <= 100; ++step) {
    world.advance({}, step * 0.1);
    const std::vector<ObservedActor> actors = world.snapshot().actors;
    ASSERT_GT(clearance(actors[0].footprint, actors[1].footprint), 0);
    has_indicated = has_indicated || actors[1].indicator == Indicator::left;
  }
  EXPECT_TRUE(has_indicated);
  EXPECT_GT(world.snapshot().actors[1].footprint.pose.position.x(), 320);
}

TEST(Streets, TrafficMakesRoomOnlyForOneWhoIndicatesItsWay) {
  const auto gap_after = [](Indicator indicator) {
    World world(world_setup(scenario_from(
        dual_carriageway() + actor("other", "car", "position = [2, 3.3]\nspeed = 12\nbehaviour = 'idm'"))));
    world.indicate(indicator);
    world.advance({}, 8);
    return world.snapshot().ego.pose.position.x() - world.snapshot().actors[0].footprint.pose.position.x();
  };
  EXPECT_NEAR(gap_after(Indicator::none), 8, 0.1);
  EXPECT_NEAR(gap_after(Indicator::right), 8, 0.1);
  EXPECT_GT(gap_after(Indicator::left), 20);
}

TEST(Streets, AFlowSaysWhenItsLaneCannotTakeIt) {
  const auto warnings = [](int rate) {
    return street_run(dual_carriageway() + "flow = [{ lane = 'b', changes_lanes = false, vehicles_per_hour = " +
                          std::to_string(rate) + " }]\n",
                      {"goal.position=[450, 0]"})
        .warnings;
  };
  EXPECT_THAT(warnings(600), testing::IsEmpty());
  EXPECT_THAT(warnings(3600), testing::Contains(testing::HasSubstr("of its 3600 vehicles an hour")));
}

}  // namespace
}  // namespace riskway::test
