#include <gmock/gmock.h>

#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using test::open_plane;
using test::scenario_from;
using testing::HasSubstr;

constexpr const char* parked_car = "[[actor]]\nid = 'a'\ntype = 'Car'\nposition = [9, 5]\n";

TEST(ScenarioFile, GivesSiUnitsAndDefaults) {
  const Scenario scenario = scenario_from(open_plane() + parked_car +
                                          "heading_deg = 90\n[ego.vehicle]\nlength = 9.016\nmax_steering_deg = 45");
  EXPECT_EQ(scenario.name, "s");
  EXPECT_DOUBLE_EQ(scenario.task.vehicle.max_steering, pi / 4);
  EXPECT_DOUBLE_EQ(scenario.task.vehicle.wheelbase, 2 * 2.579);
  EXPECT_FALSE(scenario.task.route);
  EXPECT_EQ(scenario.actors.at(0).shape.length(), 4.5);
  EXPECT_DOUBLE_EQ(std::get<ConstantVelocity>(scenario.actors[0].motion).start.heading, pi / 2);
  EXPECT_EQ(scenario.expectations.at(0).equals, MetricValue("goal"));
}

TEST(ScenarioFile, OverridesReachEveryKindOfKey) {
  const Scenario scenario =
      scenario_from(open_plane() + parked_car, {"actor.a.speed=3", "goal.position=[7, 8]", "planner.solver=IPOPT",
                                                "prediction.car.brake_weight=0.5", "seed=9", "seed=10"});
  EXPECT_EQ(std::get<ConstantVelocity>(scenario.actors.at(0).motion).speed, 3);
  EXPECT_EQ(scenario.task.goal.position, Eigen::Vector2d(7, 8));
  EXPECT_EQ(scenario.planner.solve.solver, "ipopt");
  EXPECT_EQ(scenario.prediction.models[0].brake_weight, 0.5);
  EXPECT_EQ(scenario.seed, 10);
}

TEST(ScenarioFile, BadInputIsRefusedWithFileLineKeyAndRemedy) {
  const std::string car = parked_car;
  const std::vector<std::pair<std::string, std::string>> cases{
      {"[planner]\nhorizn = 3", "s.toml:12: unknown key 'planner.horizn'; did you mean 'planner.horizon'?"},
      {"[raod]\nleft = 3", "s.toml:11: unknown key 'raod'; did you mean 'road'?"},
      {car + "heading = 3", "s.toml:15: unknown key 'actor.heading'; did you mean 'actor.heading_deg'?"},
      {car + "speed = 'fast'", "s.toml:15: actor.speed: unknown parameter 'fast'"},
      {car + "speed = nan", "s.toml:15: actor.speed: must be a finite number"},
      {car + "width = -1", "s.toml:15: actor.width: must be from 0.01 to 1000, not -1"},
      {car + car, "s.toml:16: actor.id: duplicate id 'a', first used at"},
      {"[[actor]]\nid = 'a'\ntype = 'car'", "s.toml:11: actor.position: this key is required"},
      {"[[actor]]\nid = 'a'\ntype = 'trcuk'", "did you mean 'truck'?"},
      {"[planner]\nintervals = 2.5", "s.toml:12: planner.intervals: must be a whole number"},
      {"[planner]\nperiod = 3", "s.toml:12: planner.period: planner.period must be at most half"},
      {"[road]\ncenterline = [[0, 0], [0, 0]]", "s.toml:12: road.centerline: needs 2 or more different points"},
      {"[recording]\nfile = 'absent.txt'", "absent.txt: cannot open the file"},
      {"[expect]\nmin_clearence = 1", "did you mean 'expect.min_clearance'?"},
      {"[expect]\ntime = { above = 3, below = 2 }", "s.toml:12: expect.time: no number is both"},
      {"[prediction.car]\nturn_weight = 0.5\nerratic_weight = 0.32", "sum to 1.32"},
      {"x = = 1", "s.toml:11: not valid TOML"},
  };
  for (const auto& bad : cases) {
    EXPECT_THAT(test::refusal_of([&] { scenario_from(open_plane() + bad.first); }), HasSubstr(bad.second));
  }
}

TEST(ScenarioFile, ABadOverrideIsBlamedInsteadOfTheFile) {
  const auto refusal = [](const std::string& argument) {
    return test::refusal_of([&] { scenario_from(open_plane() + parked_car, {argument}); });
  };
  EXPECT_THAT(refusal("ego.sped=3"),
              HasSubstr("--set 'ego.sped=3': unknown key 'ego.sped'; did you mean 'ego.speed'?"));
  EXPECT_THAT(refusal("actor.b.speed=3"), HasSubstr("nothing has the id 'b'"));
  EXPECT_THAT(refusal("duration"), HasSubstr("KEY=VALUE"));
}

TEST(ScenarioFile, ANewerFormatIsRefusedBeforeItsKeys) {
  EXPECT_THAT(test::refusal_of([] { scenario_from("format = 2\nnovelty = 1"); }), HasSubstr("formats up to 1, not 2"));
}

}  // namespace
}  // namespace riskway
