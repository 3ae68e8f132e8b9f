#include <gmock/gmock.h>

#include "tests/support/scenarios.hpp"
#include "tools/studies/traffic_watch.hpp"

namespace riskway::test {
namespace {

/// Two lanes of 600 m, each in two parts.
const char* const split_lanes = R"(
[[lane]]
id = 'right'
centerline = [[0, 0], [300, 0]]
successors = ['right on']
[[lane]]
id = 'left'
centerline = [[0, 3.5], [300, 3.5]]
successors = ['left on']
[[lane]]
id = 'right on'
centerline = [[300, 0], [600, 0]]
neighbours = ['left on']
[[lane]]
id = 'left on'
centerline = [[300, 3.5], [600, 3.5]]
neighbours = ['right on']
)";

TEST(Population, ItFillsTheLanesAndReplacesThoseWhoLeave) {
  Playground ground(split_lanes, {"traffic.vehicles=12"});
  EXPECT_EQ(ground.world().snapshot().actors.size(), 12);
  TrafficWatch watch;
  for (int step = 1; step < 1200; ++step) {
    ground.at(0.1 * step, "");
    watch.see(ground.world().snapshot());
    EXPECT_THAT(ground.world().snapshot().actors.size(), testing::AllOf(testing::Ge(9), testing::Le(12)));
  }
  EXPECT_GT(watch.vehicles.size(), 24);
  EXPECT_THAT(watch.contacts, testing::IsEmpty());
}

TEST(Population, ItSaysWhenThereIsNoRoom) {
  const Scenario scenario =
      scenario_from(open_plane() + split_lanes, {"traffic.vehicles=400", "duration=0.2", "ego.position=[0, -50]"});
  EXPECT_THAT(run_closed_loop(scenario).warnings, testing::Contains(testing::HasSubstr("room for only")));
}

TEST(Fork, ADriverStaysBehindOneWhoCreepsIntoTheOtherBranch) {
  Playground ground(
      R"(
[[lane]]
id = 'in'
centerline = [[0, 0], [50, 0]]
successors = ['right', 'left']
[[lane]]
id = 'right'
centerline = [[50, 0], [57, 0], [57, -100]]
turn_radius = 7
[[lane]]
id = 'left'
centerline = [[50, 0], [60, 0], [60, 100]]
turn_radius = 10
[[lane]]
id = 'across'
centerline = [[56.5, 100], [56.5, -5]]
successors = ['right']
)" + actor("slow", "car", "position = [46, 0]\nbehaviour = 'idm'\nlane = 'right'\nspeed = 0.5\ncruise_speed = 0.5") +
      actor("next", "car", "position = [30, 0]\nbehaviour = 'idm'\nlane = 'left'\nspeed = 4\ncruise_speed = 12"));
  TrafficWatch watch;
  for (int step = 1; step < 500; ++step) {
    ground.at(0.1 * step, "");
    watch.see(ground.world().snapshot());
  }
  EXPECT_GT(watch.least_gap, 0.5);
  EXPECT_GT(ground.position(50, "next").y(), 10);
}

TEST(LaneChange, ADriverSeesWhoComesOnTheLaneBefore) {
  const std::string drivers = actor("slow", "car", "position = [350, 0]\nheading_deg = 0\nspeed = 1") +
                              actor("changer", "car",
                                    "position = [305, 0]\nlane = 'right on'\nbehaviour = 'idm'\nspeed = "
                                    "7\ncruise_speed = 20\nchanges_lanes = true");
  const auto offset_with = [&](const std::string& more) {
    return Playground(split_lanes + drivers + more).position(1.5, "changer").y();
  };
  EXPECT_GT(offset_with(""), 0.1);
  EXPECT_EQ(offset_with(actor("fast", "car", "position = [262, 3.5]\nheading_deg = 0\nspeed = 30")), 0);
}

}  // namespace
}  // namespace riskway::test
