#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "sim/log/run_log.hpp"
#include "tests/support/program.hpp"
#include "tests/support/streets.hpp"

namespace riskway::test {
namespace {

using testing::HasSubstr;

TEST(RuleCommands, AProgramIsToldTheRulesButNotThePhasesAndIsJudged) {
  TemporaryFolder folder;
  folder.write("s.toml",
               crossed_street() + signal_at_70("green", 3, "red") + zebra_at_50() + "[expect]\nred_lights_run = 0");
  folder.write("p.sh", R"(read -r line; echo "$line" > start.json; echo '{"protocol": 1}'
while read -r line; do echo "$line" > cycle.json; echo '{"controls": [[0, 0]]}'; done)");
  const ProgramResult result = run_program(folder, "run s.toml --headless --out run --planner-command 'sh p.sh'");
  EXPECT_EQ(result.status, 1) << result.error;
  EXPECT_THAT(result.out, HasSubstr("ran the red light 'line' at 6.0"));

  const std::string start = contents_of(folder / "start.json");
  const nlohmann::json rules = nlohmann::json::parse(start).at("rules");
  EXPECT_EQ(rules.at("stop_lines").at(0).at("pose"), nlohmann::json({70.0, 0.0, 0.0}));
  EXPECT_EQ(rules.at("crosswalks").at(0).at("id"), "zebra");
  EXPECT_EQ(rules.at("conflicts").size(), 4U);
  EXPECT_THAT(start, testing::Not(HasSubstr("phases")));
  EXPECT_EQ(nlohmann::json::parse(contents_of(folder / "cycle.json")).at("signals").at(0), "red");

  const RunLog log(folder / "run");
  ASSERT_EQ(log.violations.size(), 1U);
  EXPECT_EQ(log.violations[0].kind, ViolationKind::red_light);
  EXPECT_EQ(log.cycles.front().observation.signals.at(0), SignalColour::green);
  EXPECT_EQ(run_program(folder, "report run").status, 0);
  EXPECT_THAT(contents_of(folder / "run/report.html"), HasSubstr("ran the red light 'line'"));
}

TEST(RuleCommands, ExplainFindsTheLoggedPlanBeforeARedLight) {
  TemporaryFolder folder;
  folder.write("s.toml", crossed_street() + signal_at_70("red", 100, "green"));
  run_program(folder, "run s.toml --headless --out run --set duration=5");
  const ProgramResult result = run_program(folder, "explain run --time 4.5");
  EXPECT_THAT(result.out, HasSubstr("stops for the signal 'line'"));
  EXPECT_THAT(result.out, HasSubstr("This is the logged plan."));
}

}  // namespace
}  // namespace riskway::test
