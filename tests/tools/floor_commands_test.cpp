#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/floor.hpp"
#include "tests/support/program.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;

class FloorCommands : public testing::Test {
 protected:
  FloorCommands() {
    test::copy_floor_to(folder);
    folder.write("const.sh", test::constant_planner());
  }

  test::TemporaryFolder folder;
};

TEST_F(FloorCommands, CheckCountsWhatItRead) {
  EXPECT_THAT(run_program(folder, "check floor.toml").out,
              AllOf(HasSubstr("fixed obstacles: 2"), HasSubstr("12 x 8 cells of 0.5 m"), HasSubstr("54 are free")));
}

TEST_F(FloorCommands, AProgramGetsTheFloorAndTurnsTheRobot) {
  const json summary = json::parse(run_program(folder,
                                               "run floor.toml --out o --json --set 'goal.via=[[0.5, 0.5], [3, 0]]' "
                                               "--planner-command 'sh -c \"tee heard | sh const.sh 0 1.5\"'")
                                       .out);
  EXPECT_NEAR(summary["final_heading"], 0.75, 1e-9);
  EXPECT_EQ(summary["final_x"], 0.5);
  EXPECT_EQ(summary["no_route"], "");
  EXPECT_TRUE(summary["unmeasured"].contains("min_ttc"));
  EXPECT_FALSE(summary["unmeasured"].contains("min_clearance"));

  std::istringstream lines(test::contents_of(folder / "heard"));
  std::vector<json> heard;
  for (std::string line; std::getline(lines, line);) heard.push_back(json::parse(line));
  json& start = heard.at(0);
  EXPECT_EQ(start["obstacles"][1], json::parse(R"({"id": "post", "position": [4, 0], "radius": 0.2})"));
  EXPECT_EQ(start["map"]["runs"], json::parse("[13, 5, 1, 4, 2, 10, 2, 10, 2, 5, 1, 4, 2, 5, 1, 3, 3, 5, 1, 3, 14]"));
  EXPECT_EQ(start["goal"], json::parse(R"({"position": [3.25, 2], "radius": 0.2, "via": [[0.5, 0.5], [3, 0]],
                                           "heading_deg": 90, "heading_tolerance_deg": 5, "max_speed": 0.1})"));
  EXPECT_EQ(start["vehicle"]["drive"], "differential");
  EXPECT_NEAR(heard.at(5)["ego"]["yaw_rate"], 0.4 * 1.5, 1e-9);
  EXPECT_EQ(heard.at(5)["via_passed"], 1);
}

TEST_F(FloorCommands, AProgramSlidesAHolonomicRobot) {
  folder.write("left.sh", R"(read -r line; echo '{"protocol": 1}'
while read -r line; do echo "$line" > heard; echo '{"controls": [[0, 0.4, 0]]}'; done)");
  const json summary = json::parse(run_program(folder,
                                               "run floor.toml --out o --json --set ego.vehicle.drive=holonomic "
                                               "--planner-command 'sh left.sh'")
                                       .out);
  EXPECT_EQ(summary["final_x"], 0.5);
  EXPECT_NEAR(summary["final_y"], 0.5 + 0.4 / 2, 1e-9);
  EXPECT_EQ(summary["final_heading"], 0);
  EXPECT_THAT(run_program(folder, "run floor.toml --out p --planner-command 'sh left.sh'").error,
              HasSubstr("controls"));
}

TEST_F(FloorCommands, TheMapEndsARunAndHasNoTrack) {
  const test::ProgramResult result = run_program(
      folder, "run floor.toml --out o --set ego.speed=2 --set ego.heading_deg=180 --planner-command 'sh const.sh'");
  EXPECT_THAT(result.out, HasSubstr("touched 'map' at a relative 2.0 m/s, at fault, after 0.4 s"));
  EXPECT_THAT(test::contents_of(folder / "o/tracks.csv"), testing::Not(testing::ContainsRegex("map|post")));
}

TEST_F(FloorCommands, ACampaignNoticesAChangedMapOrImage) {
  const std::string sweep =
      "sweep floor.toml --runs 2 --out c --set expect.outcome=timeout --planner-command 'sh const.sh'";
  ASSERT_EQ(run_program(folder, sweep).status, 0);
  for (const std::string file : {"floor.yaml", "floor.pgm"}) {
    const std::string original = test::contents_of(folder / file);
    folder.write(file, original + "\n");
    EXPECT_THAT(run_program(folder, sweep).error, HasSubstr(file + " has changed"));
    folder.write(file, original);
  }
}

}  // namespace
}  // namespace riskway
