#include <gmock/gmock.h>

#include "planner/base/binomial.hpp"
#include "sim/loop/simulation.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway::test {
namespace {

/// With a planner that holds its speed and its steering, whatever comes.
Summary driven_blind(Scenario scenario) {
  Simulation simulation(std::move(scenario), {.has_planner = false});
  while (!simulation.outcome()) simulation.drive(Control{});
  return simulation.summary();
}

std::string street() {
  return "format = 1\nduration = 8\nroad = { centerline = [[0, 0], [99, 0]], left = 6, right = 6 }\n"
         "ego = { position = [0, 0], speed = 10, cruise_speed = 10 }\ngoal = { position = [60, 0], radius = 3 }\n";
}

TEST(RunRisk, ItsMeanIsTheShareOfRunsThatCollide) {
  constexpr int runs = 300;
  double claimed = 0;
  int collisions = 0;
  for (int seed = 1; seed <= runs; ++seed) {
    const Summary summary =
        driven_blind(read_scenario(project_file("scenarios/random_passers.toml"),
                                   std::vector<std::string>{"seed=" + std::to_string(seed), "goal.position=[3.2, 0]"}));
    claimed += summary.run_risk.probability / runs;
    collisions += static_cast<int>(summary.outcome == Outcome::collision);
  }
  const Estimate found = binomial_estimate(collisions, runs);
  EXPECT_TRUE(found.lower > 0.1 && found.upper < 0.9) << found.value;
  EXPECT_THAT(claimed, testing::AllOf(testing::Gt(found.lower), testing::Lt(found.upper)));
}

TEST(RunRisk, ACertainCrashIsChargedOnceAndWithItsHarm) {
  for (const std::string& target :
       {actor("crate", "object", "position = [30, 0]"),
        std::string("[[obstacle]]\nid = 'wall'\ncorners = [[30, -9], [31, -9], [31, 9], [30, 9]]\n")}) {
    for (const std::string delay : {"sensor.delay=0", "sensor.delay=0.6"}) {
      const Summary summary = driven_blind(scenario_from(street() + target, {delay}));
      ASSERT_EQ(summary.outcome, Outcome::collision);
      EXPECT_NEAR(summary.run_risk.probability, 1, 0.01) << target << delay;
      const double injury = summary.ride.criticality.injury_risk;
      EXPECT_NEAR(summary.run_risk.harm, injury, 0.1 * injury) << target << delay;
      EXPECT_EQ(summary.run_risk.at_rest, 0);
    }
  }
}

TEST(RunRisk, SomeoneWhoAppearsInPlainViewIsChargedAlsoWhereOthersMayBeHidden) {
  for (const std::string occlusion : {"sensor.occlusion=false", "sensor.occlusion=true"}) {
    const std::string person = actor("p", "pedestrian", "track = [[2, 25, 0], [30, 25, 0.01]]");
    const Summary summary = driven_blind(scenario_from(test::open_plane() + person, {occlusion, "duration=5"}));
    ASSERT_EQ(summary.outcome, Outcome::collision);
    EXPECT_GT(summary.run_risk.probability, 0.5) << occlusion;
  }
}

TEST(RunRisk, ADangerThatIsAvoidedInTimeCostsNothing) {
  // Its plans hold their speed to the horizon, and so run into the crate until it brakes.
  Simulation simulation(scenario_from(street() + actor("crate", "object", "position = [30, 0]")),
                        {.has_planner = false});
  while (!simulation.outcome()) simulation.drive(Control{simulation.observation().time < 1 ? 0.0 : -5.0});
  const Summary summary = simulation.summary();
  EXPECT_EQ(summary.outcome, Outcome::timeout);
  EXPECT_GT(summary.max_plan_risk, 0.99);
  EXPECT_EQ(summary.run_risk.probability, 0);
}

TEST(RunRisk, WhatComesUponAStandingEgoIsToldApart) {
  const Summary summary = driven_blind(scenario_from(
      street() + actor("walker", "pedestrian", "position = [0, -5]\nheading_deg = 90\nspeed = 1.3"), {"ego.speed=0"}));
  EXPECT_EQ(summary.outcome, Outcome::collision);
  EXPECT_GT(summary.run_risk.probability, 0.5);
  EXPECT_EQ(summary.run_risk.at_rest, summary.run_risk.probability);
}

TEST(RunRisk, SomeoneWhoAppearsTooLateIsCharged) {
  const Summary summary =
      driven_blind(scenario_from(street() + actor("crate", "object", "position = [30, 0]"), {"sensor.range=4"}));
  EXPECT_NEAR(summary.run_risk.probability, 1, 0.01);
}

TEST(RunRisk, HiddenPeopleCountInProportionToTheirNumber) {
  const std::string gap = street() + actor("van", "truck", "position = [30, -2.6]\nlength = 6");
  const auto risk_at = [&](const std::string& rate) {
    return driven_blind(scenario_from(gap, {"sensor.occlusion=true", "sensor.hidden_rate=" + rate}))
        .run_risk.probability;
  };
  const double without = risk_at("0");
  const double some = risk_at("0.01") - without;
  EXPECT_GT(some, 1e-3);
  EXPECT_NEAR(risk_at("0.03") - without, 3 * some, 0.01 * some);
}

}  // namespace
}  // namespace riskway::test
