#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/program.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Benchmarks : public testing::Test {
 protected:
  /// The program brakes as its option says. Without braking it hits the car in `blocked`.
  Benchmarks() {
    std::filesystem::create_directory(folder / "set");
    const std::string common = test::open_plane() + "[sensor]\nposition_noise = 0.01\n[expect]\noutcome = 'timeout'\n";
    folder.write("set/blocked.toml",
                 "name = '50% & <b>_x'\n" + common + test::actor("car", "car", "position = [20, 0]"));
    for (const std::string name : {"a", "b", "c"}) folder.write("set/" + name + ".toml", "name = 'free'\n" + common);
    folder.write("p.sh", R"(read -r l; braking=${l#*\"braking\":}; echo '{"protocol": 1}'
while read -r l; do echo "{\"controls\": [[-${braking%%\}*}, 0]]}"; done)");
  }

  [[nodiscard]] std::string file(const std::string& name) const { return test::contents_of(folder / name); }

  test::TemporaryFolder folder;
};

TEST_F(Benchmarks, TheManualLeadsFromTheExamplePlannerToTheTableAndTheFigure) {
  const std::string page = test::contents_of(test::project_file("docs/benchmarks.md"));
  const std::size_t start = page.find("```sh\n") + 6;
  const std::string commands = page.substr(start, page.find("```", start) - start);
  for (const std::string name : {"scenarios", "tools"})
    create_directory_symlink(test::project_file(name), folder / name);
  create_directory_symlink(std::filesystem::path(RISKWAY_PROGRAM).parent_path(), folder / "build");
  const test::ProgramResult result = run_script(folder, commands);
  EXPECT_EQ(result.status, 0) << result.error;
  EXPECT_THAT(file("runs/tables/table.tex"),
              AllOf(HasSubstr("\nkeep\\_out & 30 & "), HasSubstr("\nmine margin=1.2 & 30 & ")));
  for (const char* figure : {"runs/tables/trade_off.pdf", "runs/tables/strip.pdf"})
    EXPECT_THAT(file(figure), testing::StartsWith("%PDF"));
}

TEST_F(Benchmarks, OneBadScenarioRaisesTheAlarmButLeavesTheOverallIntervalWide) {
  EXPECT_EQ(
      run_program(folder, "sweep set --runs 12 --planner 'mine=sh p.sh' --vary planner.options.braking=8,0 --out set/c")
          .status,
      1);
  EXPECT_THAT(file("set/c/results.csv"),
              AllOf(HasSubstr("run,seed,planner,vary.planner.options.braking,"), HasSubstr(",free (b.toml),")));
  const test::ProgramResult result = run_program(folder, "compare set/c --out tables --json");
  EXPECT_EQ(result.status, 1);
  const nlohmann::json worse = nlohmann::json::parse(result.out)["settings"][1];
  EXPECT_EQ(worse["name"], "mine braking=0");
  EXPECT_EQ(worse["collision_change"]["value"], 0.25);
  EXPECT_LT(worse["collision_change"]["interval"][0], 0);
  EXPECT_TRUE(worse["worse_in"].empty());
  EXPECT_THAT(worse["scenarios"][2]["worse_in"].dump(), HasSubstr("collision"));
  EXPECT_THAT(file("tables/by_scenario.tex"), HasSubstr(R"(\itshape 50\% \& \textless{}b\textgreater{}\_x})"));
  EXPECT_THAT(file("tables/report.html"), AllOf(HasSubstr("data:image/webp"), testing::Not(HasSubstr("<b>_x"))));
  EXPECT_THAT(run_program(folder, "compare set/c --baseline 'mine braking=0' --out tables").out,
              HasSubstr("is worse in 'free (a.toml)' (score)"))
      << "it stops far from the goal, but safely";
  EXPECT_THAT(run_program(folder, "compare set/c --out set/c").error, HasSubstr("would be lost"));
  // Its own copies of the scenarios are not taken for new ones.
  EXPECT_THAT(
      run_program(folder, "sweep set --runs 12 --planner 'mine=sh p.sh' --vary planner.options.braking=8,0 --out set/c")
          .error,
      HasSubstr("0 of 96 runs are left"));
}

TEST_F(Benchmarks, SettingsOfOnePlannerStayWithItAndScenariosPairByName) {
  run_program(
      folder,
      "sweep set/a.toml set/blocked.toml --runs 1 --planner ocp --planner bold=ocp --set bold:planner.weights.risk=1 "
      "--planner 'mine=sh p.sh' --vary planner.options.braking=4,8 --out many");
  run_program(folder, "sweep set/blocked.toml --runs 2 --out one");
  const nlohmann::json rates = nlohmann::json::parse(file("many/rates.json"));
  ASSERT_EQ(rates["settings"].size(), 4);
  EXPECT_EQ(rates["settings"][1]["set"].dump(), R"(["planner.kind=ocp","planner.weights.risk=1"])");
  const nlohmann::json compared = nlohmann::json::parse(run_program(folder, "compare one many --json").out);
  EXPECT_EQ(compared["settings"][1]["name"], "many ocp");
  EXPECT_EQ(compared["settings"][1]["runs"], 1);
  EXPECT_EQ(compared["settings"][1]["score_change"]["value"], 0);
  EXPECT_THAT(run_program(folder, "sweep set --runs 1 --planner ocp --set mien:seed=2 --out x").error,
              HasSubstr("no --planner has the name 'mien'"));
}

// The two settings are equally good, and each seed favours one of them in every scenario.
TEST_F(Benchmarks, ScenariosThatShareTheirDrawsAreNoIndependentEvidence) {
  std::filesystem::create_directory(folder / "family");
  for (int k = 0; k < 12; ++k) {
    folder.write("family/" + std::to_string(k) + ".toml", R"(format = 1
duration = 1
ego = { position = ["a * sign", 0], speed = 0, cruise_speed = 1 }
goal = { position = [0, 0], radius = 100 }
expect = { final_x = { below = 0 } }
parameters = { a = { default = 0, uniform = [1, 2] }, sign = 1 })");
  }
  run_program(folder, "sweep family --runs 3 --vary sign=-1,1 --set 'a={default=0,uniform=[-1,9]}' --out c");
  const nlohmann::json result = nlohmann::json::parse(run_program(folder, "compare c --json").out);
  EXPECT_GT(result["settings"][1]["failed_change"]["value"], 0.3);
  EXPECT_FALSE(result["regression"]);
}

TEST_F(Benchmarks, AMistypedProgramShowsInTheTableAndLeavesTheFolderFree) {
  const std::string command =
      "sweep set/a.toml --runs 2 --set planner.options.braking=1 --planner ocp --out c --planner 'mine=sh ";
  EXPECT_EQ(run_program(folder, command + "q.sh'").status, 3);
  EXPECT_THAT(run_program(folder, "compare c").out, HasSubstr("No result (%)"));
  EXPECT_EQ(run_program(folder, command + "p.sh'").status, 0);
}

TEST_F(Benchmarks, AProgramGetsTheEndMessageOnlyIfItAsks) {
  folder.write("end.sh", R"(read -r l; echo "$l" > start; echo "{\"protocol\": 1$1}"
while read -r l; do echo "$l" > last; echo '{"controls": [[0, 0]], "info": {"n": [1, null]}}'; done)");
  run_program(
      folder,
      "run set/blocked.toml --out o --planner-command 'sh end.sh' --set 'planner.options={a=[1,\"x\"],b.c=true}'");
  EXPECT_THAT(file("start"), HasSubstr(R"("options":{"a":[1,"x"],"b":{"c":true}})"));
  EXPECT_THAT(file("last"), HasSubstr(R"("message":"cycle")"));
  EXPECT_THAT(file("o/run.jsonl"), HasSubstr(R"("info":{"n":[1,null]})"));
  run_program(folder, R"(run set/blocked.toml --out o --planner-command "sh end.sh ',\"end\":true'")");
  EXPECT_THAT(file("last"),
              AllOf(HasSubstr(R"("message":"end")"), HasSubstr(R"("outcome":"collision","passed":false)")));
}

}  // namespace
}  // namespace riskway
