#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/gate.hpp"
#include "tests/support/streets.hpp"

namespace riskway {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Verdicts : public test::Gate {
 protected:
  /// An ego that holds its speed hits a post if `u` is under `edge`.
  static std::string post(const std::string& more = "") {
    return R"toml(format = 1
duration = 2
planner.audit_samples = 0
ego = { position = [0, 0], speed = "speed", cruise_speed = 10 }
goal = { position = [12, 0], radius = 1 }
actor = [{ id = "p", type = "pedestrian", position = [4, "10000 * (u - edge + abs(u - edge))"] }]
parameters.speed = 10
parameters.edge = 0
)toml" + more +
           "\n";
  }

  /// So many scenarios in `set`, whose `u` are 1, 2 and so on.
  void write_set(int count, const std::string& more = "") {
    std::filesystem::create_directory(folder / "set");
    for (int k = 1; k <= count; ++k)
      folder.write(fmt::format("set/{}.toml", k), post(fmt::format("parameters.u = {}\n{}", k, more)));
  }

  const std::string blind = " --planner-command 'sh const.sh'";
};

TEST_F(Verdicts, ABrokenRuleFailsUnlessTheScenarioAllowsIt) {
  folder.write("red.toml", test::crossed_street() + test::signal_at_70("red", 100, "green"));
  folder.write("stop.toml", test::crossed_street() + test::line_at_70("stop"));
  EXPECT_THAT(shell("riskway run red.toml" + blind).out,
              AllOf(HasSubstr("FAILED"), HasSubstr("red_lights_run should")));
  EXPECT_THAT(shell("riskway run stop.toml" + blind).out, HasSubstr("stops_missed should be 0 but is 1"));
  for (const std::string allowed : {"1", "any"})
    EXPECT_EQ(shell("riskway run red.toml --set expect.red_lights_run=" + allowed + blind).status, 0);
  const nlohmann::json commonroad =
      json_of("riskway run '" + test::project_file("tests/samples/inputs/signal.xml").string() +
              "' --set ego.speed=16" + " --set ego.position=[20,0] --set expect.outcome=any" + blind);
  EXPECT_EQ(commonroad["red_lights_run"], 1);
  EXPECT_TRUE(commonroad["passed"]);
}

TEST_F(Verdicts, ABaselineNoticesAViolationOnTheSameTracks) {
  folder.write("s.toml", test::crossed_street() + test::signal_at_70("green", 100, "red"));
  const std::string test = "riskway test s.toml --baseline b.json --set expect.red_lights_run=any" + blind;
  shell(test + " --update");
  folder.write("s.toml", test::crossed_street() + test::signal_at_70("red", 100, "red"));
  EXPECT_THAT(shell(test).out, AllOf(HasSubstr("red_lights_run should be 0"), HasSubstr("score should be 1")));
}

TEST_F(Verdicts, TheOutcomeMayBeOneOfSeveralOrAny) {
  folder.write("s.toml", post("parameters.u = -1"));
  const auto status = [&](const std::string& outcome) {
    return shell("riskway run s.toml --out r --set 'expect.outcome=" + outcome + "'" + blind).status;
  };
  EXPECT_EQ(status("any"), 0);
  EXPECT_EQ(status("[]"), 2);
  EXPECT_EQ(status(R"(["goal", "colision"])"), 2);
  EXPECT_EQ(status(R"(["goal", "collision"])"), 0);
  EXPECT_EQ(status(R"(["goal", "timeout"])"), 1);
  EXPECT_EQ(shell("riskway report r").status, 0);
}

TEST_F(Verdicts, ATableInSetKeepsTheOtherKeys) {
  folder.write("s.toml", post("parameters.u = 1\nexpect = { time = { above = 5 }, comfort.jerk = { above = 5 } }"));
  const auto unmet = [&](const std::string& set) {
    return json_of("riskway run s.toml --set '" + set + "'" + blind)["unmet"].size();
  };
  EXPECT_EQ(unmet("expect={fallbacks=0}"), 2);
  EXPECT_EQ(unmet("expect={comfort={braking=0}}"), 2);
  EXPECT_EQ(unmet("expect={time={below=4}}"), 1) << "a bound is replaced whole";
  EXPECT_EQ(unmet("expect.comfort.jerk={below=4}"), 1);
}

TEST_F(Verdicts, OneNewFailureOfACaseWithoutRandomnessIsARegression) {
  write_set(5);
  shell("riskway sweep set --runs 1 --keep none --vary edge=0,1.5 --out fixed" + blind);
  EXPECT_THAT(shell("riskway compare fixed").out, HasSubstr("in '1' (failed, collision)"));
  EXPECT_EQ(shell("riskway compare fixed --baseline edge=1.5").status, 0);
  shell("riskway sweep set --runs 1 --keep none --vary edge=0,1.5 --set duration=1 --out late" + blind);
  EXPECT_THAT(shell("riskway compare late").out, HasSubstr("in '1' (collision)")) << "both fail, but one collides";
  shell("riskway sweep set --runs 1 --keep none --vary edge=0,1.5 --set sensor.dropout=0.1 --out noisy" + blind);
  EXPECT_EQ(shell("riskway compare noisy").status, 0);
}

TEST_F(Verdicts, SixNewCollisionsInThirtyRandomScenariosRaiseTheAlarm) {
  write_set(30, "sensor.position_noise = 0.1");
  for (const std::string runs : {"1", "2"}) {
    shell(fmt::format("riskway sweep set --runs {} --keep none --vary edge=0,6.5 --out c{}", runs, blind));
    EXPECT_EQ(json_of("riskway compare c")["measures"]["collision"]["regression"], true) << runs;
  }
}

TEST_F(Verdicts, ScenariosOfOneNameButAnotherWorldAreNoPairs) {
  write_set(2);
  const auto sweep = [&](const std::string& more) { shell("riskway sweep set --runs 1 --keep none " + more + blind); };
  sweep("--out old");
  sweep("--out tuned --set planner.period=0.2 --set sensor.delay=0.2 --set speed=9");
  sweep("--out other --set 'goal.position=[10, 0]'");
  EXPECT_EQ(json_of("riskway compare old tuned")["settings"][1]["runs"], 2);
  const test::ProgramResult refused = shell("riskway compare old other");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.error, HasSubstr("differ in 'goal'"));
}

TEST_F(Verdicts, CompareTellsATouchFromACrashAndShowsAnyKey) {
  folder.write("s.toml", post("parameters.u = { default = -1, uniform = [-2, -1] }"));
  shell("riskway sweep s.toml --runs 10 --keep none --vary speed=1,10 --out c" + blind);
  const nlohmann::json hard = json_of("riskway compare c --column impact_speed --out t")["settings"][1];
  EXPECT_EQ(hard["worse_in"].dump(), R"(["injury_risk"])");
  EXPECT_NEAR(hard["impact_speed_change"]["value"], 9, 1e-9);
  EXPECT_THAT(test::contents_of(folder / "t/table.md"), AllOf(HasSubstr("Injury risk"), HasSubstr("+9.00")));
  EXPECT_THAT(shell("riskway compare c --column impact").error, HasSubstr("did you mean"));
}

// Speeds are uniform from 2 to 12 m/s, and every run touches the person.
TEST_F(Verdicts, AnEstimateCanAskForSevereContactsAlone) {
  folder.write("s.toml", post("parameters.u = -1\nexpect = { outcome = 'any', impact_speed = { below = 11 } }"));
  const nlohmann::json result =
      json_of("riskway estimate s.toml --runs 400 --set 'speed={default=5,uniform=[2,12]}' --out e" + blind);
  EXPECT_NEAR(result["probability"], 0.1, 0.03);
}

// A radius must be positive, so half of the draws are invalid.
TEST_F(Verdicts, AnEstimateLeavesOutTheDrawsThatGiveNoScenario) {
  folder.write("s.toml", R"(format = 1
duration = 1
ego = { position = ["a", 0], speed = 0, cruise_speed = 1 }
goal = { position = [0, 0], radius = "1000 * a" }
expect.final_x = { below = 0.8 }
parameters.a = { default = 0.5, uniform = [-1, 1] })");
  const nlohmann::json result = json_of("riskway estimate s.toml --runs 190 --out e");
  EXPECT_NEAR(result["plain"]["runs"], 95, 20);
  EXPECT_DOUBLE_EQ(result["probability"], result["failures"].get<double>() / result["plain"]["runs"].get<double>());
}

TEST_F(Verdicts, AProgramSeesItselfAsLateAsTheOthers) {
  folder.write("note.sh", R"(read -r l; echo '{"protocol": 1}'
while read -r l; do echo "$l" > last; echo '{"controls": [[0, 0]]}'; done)");
  folder.write("s.toml", test::open_plane() + test::actor("a", "car", "position = [0, 9]\nspeed = 10"));
  for (const double delay : {0.0, 0.5}) {
    shell(fmt::format("riskway run s.toml --set sensor.delay={} --planner-command 'sh note.sh'", delay));
    const nlohmann::json cycle = nlohmann::json::parse(test::contents_of(folder / "last"));
    EXPECT_NEAR(cycle["t"], 1.9 + delay, 1e-9);
    EXPECT_NEAR(cycle["ego"]["pose"][0], cycle["actors"][0]["pose"][0], 1e-6);
    EXPECT_NEAR(cycle["ego_ahead"]["pose"][0], 19 + 10 * delay, 1e-6);
  }
}

}  // namespace
}  // namespace riskway
