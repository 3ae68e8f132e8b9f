#include <gmock/gmock.h>

#include "sim/loop/simulation.hpp"
#include "tests/support/storyboards.hpp"

namespace riskway::test::xosc {
namespace {

/// Of an ego at 10 m/s that brakes to `slowest` from the time `from_time` on.
Summary braking_at(double from_time, Sketch sketch, double slowest = 0) {
  std::erase(sketch.overrides, "openscenario.scripted=true");
  Simulation simulation(sketch.read(), {.has_planner = false});
  while (!simulation.outcome()) {
    const Observation& now = simulation.observation();
    simulation.drive(Control{now.time >= from_time && now.ego.speed > slowest ? -8.0 : 0.0});
  }
  return simulation.summary();
}

TEST(StopTrigger, IsNoArrivalForAnEgoThatHasStoppedOrSlowedWithoutAReason) {
  EXPECT_EQ(braking_at(99, {}).outcome, Outcome::goal);
  const Summary standing = braking_at(0, {});
  EXPECT_EQ(standing.outcome, Outcome::timeout);
  EXPECT_LT(standing.ride.progress, 0.1);
  EXPECT_THAT(standing.unmet, testing::ElementsAre(testing::HasSubstr("at 1.3 s, with nothing close in its way")));
  EXPECT_EQ(braking_at(5, {}, 5).outcome, Outcome::timeout);
  EXPECT_EQ(braking_at(0, {.stop = from(0.5)}).outcome, Outcome::timeout);
}

TEST(StopTrigger, IsOneForAnEgoThatHasStoppedForTheTargetOrWasToldTo) {
  const Sketch target{.other = teleport(lane(-1, 80))};
  EXPECT_EQ(braking_at(4.9, target).outcome, Outcome::goal);
  EXPECT_EQ(braking_at(1, target).outcome, Outcome::timeout);
  EXPECT_EQ(braking_at(4.9, {.other = teleport(lane(2, 80))}).outcome, Outcome::timeout);
  EXPECT_EQ(braking_at(3, {.events = event("halt", from(3), speed(0, dynamics("linear", "rate", 8))), .actor = "Ego"})
                .outcome,
            Outcome::goal);
}

TEST(StopTrigger, IsNoArrivalForAnEgoThatDrivesOnWhenToldToStop) {
  const Sketch told{.events = event("halt", from(3), speed(0, dynamics("linear", "rate", 8))), .actor = "Ego"};
  EXPECT_THAT(braking_at(99, told).unmet, testing::ElementsAre(testing::HasSubstr("drove on where it had to stop")));
}

TEST(NewMission, KeepsTheControlsThatAreUnderWay) {
  const auto way = [](const std::string& events) {
    return braking_at(1, {.events = events, .actor = "Ego", .overrides = {"sensor.delay=0.5"}}).ride.distance;
  };
  EXPECT_NEAR(way(event("faster", from(1.7), speed(12))), way(""), 1e-6);
}

TEST(TheEgo, IsAskedForIfSeveralVehiclesMayBeIt) {
  std::string text = Sketch{.xodr = ""}.text();
  for (std::size_t at = text.find("'Ego'"); at != std::string::npos; at = text.find("'Ego'"))
    text.replace(at, 5, "'VUT'");
  TemporaryFolder folder;
  const std::filesystem::path file = folder.write("s.xosc", text);
  EXPECT_THAT([&] { read_scenario(file); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("may be 'VUT' or 'Other'; name it")));
}

}  // namespace
}  // namespace riskway::test::xosc
