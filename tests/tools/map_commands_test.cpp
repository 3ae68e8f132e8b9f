#include <gmock/gmock.h>

#include "tests/support/program.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string input_sample(const std::string& name) {
  return "'" + test::project_file("tests/samples/inputs/" + name).string() + "'";
}

TEST(MapsAlone, CheckSaysWhatItUsedOfAMapAlone) {
  const test::TemporaryFolder folder;
  EXPECT_THAT(run_program(folder, "check " + input_sample("crossing.osm")).out,
              AllOf(HasSubstr("lanes: 5"), HasSubstr("a signal: 1, a stop sign: 1"), HasSubstr("keeps right")));
}

TEST(MapsAlone, RenderDrawsAMapOrAScenarioBeforeAnyRun) {
  const test::TemporaryFolder folder;
  std::set<std::string> pictures;
  for (const std::string& what : {input_sample("crossing.osm"), input_sample("corner.xodr"),
                                  input_sample("corner.xodr") + " --centre 100,0 --zoom 4", input_sample("floor.yaml"),
                                  input_sample("floor.toml"), input_sample("walker.xosc")}) {
    EXPECT_EQ(run_program(folder, "render " + what + " --out map.png").status, 0) << what;
    EXPECT_TRUE(pictures.insert(test::contents_of(folder / "map.png")).second) << what;
  }
  const test::ProgramResult moving = run_program(folder, "render " + input_sample("corner.xodr") + " --out map.gif");
  EXPECT_EQ(moving.status, 2);
}

}  // namespace
}  // namespace riskway
