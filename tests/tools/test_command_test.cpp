#include <gmock/gmock.h>
#include <sys/stat.h>

#include "riskmap/vector_target.hpp"
#include "sim/experiments/regression/suite.hpp"
#include "tests/support/program.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class TestCommand : public testing::Test {
 protected:
  TestCommand() {
    std::filesystem::create_directories(folder / "cases/more");
    folder.write("cases/_base.toml", test::open_plane() + "[expect]\noutcome = 'timeout'\n" +
                                         test::actor("a, b", "car", "position = [0, 30]\nspeed = 5"));
    add_case("good", "");
  }

  void add_case(const std::string& name, const std::string& text) {
    const std::string base = name.starts_with("more/") ? "../_base.toml" : "_base.toml";
    folder.write("cases/" + name + ".toml", "format = 1\nextends = '" + base + "'\n" + text);
  }

  [[nodiscard]] test::ProgramResult test_with(const std::string& arguments) const {
    return run_program(folder, "test " + arguments);
  }

  test::TemporaryFolder folder;
};

TEST_F(TestCommand, AFailureHasBothValuesAndACommandThatRepeatsIt) {
  add_case("more/it's <bad>", "[expect]\ndistance = { above = 50 }");
  const auto [status, out, error] = test_with("cases --junit out/r.xml --set 'ego.position=[1, 0]'");
  EXPECT_EQ(status, 1);
  EXPECT_THAT(
      out, AllOf(testing::ContainsRegex("distance should be above 50 but is (20|19.99)"), HasSubstr("1 of 2 passed")));
  EXPECT_THAT(test::contents_of(folder / "out/r.xml"), AllOf(HasSubstr(R"(tests="2" failures="1" errors="0")"),
                                                             HasSubstr("it's &lt;bad"), HasSubstr("<failure")));
  const std::size_t command = out.find(" run ", out.find("repeat: "));
  EXPECT_THAT(run_program(folder, out.substr(command, out.find('\n', command) - command)).out,
              testing::ContainsRegex("distance should be above 50 but is (20|19.99)"));
}

TEST_F(TestCommand, AHangOrABadFileFailsThatCaseAlone) {
  ASSERT_EQ(mkfifo((folder / "cases/hangs.toml").c_str(), 0600), 0);
  const test::ProgramResult hung = test_with("cases --timeout 3");
  EXPECT_EQ(hung.status, 1);
  EXPECT_THAT(hung.out, AllOf(HasSubstr("gave no result in 3 s"), HasSubstr("1 of 2 passed")));

  add_case("typo", "durration = 1");
  const test::ProgramResult refused = test_with("cases/good.toml cases/typo.toml");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.out, AllOf(HasSubstr("typo.toml:3: unknown key"), HasSubstr("1 of 2 passed")));
}

TEST_F(TestCommand, ACrashFailsThatCaseAlone) {
  const auto program =
      folder.write("flaky", "#!/bin/sh\ncase $2 in *crash*) kill -KILL $$;; esac\nexec '" RISKWAY_PROGRAM "' \"$@\"\n");
  std::filesystem::permissions(program, std::filesystem::perms::owner_all);
  const std::vector<CaseResult> results = run_suite(std::array{folder / "crash.toml", folder / "cases/good.toml"},
                                                    {program, "riskway", {}, folder / "runs", 2}, [](CaseResult&) {});
  EXPECT_EQ(results.at(0).verdict, Verdict::crashed);
  EXPECT_THAT(results[0].problems.at(0), HasSubstr("killed by signal 9"));
  EXPECT_EQ(results.at(1).verdict, Verdict::passed);
}

TEST_F(TestCommand, ABaselineNoticesAnActorThatHasComeOrGone) {
  EXPECT_EQ(test_with("cases --baseline b.json --update").status, 0);
  for (const std::string& change :
       {test::actor("far", "car", "position = [0, 900]"),
        std::string("[[event]]\nwhen = 'time >= 1'\naction = { do = 'vanish', actor = 'a, b' }")}) {
    add_case("good", change);
    EXPECT_THAT(test_with("cases --baseline b.json").out, HasSubstr("is in only one of the runs")) << change;
  }
}

TEST_F(TestCommand, ABaselineNamesWhenTheTracksPart) {
  EXPECT_EQ(test_with("cases --baseline b.json").status, 2);
  EXPECT_EQ(test_with("cases --baseline b.json --update").status, 0);
  EXPECT_EQ(test_with("./cases/good.toml --baseline b.json").status, 0);

  // 2 m/s^2 from 1 s on gains 0.05 m after 0.22 s.
  add_case("good", "[[event]]\nwhen = 'time >= 1'\naction = { do = 'change_speed', actor = 'a, b', speed = 9 }");
  add_case("new", "");
  const test::ProgramResult drifted = test_with("cases --baseline b.json");
  EXPECT_EQ(drifted.status, 1);
  EXPECT_THAT(drifted.out,
              AllOf(HasSubstr("the tracks deviate from the baseline at 1.3 s"), HasSubstr("events should be 0"),
                    HasSubstr("test cases/good.toml --baseline b.json"), HasSubstr("no record of cases/new.toml")));

  EXPECT_EQ(test_with("cases/new.toml --baseline b.json --update").status, 0);
  EXPECT_THAT(test_with("cases --baseline b.json").out, AllOf(HasSubstr("at 1.3 s"), HasSubstr("1 of 2 passed")));
}

TEST_F(TestCommand, OnAnotherVectorTargetOnlyMetricsAreCompared) {
  const std::vector<std::string> targets = available_vector_targets();
  if (targets.size() < 2) GTEST_SKIP() << "this machine has only one vector target";
  ASSERT_EQ(test_with("cases --baseline b.json --update --vector-target " + targets.back()).status, 0);
  const test::ProgramResult shifted = test_with("cases --baseline b.json --set 'ego.position=[0.2, 0]'");
  EXPECT_EQ(shifted.status, 0);
  EXPECT_THAT(shifted.out, HasSubstr("compared outcome and metrics only"));
  EXPECT_EQ(test_with("cases --baseline b.json --set ego.speed=5").status, 1);
}

TEST_F(TestCommand, NeverReplacesSomeoneElsesFile) {
  const auto precious = folder.write("mine", "{\"precious\": 1}");
  for (const char* arguments :
       {"cases --junit mine", "cases --baseline mine --update", "cases/more", "absent", "cases --update"}) {
    EXPECT_EQ(test_with(arguments).status, 2) << arguments;
  }
  EXPECT_EQ(test::contents_of(precious), "{\"precious\": 1}");
}

TEST_F(TestCommand, ScenariosMissTheirExpectationsWithoutTheRiskTermAlone) {
  for (const std::string name : {"late_dash", "hurried_pedestrian", "turn_across_path"}) {
    const std::string file =
        "'" + test::project_file("scenarios/" + name + ".toml").string() + "' --set planner.solver=riccati";
    EXPECT_EQ(test_with(file).status, 0) << name;
    const test::ProgramResult blind = test_with(file + " --set planner.weights.risk=0");
    EXPECT_EQ(blind.status, 1) << name;
    // The safety check alone may keep the gap, by a fallback.
    EXPECT_THAT(blind.out, testing::ContainsRegex("min_clearance should be above|fallbacks should be 0")) << name;
  }
}

}  // namespace
}  // namespace riskway
