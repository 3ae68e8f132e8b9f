#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace riskway::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class OpenScenarioCommands : public testing::Test {
 protected:
  void SetUp() override {
    create_directory(folder / "in");
    for (const std::string name : {"walker.xosc", "walker_variation.xosc", "corner.xodr", "catalogs"})
      copy(project_file("tests/samples/inputs/" + name), folder / ("in/" + name));
  }

  TemporaryFolder folder;
};

TEST_F(OpenScenarioCommands, TheLogOpensWithoutTheFilesAndTheReportHasTheEvents) {
  const ProgramResult result =
      run_script(folder,
                 "riskway run in/walker.xosc --out run --set Speed_kph=40 && rm -r in && "
                 "riskway report run && riskway explain run --time 4 && riskway render run --out a.png");
  EXPECT_EQ(result.status, 0) << result.error;
  EXPECT_THAT(result.out, HasSubstr("'StepsOut' at 0.50 s"));
  EXPECT_THAT(result.error, testing::Not(HasSubstr("warning")));
  EXPECT_THAT(contents_of(folder / "run/report.html"), HasSubstr("[0.5,\"StepsOut\"]"));
}

TEST_F(OpenScenarioCommands, CheckCountsTheCasesAndTestPassesOverCatalogs) {
  EXPECT_THAT(run_program(folder, "check in/walker_variation.xosc").out,
              HasSubstr("cases: 8, within the constraints: 6"));
  const ProgramResult result = run_program(folder, "test in");
  EXPECT_EQ(result.status, 0) << result.out;
  EXPECT_THAT(result.error, HasSubstr("walker_variation.xosc is not run, as it has 8 cases"));
}

TEST_F(OpenScenarioCommands, ASweepRunsEachCaseWithinTheConstraintsOnce) {
  const std::string sweep = "riskway sweep in/walker_variation.xosc --set openscenario.scripted=true ";
  const ProgramResult all = run_script(folder, sweep + "--out all; cut -d, -f3,4,6,7 all/results.csv");
  EXPECT_THAT(all.error, HasSubstr("2 of 8 cases are outside the scenario's constraints"));
  EXPECT_THAT(all.out,
              AllOf(HasSubstr("0 of 6 runs passed"), HasSubstr("--set openscenario.case="),
                    testing::EndsWith(
                        "case,parameters.Speed_kph,parameters.Pace,outcome\n0,30,1.4,collision\n1,30,2.2,collision\n"
                        "2,40,1.4,collision\n3,40,2.2,collision\n4,50,1.4,collision\n5,50,2.2,collision\n")));
  EXPECT_THAT(run_script(folder, sweep + "--out all").error, HasSubstr("0 of 6 runs are left"));
  EXPECT_THAT(
      run_script(folder, sweep + "--out some --runs 6 >/dev/null; cut -d, -f3 some/results.csv | sort | xargs").out,
      HasSubstr("0 1 2 3 4 5 case"));
  EXPECT_THAT(run_script(folder, "echo >> in/corner.xodr; " + sweep + "--out all").error, HasSubstr("corner.xodr"));
  EXPECT_THAT(run_program(folder, "sweep in/walker.xosc --out plain").error, HasSubstr("--runs is required"));
}

TEST_F(OpenScenarioCommands, FalsifySearchesAVariationFileOrTheConstraints) {
  // The ego needs 72 m, so it is late below 32.4 km/h.
  for (const std::string file : {"walker_variation.xosc", "walker.xosc"}) {
    const ProgramResult result =
        run_script(folder, "riskway falsify in/" + file +
                               " --set openscenario.scripted=true --set expect.outcome=collision --set duration=20 "
                               "--set 'expect.time={below=8}' --out found.toml;"
                               "riskway run found.toml --out again");
    EXPECT_EQ(result.status, 1) << result.error;
    EXPECT_THAT(result.out, HasSubstr("time should be below 8"));
    EXPECT_THAT(contents_of(folder / "found.toml"),
                AllOf(HasSubstr("in/walker.xosc"), HasSubstr("Speed_kph"), testing::Not(HasSubstr("quantile"))));
  }
}

}  // namespace
}  // namespace riskway::test
