#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <set>

#include "sim/experiments/campaign/campaign.hpp"
#include "sim/formats/read_scenario.hpp"
#include "tests/support/program.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Campaigns : public testing::Test {
 protected:
  /// A walker crosses. The run passes if the ego keeps 4 m from everyone.
  Campaigns() {
    folder.write(
        "s.toml",
        "name = '<b>&'\n" + test::open_plane() +
            "[parameters]\nahead = { default = 40, uniform = [14, 40] }\npace = { default = 1, values = [1, 2] }\n"
            "[expect]\noutcome = 'timeout'\nmin_clearance = { above = 4 }\n" +
            test::actor("=walker", "pedestrian", "position = ['ahead', -2]\nheading_deg = 90\nspeed = 'pace'"));
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard)
  test::ProgramResult sweep(const std::string& arguments) const {
    return run_program(folder, "sweep s.toml " + arguments);
  }

  /// results.csv without the timing, which comes last.
  [[nodiscard]] std::vector<std::string> results(const std::string& campaign) const {
    std::istringstream table(test::contents_of(folder / campaign / "results.csv"));
    std::vector<std::string> rows;
    for (std::string line; std::getline(table, line);) {
      for (int k = 0; k < 9; ++k) line.erase(line.rfind(','));
      rows.push_back(line);
    }
    return rows;
  }

  [[nodiscard]] Campaign sampled(Sampling sampling, int cases) const {
    Campaign campaign;
    campaign.scenarios = {{ScenarioText::flattened(folder / "s.toml", {}), 1, cases}};
    campaign.sampling = sampling;
    complete(campaign, {});
    return campaign;
  }

  test::TemporaryFolder folder;
};

TEST_F(Campaigns, ResultsDependNeitherOnJobsNorOnAKill) {
  const std::string common = "--runs 12 --vary planner.weights.risk=0,300 --chunk 5 --out ";
  EXPECT_EQ(sweep(common + "one --jobs 1").status, 1);
  EXPECT_EQ(sweep(common + "two --jobs 2").status, 1);
  ASSERT_EQ(results("one").size(), 25);
  EXPECT_EQ(results("two"), results("one"));
  EXPECT_THAT(results("one")[0],
              testing::StartsWith("run,seed,vary.planner.weights.risk,parameters.ahead,parameters.pace,outcome,"));
  EXPECT_THAT(results("one")[0], testing::EndsWith("vector_target,scenario"));
  EXPECT_THAT(results("one")[1], HasSubstr(",'=walker,"));

  // It is killed once it has begun its second chunk, and the first loses the end of a row.
  run_program(folder,
              "--version > /dev/null; '" RISKWAY_PROGRAM "' sweep s.toml " + common +
                  "killed --jobs 1 & until [ -s killed/chunks/000001.jsonl ] || ! kill -0 $!; do sleep 0.01; done; "
                  "kill -KILL $!; wait; truncate -s -20 killed/chunks/000000.jsonl");
  ASSERT_FALSE(exists(folder / "killed/results.csv"));
  const std::string kept = test::contents_of(folder / "killed/chunks/000000.jsonl");
  EXPECT_THAT(sweep(common + "killed").error, HasSubstr("resuming"));
  EXPECT_EQ(results("killed"), results("one"));
  EXPECT_EQ(std::ranges::count(test::contents_of(folder / "killed/chunks/000000.jsonl").substr(kept.size()), '{'), 1);
}

TEST_F(Campaigns, OnlyFailuresKeepTheirLogsAndTheirCommandRepeatsThem) {
  const nlohmann::json rates = nlohmann::json::parse(sweep("--runs 12 --out c --json").out);
  const double passed = rates["all"]["passed"]["value"];
  ASSERT_THAT(passed, AllOf(testing::Gt(0), testing::Lt(1)));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder / "c/runs"), {}), std::lround(12 * (1 - passed)));
  const std::string command = rates["worst"][0]["repeat"];
  run_program(folder, command.substr(command.find(" run ")) + " --out again");
  EXPECT_EQ(test::contents_of(folder / "again/tracks.csv"),
            test::contents_of(folder / "c/runs" / rates["worst"][0]["run"].dump() / "tracks.csv"));
  EXPECT_THAT(test::contents_of(folder / "c/report.html"),
              AllOf(HasSubstr("&#60;b&#62;&#38;"), testing::Not(HasSubstr("<b>"))));
}

TEST_F(Campaigns, AnotherCampaignOrSomeoneElsesFileIsRefused) {
  sweep("--runs 2 --out c");
  EXPECT_THAT(sweep("--runs 1 --out c").error, HasSubstr("another campaign: its 'runs' is 2, not 1"));
  EXPECT_THAT(sweep("--runs 2 --out c --set ego.speed=9").error, HasSubstr("its scenario or its --set differs"));
  folder.write("results.csv", "mine");
  EXPECT_EQ(sweep("--runs 2 --out .").status, 2);
  EXPECT_EQ(test::contents_of(folder / "results.csv"), "mine");
}

TEST_F(Campaigns, GrowsByTheNewRunsAloneButNotOnAGrid) {
  folder.write("t.toml", "name = 'other'\n" + test::open_plane());
  const std::string common = "t.toml --sample sobol --vary ego.speed=5,10 --out ";
  sweep(common + "grown --runs 2");
  EXPECT_THAT(sweep(common + "grown --runs 5").error, HasSubstr("resuming: 12 of 20 runs are left"));
  sweep(common + "fresh --runs 5");
  EXPECT_EQ(results("grown"), results("fresh"));
  // A growth that was broken off can be taken back.
  run_script(folder, R"(sed -i 's/"runs": 5/"runs": 900/' grown/campaign.json)");
  EXPECT_THAT(sweep(common + "grown --runs 5").error, HasSubstr("0 of 20 runs are left"));
  sweep("--sample grid --runs 4 --out grid");
  EXPECT_THAT(sweep("--sample grid --runs 6 --out grid").error, HasSubstr("the points of a grid depend on that"));
}

TEST_F(Campaigns, ACrashIsARowAndIsTriedAgain) {
  // The planner kills the worker that started it, for as long as a file is there.
  folder.write("p.sh",
               "read -r l; [ -e crash ] && kill -KILL $PPID; echo '{\"protocol\":1}'; while read -r l; do echo "
               "'{\"controls\":[[-8,0]]}'; done");
  folder.write("crash", "");
  const std::string arguments = "--runs 2 --out c --set ahead=40 --planner-command 'sh p.sh'";
  EXPECT_EQ(sweep(arguments).status, 3);
  EXPECT_THAT(results("c").at(2), HasSubstr("crashed,false,the run was killed by signal 9"));
  std::filesystem::remove(folder / "crash");
  EXPECT_EQ(sweep(arguments).status, 0);
  EXPECT_THAT(sweep("--runs 1 --out d --timeout 0.0001 --set duration=500 --set goal.position=[9000,0]").out,
              HasSubstr("hung"));
}

TEST_F(Campaigns, AFailedWriteEndsItAndIsNoResult) {
  const std::string arguments = "sweep s.toml --runs 4 --out c";
  const test::ProgramResult full = run_program(folder, "--version; ulimit -f 16; '" RISKWAY_PROGRAM "' " + arguments);
  EXPECT_EQ(full.status, 3);
  EXPECT_THAT(full.error, HasSubstr("cannot write"));
  EXPECT_FALSE(exists(folder / "c/results.csv"));
  run_program(folder, arguments);
  sweep("--runs 4 --out fresh");
  EXPECT_EQ(results("c"), results("fresh"));
}

TEST_F(Campaigns, AGridHasEveryCombinationAndSobolFillsEveryPart) {
  std::set<std::pair<double, double>> points;
  std::set<int> parts;
  for (int run = 0; run < 16; ++run) {
    const std::vector<Parameter> values = sampled(Sampling::grid, 6).parameters_of(run % 6);
    points.emplace(values.at(0).value, values.at(1).value);
    parts.insert(static_cast<int>(16 * sampled(Sampling::sobol, 16).shares_of(run).at(0)));
  }
  EXPECT_EQ(points, (std::set<std::pair<double, double>>{{14, 1}, {27, 1}, {40, 1}, {14, 2}, {27, 2}, {40, 2}}));
  EXPECT_EQ(parts.size(), 16);
  EXPECT_THAT(parse_variation("a=[1, 2], 'x,y',3").values, testing::ElementsAre("[1, 2]", "'x,y'", "3"));
}

TEST_F(Campaigns, EveryScenarioIsTheSameWhenFlattened) {
  for (const auto& entry : std::filesystem::directory_iterator(test::project_file("scenarios"))) {
    if (entry.path().extension() != ".toml") continue;
    const std::string flat =
        folder.write("flat.toml", ScenarioText::flattened(entry.path(), {}).placed_in(folder / ""));
    const auto tracks = [&](const std::string& file) {
      run_program(folder, "run '" + file + "' --set duration=0.3 --out o");
      return test::contents_of(folder / "o/tracks.csv");
    };
    const std::string expected = tracks(entry.path());
    std::filesystem::remove_all(folder / "o");
    EXPECT_EQ(tracks(flat), expected) << entry.path();
  }
}

TEST_F(Campaigns, CompareFlagsOnlyTheWorseOne) {
  const std::string common = "--runs 10 --keep none --set duration=9 --set goal.position=[45,0] --out ";
  sweep(common + "a");
  sweep(common + "slow --set ego.cruise_speed=6");
  const test::ProgramResult worse = run_program(folder, "compare a slow");
  EXPECT_EQ(worse.status, 1);
  EXPECT_THAT(worse.out, testing::ContainsRegex("trip_time[^\n]*WORSE"));
  EXPECT_EQ(run_program(folder, "compare a a").status, 0);
  sweep("--runs 1 --seed 99 --out other");
  EXPECT_THAT(run_program(folder, "compare a other").error, HasSubstr("no two runs have the same seed"));
}

TEST_F(Campaigns, FalsifyWritesASmallFileThatFailsAlone) {
  folder.write(
      "f.toml",
      "format = 1\nextends = 's.toml'\nduration = 1\n[parameters]\nahead = { default = 60, uniform = [30, 90] }\n"
      "[expect]\nmin_clearance = { above = 19 }\n[[event]]\nwhen = 'time > 0.5'\naction = { do = 'vanish', actor = "
      "'far' }\n" +
          test::actor("far", "car", "position = [0, 200]"));
  EXPECT_EQ(run_program(folder, "falsify f.toml --out small.toml").status, 1);
  std::filesystem::remove(folder / "s.toml");
  const Scenario small = read_scenario(folder / "small.toml");
  EXPECT_EQ(small.actors.size(), 1);
  EXPECT_TRUE(small.events.empty());
  EXPECT_EQ(small.parameters.at(1).value, 1);
  EXPECT_THAT(run_program(folder, "run small.toml").out, HasSubstr("min_clearance should be above 19"));
  EXPECT_THAT(run_program(folder, "falsify small.toml").error, HasSubstr("no parameter has a distribution"));
}

TEST_F(Campaigns, ACrowdIsRandomAndFalsifyThinsIt) {
  folder.write("c.toml", test::open_plane() + R"(
[parameters]
aside = { default = 60, uniform = [8, 60] }
[expect]
outcome = 'timeout'
min_clearance = { above = 19 }
[[region]]
id = 'near'
position = [10, 'aside']
radius = 3
[[crowd]]
count = 9
from = 'near'
to = 'near'
)");
  EXPECT_EQ(run_program(folder, "falsify c.toml --out small.toml").status, 1);
  EXPECT_THAT(read_scenario(folder / "small.toml").actors.size(), AllOf(testing::Gt(0), testing::Lt(9)));
  EXPECT_THAT(
      test::run_script(folder, "riskway sweep c.toml --sample defaults --runs 2 --out c; grep -rh is_random c").out,
      HasSubstr(R"("is_random":true)"));
}

}  // namespace
}  // namespace riskway
