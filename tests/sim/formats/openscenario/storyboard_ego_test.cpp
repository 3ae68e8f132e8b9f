#include <gmock/gmock.h>

#include "tests/support/storyboards.hpp"

namespace riskway::test::xosc {
namespace {

std::filesystem::path walker_file() { return project_file("tests/samples/inputs/walker.xosc"); }

TEST(StoryboardEgo, AScriptedOneHitsThePedestrianAndGoesOnWhereThePlannerAvoidsIt) {
  const Played scripted(read_scenario(walker_file(), std::array<std::string, 1>{"openscenario.scripted=true"}));
  EXPECT_EQ(scripted.summary.outcome, Outcome::collision);
  EXPECT_NEAR(scripted.summary.time, 7.2, 0.011);
  EXPECT_NEAR(scripted.summary.ride.impact_speed, std::hypot(10, 1.5), 1e-6);
  EXPECT_EQ(scripted.summary.cycles, 0);

  const Played planned(read_scenario(walker_file()));
  EXPECT_EQ(planned.summary.outcome, Outcome::goal);
  EXPECT_NEAR(planned.at(2).ego.speed, 10, 0.1);
}

TEST(StoryboardEgo, ItHasTheEntitysSizeAndLimits) {
  const Vehicle vehicle = read_scenario(walker_file()).task.vehicle;
  EXPECT_EQ(vehicle.length, 4.4);
  EXPECT_EQ(vehicle.wheelbase, 2.7);
  EXPECT_NEAR(vehicle.centre_offset(), 1.3, 1e-12);
  EXPECT_EQ(vehicle.max_braking, 9);
  EXPECT_EQ(vehicle.max_steering, 0.6);
}

TEST(StoryboardEgo, ThePlannerDrivesOnlyOnceItsControllerIsActivated) {
  const auto activated_at = [](double time) {
    const std::string activate =
        nest({"PrivateAction", "ControllerAction"}, "<ActivateControllerAction lateral='true' longitudinal='true'/>");
    return Played({.other = teleport(lane(-1, 70)),
                   .events = event("hand_over", from(time), activate),
                   .actor = "Ego",
                   .overrides = {}})
        .summary;
  };
  EXPECT_EQ(activated_at(2).outcome, Outcome::goal);
  EXPECT_EQ(activated_at(2).cycles, 80);
  EXPECT_EQ(activated_at(8).outcome, Outcome::collision);
  EXPECT_NEAR(activated_at(8).time, 5.56, 0.002);
}

TEST(StoryboardEgo, ThePlannerTakesUpEachSpeedAndLaneThatItIsGiven) {
  const Played run({.other = teleport(lane(2, 20)),
                    .events = event("faster", from(1), speed(16, dynamics("linear", "rate", 2))) +
                              event("right", from(9), lane_change(-1, "Ego", dynamics("sinusoidal", "time", 4))) +
                              event("halt", from(17), speed(0, dynamics("linear", "rate", 2))),
                    .actor = "Ego",
                    .stop = from(30),
                    .overrides = {}});
  EXPECT_EQ(run.summary.outcome, Outcome::goal);
  EXPECT_NEAR(run.at(16).ego.speed, 16, 0.2);
  EXPECT_NEAR(run.at(9).ego.pose.position.y(), -1.75, 0.1);
  EXPECT_NEAR(run.at(17).ego.pose.position.y(), -5.25, 0.2);
  EXPECT_NEAR(run.at(30).ego.speed, 0, 0.05);
  EXPECT_NEAR(run.at(30).ego.pose.position.x() - run.at(17).ego.pose.position.x(), 16 * 16 / 4.0, 2);
}

TEST(StoryboardEgo, ThePlannerReversesRoundABendAndStopsBeforeADeadEnd) {
  const Played back({.ego = teleport(lane(-1, 90)) + speed(-3),
                     .stop = from(20),
                     .xodr = road("<arc curvature='0.01'/>"),
                     .overrides = {}});
  EXPECT_EQ(back.summary.outcome, Outcome::goal);
  EXPECT_NEAR(back.summary.ride.distance, 60, 6);
  EXPECT_NEAR((back.at(20).ego.pose.position - Eigen::Vector2d(0, 100)).norm(), 101.75, 0.5);

  const Played to_end({.ego = teleport(lane(-1, 520)) + speed(10),
                       .stop = when(condition(by_entity("Ego", "<EndOfRoadCondition duration='1'/>"))),
                       .overrides = {"duration=30"}});
  EXPECT_EQ(to_end.summary.outcome, Outcome::goal);
  EXPECT_GT(to_end.summary.ride.final_pose.position.x(), 590);
}

TEST(StoryboardEgo, ThePlannerGoesRoundARingLapAfterLap) {
  std::string ring = road("<arc curvature='0.010471975512'/>",
                          "<link><successor elementType='road' elementId='1' contactPoint='start'/></link>");
  ring.insert(ring.find("<width", ring.find("id='-1'")), "<link><successor id='-1'/></link>");
  const Played run({.ego = teleport(lane(-1, 10)) + speed(14, dynamics("linear", "time", 10)),
                    .other = teleport(lane(2, 20)),
                    .stop = from(100),
                    .xodr = ring,
                    .overrides = {}});
  EXPECT_EQ(run.summary.outcome, Outcome::goal);
  EXPECT_GT(run.summary.ride.distance, 2 * 600);
  for (int time = 20; time < 100; ++time) ASSERT_NEAR(run.at(time).ego.speed, run.at(20).ego.speed, 0.5) << time;
}

TEST(StoryboardEgo, ATomlFileAddsParametersEventsAndExpectations) {
  TemporaryFolder folder;
  const Played run(read_scenario(folder.write(
      "s.toml", "format = 1\nopenscenario = { file = '" + walker_file().string() + R"toml(', scripted = true }
parameters.Speed_kph = 45
expect.outcome = "goal"
[[event]]
id = "warned"
when = "happened(StepsOut) and speed(Walker) > 0.5"
action = [{ do = "change_speed", actor = "Walker", speed = 0 }])toml")));
  EXPECT_EQ(run.at(1).ego.speed, 12.5);
  EXPECT_GT(run.time_of("warned"), 0.5);
  EXPECT_TRUE(run.summary.passed());
}

}  // namespace
}  // namespace riskway::test::xosc
