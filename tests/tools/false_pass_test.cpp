#include <gmock/gmock.h>

#include "tests/support/gate.hpp"

namespace riskway {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class FalsePass : public test::Gate {};

TEST_F(FalsePass, CompareCountsEveryWayToFail) {
  const std::string sweep = "riskway sweep wait.toml --runs 12 --keep none --set sensor.dropout=0.1 --out ";
  shell(sweep + "good --planner-command 'sh const.sh'");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"off_road", " --planner-command 'sh const.sh 0 -0.4'"},
      {"error", " --planner-command false"},
      {"failed", " --planner-command 'sh const.sh -1' --set expect.min_speed.above=9.9"}};
  for (const auto& [measure, options] : cases) {
    shell(std::string(sweep).append(measure).append(options));
    EXPECT_EQ(shell("riskway compare good " + measure).status, 1) << measure;
    EXPECT_EQ(json_of("riskway compare good " + measure)["measures"][measure]["regression"], true) << measure;
  }
  shell("riskway sweep wait.toml --runs 3 --out few --planner-command false");
  EXPECT_THAT(shell("riskway compare good few").error, HasSubstr("3 pairs cannot show a rate to be worse"));
  shell("riskway sweep wait.toml --runs 2 --out hung --timeout 0.2 --planner-command 'sleep 9'");
  for (const std::string pair : {"good few", "few few", "good hung"})
    EXPECT_EQ(shell("riskway compare " + pair).status, 1) << pair;
}

TEST_F(FalsePass, ASweepsWarningsAreInItsFiles) {
  shell("riskway sweep park.toml --runs 1 --set goal.radius=500 --out c");
  for (const char* file : {"c/rates.json", "c/report.html"})
    EXPECT_THAT(test::contents_of(folder / file), HasSubstr("nothing was driven")) << file;
}

TEST_F(FalsePass, TwelveCasesBoundARateTo26PercentHoweverOftenEachIsRun) {
  const double bound = 1 - std::pow(0.025, 1.0 / 12);
  const std::string sweep = "riskway sweep wait.toml --runs 12 --set duration=0.1 --out ";
  EXPECT_NEAR(json_of(sweep + "v --vary planner.margin=0,0.1,0.2")["all"]["collision"]["interval"][1], bound, 1e-9);
  shell(sweep + "a");
  EXPECT_NEAR(json_of("riskway compare a a")["measures"]["collision"]["difference"]["interval"][1], bound, 1e-9);
}

TEST_F(FalsePass, AValueOnItsBoundFails) {
  const std::string run = "riskway run wait.toml --set duration=0.2 --set expect.cycles";
  EXPECT_EQ(shell(run + "=2").status, 0);
  EXPECT_EQ(shell(run + ".above=2").status, 1);
  EXPECT_EQ(shell(run + ".below=2").status, 1);
}

TEST_F(FalsePass, WhatWasNotMeasuredDoesNotPass) {
  for (const std::string options :
       {"--set planner.audit_samples=0 --set expect.max_plan_risk.below=0.001",
        "--set planner.audit_samples=0 --set expect.mean_plan_risk=0", "--set expect.budget_breaches=0"}) {
    const test::ProgramResult result = shell("riskway run wait.toml " + options);
    EXPECT_EQ(result.status, 1) << options;
    EXPECT_THAT(result.out, HasSubstr("was not measured"));
    EXPECT_THAT(shell("riskway check wait.toml " + options).error, HasSubstr("cannot hold"));
  }
  EXPECT_EQ(shell("riskway run wait.toml --set expect.max_plan_risk.below=1").error, "");
}

TEST_F(FalsePass, APassThatSaysLittleHasAWarning) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"park.toml --set goal.position=[6,0]", "ended at its start"},
      {"wait.toml --set goal.position=[80,50]", "the goal is off the road"},
      {"wait.toml --set actor.parked.present=false --set expect.min_clearance.above=1", "no actor is ever present"},
      {"wait.toml --planner-command 'sh const.sh' --set expect.failed_solves=0", "reports no solves"},
      {"wait.toml --planner-command 'sh const.sh' --set expect.max_plan_risk.below=0.01", "covers only 0.2 of 4 s"}};
  for (const auto& [arguments, warning] : cases) {
    const test::ProgramResult result = shell("riskway run " + arguments);
    EXPECT_EQ(result.status, 0) << arguments;
    EXPECT_THAT(result.error, HasSubstr(warning));
    EXPECT_THAT(shell("riskway test " + arguments).out, HasSubstr(warning));
    EXPECT_THAT(shell("rm -rf c; riskway sweep --runs 1 --out c " + arguments).error, HasSubstr(warning));
  }
  EXPECT_THAT(shell("riskway check park.toml --set goal.position=[80,50]").error,
              HasSubstr("the goal is off the road"));
  EXPECT_THAT(shell("riskway check park.toml --set goal.via=[[40,50]]").error,
              HasSubstr("a via point is off the road"));
  // The centre gets to within half the car's width of the edge, which is 4.445 m.
  EXPECT_EQ(shell("riskway check park.toml --set goal.position=[80,7.4]").error, "");
  EXPECT_NE(shell("riskway check park.toml --set goal.position=[80,7.5]").error, "");
}

TEST_F(FalsePass, TestFollowsLinksAndSaysWhatItPassesOver) {
  const test::ProgramResult result = shell(
      "mkdir suite real; cp park.toml suite/_park.toml; sed s/park.toml/_park.toml/ wait.toml > suite/good.toml; "
      "sed 's/duration = 12/duration = 0.1/' park.toml > real/bad.toml; ln -s ../real suite/linked; "
      "ln -s ../suite real/loop; ln -s gone suite/dangling; touch suite/map.pb; riskway test suite");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.out, AllOf(HasSubstr("suite/linked/bad.toml"), HasSubstr("1 of 2 passed")));
  EXPECT_THAT(result.error, AllOf(HasSubstr("suite/map.pb is not run"), HasSubstr("suite/dangling is a link")));
  EXPECT_THAT(shell("riskway run suite/map.pb").error, HasSubstr("not as protobuf"));
}

TEST_F(FalsePass, AShrunkCaseKeepsWhatItsExpectationsNeed) {
  const std::string rest = R"(
[[actor]]
id = 'bystander'
type = 'car'
position = [0, 200]
[[event]]
when = 'distance(ego, parked) < gap'
action = { do = 'change_speed', actor = 'parked', speed = 10 }
[expect]
events = 1
)";
  // The defaults pass, and then no values do.
  for (const std::string gap : {"{ default = 25, uniform = [1, 26] }", "{ default = 2, uniform = [1, 3] }"}) {
    folder.write("event.toml",
                 std::string("format = 1\nextends = 'wait.toml'\nparameters.gap = ").append(gap).append(rest));
    ASSERT_EQ(shell("riskway falsify event.toml --out small.toml").status, 1);
    EXPECT_EQ(shell("riskway run small.toml").status, 1);
    EXPECT_EQ(shell("riskway run small.toml --set gap=25").status, 0) << test::contents_of(folder / "small.toml");
    if (gap.find("25") != std::string::npos) {
      EXPECT_THAT(test::contents_of(folder / "small.toml"), Not(HasSubstr("bystander")));
    }
  }
}

TEST_F(FalsePass, JunitTellsFilesOfOneStemApart) {
  shell("cp '" + test::project_file("tests/samples/inputs/street.xml").string() +
        "' wait.xml; riskway test wait.toml wait.xml park.toml --set duration=0.1 --junit j.xml");
  EXPECT_THAT(test::contents_of(folder / "j.xml"),
              AllOf(HasSubstr(R"( name="wait.toml")"), HasSubstr(R"( name="wait.xml")"), HasSubstr(R"( name="park")")));
}

}  // namespace
}  // namespace riskway
