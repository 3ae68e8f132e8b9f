#include <gmock/gmock.h>

#include "tests/support/program.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Program : public testing::Test {
 protected:
  Program() { folder.write("s.toml", test::open_plane()); }
  [[nodiscard]] test::ProgramResult call(const std::string& arguments) const { return run_program(folder, arguments); }

  test::TemporaryFolder folder;
};

TEST_F(Program, APassedRunPrintsWhereItsTimeWent) {
  const auto [status, out, error] = call("run s.toml --set duration=20 --headless");
  EXPECT_EQ(status, 0);
  EXPECT_THAT(out,
              AllOf(HasSubstr("PASSED"), HasSubstr("s predicting"), HasSubstr("s fitting"), HasSubstr("s solving")));
  EXPECT_EQ(error, "");
  EXPECT_TRUE(std::filesystem::exists(folder / "runs/s/run.jsonl"));
}

TEST_F(Program, AnUnmetExpectationIsStatusOneAndJsonIsTheSummaryAlone) {
  const auto [status, out, error] = call("run s.toml --json --seed 5 --out here");
  EXPECT_EQ(status, 1);
  EXPECT_EQ(out, test::contents_of(folder / "here/summary.json"));
  EXPECT_THAT(out, HasSubstr("\"seed\": 5,"));
}

TEST_F(Program, BadInputOrUsageIsStatusTwoAndWritesNothing) {
  for (const char* arguments : {"", "fly", "run", "run absent.toml", "run s.toml --threads 0", "run s.toml --seed x",
                                "run s.toml --vector-target abacus", "run s.toml --out s.toml/inside",
                                "run s.toml --json --set ego.speed=nan", "check s.toml --set goal.radius=-1"}) {
    const auto [status, out, error] = call(arguments);
    EXPECT_EQ(status, 2) << arguments;
    EXPECT_EQ(out, "") << arguments;
    EXPECT_NE(error, "") << arguments;
  }
  EXPECT_FALSE(std::filesystem::exists(folder / "runs"));
}

TEST_F(Program, CheckValidatesWithoutRunning) {
  EXPECT_THAT(call("check s.toml").out, HasSubstr("s.toml: valid"));
  EXPECT_THAT(call("check s.toml --set goal.radius=200").error, HasSubstr("would end at once"));
  EXPECT_FALSE(std::filesystem::exists(folder / "runs"));
}

TEST_F(Program, TheDocsListEveryKeyThatTheReaderHas) {
  EXPECT_TRUE(test::contents_of(test::project_file("docs/keys.md")) == call("keys").out)
      << "run: build/riskway keys > docs/keys.md";
}

TEST_F(Program, TheTutorialsScenariosPass) {
  const std::string page = test::contents_of(test::project_file("docs/tutorial.md"));
  const std::string opening = "```toml\n# ";
  int files = 0;
  for (std::size_t at = page.find(opening); at != std::string::npos; at = page.find(opening, at + 1), ++files) {
    const std::size_t name = at + opening.size();
    const std::string file = page.substr(name, page.find('\n', name) - name);
    folder.write(file, page.substr(name - 2, page.find("```", name) - name + 2));
    const test::ProgramResult result = call("run " + file);
    EXPECT_EQ(result.status, 0) << result.out << result.error;
  }
  EXPECT_EQ(files, 4);
}

TEST_F(Program, GivesItsVersionAndHelp) {
  EXPECT_EQ(call("--version").out, "riskway " RISKWAY_VERSION "\n");
  EXPECT_THAT(call("run --help").out, HasSubstr("--set"));
}

}  // namespace
}  // namespace riskway
