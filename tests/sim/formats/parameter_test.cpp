// Parameters, and scenarios that extend others.

#include <gmock/gmock.h>

#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

class Parameters : public testing::Test {
 protected:
  Parameters() {
    std::filesystem::create_directory(folder / "lib");
    folder.write("lib/people.txt", "0 1 5 5\n100 1 6 6");
    folder.write("lib/base.toml", test::open_plane() + R"(
[parameters]
gap = { default = 20, uniform = [10, 30] }
far = "2 * gap + size"
size = { default = 2, values = [1, 2, 5] }
pace = { default = 3, normal = [3, 0.5] }
[recording]
file = "people.txt"
[[actor]]
id = "a"
type = "car"
position = ["far", 9]
speed = "pace"
[expect]
time = { above = "gap / 10" }
)");
  }

  Scenario child(const std::string& text, const std::vector<std::string>& overrides = {},
                 ParameterChoice choice = ParameterChoice::defaults) {
    return read_scenario(folder.write("child.toml", "format = 1\nextends = 'lib/base.toml'\n" + text), overrides,
                         choice);
  }

  static ConstantVelocity start_of(const Scenario& scenario) {
    return std::get<ConstantVelocity>(scenario.actors.at(0).motion);
  }

  test::TemporaryFolder folder;
};

TEST_F(Parameters, ReachEveryNumberAndCanBeSet) {
  EXPECT_EQ(start_of(child("")).start.position.x(), 42);
  const Scenario set = child("", {"gap=5", "parameters.size=gap - 1", "planner.intervals=4 * gap"});
  EXPECT_EQ(start_of(set).start.position.x(), 14);
  EXPECT_EQ(set.planner.horizon.intervals, 20);
  EXPECT_EQ(set.expectations.back().above, 0.5);
}

TEST_F(Parameters, AreDrawnFromTheirDistributionsUnlessSet) {
  constexpr int draws = 400;
  double far = 0;
  double squared_pace_error = 0;
  for (int seed = 0; seed < draws; ++seed) {
    const ConstantVelocity start = start_of(child("", {"seed=" + std::to_string(seed)}, ParameterChoice::drawn));
    far += start.start.position.x() / draws;
    squared_pace_error += square(start.speed - 3) / draws;
  }
  EXPECT_NEAR(far, 40 + 8.0 / 3, 2);
  EXPECT_NEAR(std::sqrt(squared_pace_error), 0.5, 0.06);
  EXPECT_EQ(start_of(child("", {"pace=7"}, ParameterChoice::drawn)).speed, 7);
}

TEST_F(Parameters, AChildMergesTablesAndActorsAndReplacesBounds) {
  const Scenario scenario = child("[ego]\nspeed = 3\n[expect]\ntime = { below = 1 }\n[[actor]]\nid = 'a'\nwidth = 1\n" +
                                  test::actor("b", "truck", "position = [0, 30]"));
  EXPECT_EQ(scenario.name, "child");
  EXPECT_EQ(scenario.ego.speed, 3);
  EXPECT_EQ(scenario.task.cruise_speed, 10);
  ASSERT_EQ(scenario.actors.size(), 3);
  EXPECT_EQ(scenario.actors[0].shape.width(), 1);
  EXPECT_EQ(start_of(scenario).speed, 3);
  EXPECT_FALSE(scenario.expectations.back().above);
}

TEST_F(Parameters, AChildCanReplaceABehaviourOrAnAction) {
  const Scenario scenario =
      test::scenario_from(std::string("format = 1\nextends = '") + test::project_file("scenarios/cut_in.toml").c_str() +
                          "'\n"
                          "[[actor]]\nid = 'cutter'\nbehaviour = 'random'\n[[event]]\nid = 'cut-in'\naction = { do = "
                          "'vanish', actor = 'cutter' }");
  EXPECT_EQ(scenario.actors.at(0).behaviour.kind, BehaviourKind::random);
  EXPECT_EQ(scenario.events.at(0).actions.at(0).kind, ActionKind::vanish);
}

TEST_F(Parameters, FaultsAreRefusedWithTheirOwnFileAndLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"[ego]\nspeed = 'gpa'", "child.toml:4: ego.speed: unknown parameter 'gpa'; did you mean 'gap'?"},
      {"[ego]\nspeed = 'time'", "only an event can use it"},
      {"[ego]\nspeed = '1 / (gap - 20)'", "must be a finite number, not inf"},
      {"[parameters]\npace = -1", "base.toml:23: actor.speed: must be from 0 to 150, not -1"},
      {"[parameters]\ngap = 'far'", "depend on each other in a circle: far -> gap -> far"},
      {"[parameters]\nmin = 1", "child.toml:4: parameters.min: a name has only"},
      {"[parameters]\ngap = { default = 1, uniform = [3, 2] }", "[lowest, highest]"},
      {"[parameters]\ngap = { uniform = [2, 3] }", "parameters.gap.default: this key is required"},
      {"[[actor]]\nid = 'a'\n" + test::actor("a", "car", "position = [0, 30]"), "duplicate id 'a'"},
  };
  for (const auto& bad : cases)
    EXPECT_THAT(test::refusal_of([&] { child(bad.first); }), testing::HasSubstr(bad.second));
  EXPECT_THAT(test::refusal_of([&] { child("", {"parameters.gpa=1"}); }), testing::HasSubstr("did you mean 'gap'?"));
}

TEST_F(Parameters, ACycleOfExtendsOrAMissingBaseIsRefused) {
  folder.write("lib/base.toml", "format = 1\n\nextends = '../child.toml'");
  EXPECT_THAT(test::refusal_of([&] { child(""); }),
              testing::HasSubstr("base.toml:3: extends: the scenarios extend each other in a cycle"));
  std::filesystem::remove(folder / "lib/base.toml");
  EXPECT_THAT(test::refusal_of([&] { child(""); }), testing::HasSubstr("child.toml:2: extends: there is no file"));
}

}  // namespace
}  // namespace riskway
