#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "tests/support/program.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;

/// Every 3 s someone crosses a plaza of 12 m on a wavy line, in turn along x and along y.
class RecordingCommands : public testing::Test {
 protected:
  RecordingCommands() {
    std::string rows;
    for (int person = 0; person < 24; ++person) {
      for (int k = 0; k <= 24; ++k) {
        const std::array place{0.5 * k, 2 + std::fmod(3.7 * person, 8) + 0.4 * std::sin(0.3 * k + person)};
        rows += std::to_string(75 * person + 10 * k) + " " + std::to_string(person) + " " +
                std::to_string(place.at(person % 2)) + " " + std::to_string(place.at(1 - person % 2)) + "\n";
      }
    }
    folder.write("plaza.txt", rows);
  }
  test::ProgramResult run(const std::string& arguments) { return test::run_program(folder, arguments); }

  test::TemporaryFolder folder;
};

TEST_F(RecordingCommands, AFitIsAFileThatScenariosUseAndThatSuitsOtherActors) {
  ASSERT_EQ(run("calibrate fit plaza.txt --half odd --out fit").status, 0);
  const auto area = [&](const std::string& more) {
    const auto result = nlohmann::json::parse(run("calibrate maps plaza.txt --half even --every 3 --json " + more).out);
    const auto& region = result["coverage"].back()["regions"]["0.99"];
    EXPECT_GT(region["holds"]["value"], 0.95);
    return region["area"].get<double>();
  };
  EXPECT_LT(area("--set prediction.file=fit/prediction.toml"), area(""));
  EXPECT_THAT(run("calibrate fit plaza.txt --out few --every 1 --set recording.type=bicycle --set recording.scale=3 "
                  "--half first")
                  .out,
              HasSubstr("bicycle (12 actors)"));
  folder.write("fit/prediction.toml", "mine");
  EXPECT_EQ(run("calibrate fit plaza.txt --out fit").status, 2);
}

TEST_F(RecordingCommands, EpisodesAreScenariosWhoseClaimsCanBeChecked) {
  EXPECT_THAT(run("calibrate claims plaza.txt").error, HasSubstr("riskway episodes"));
  EXPECT_THAT(run("episodes plaza.txt --crossings 2 --out e").out, HasSubstr("2 scenarios"));
  const auto result = nlohmann::json::parse(run("calibrate claims e --json --out c").out);
  EXPECT_EQ(result["goal"], 2);
  EXPECT_GT(result["all"]["plans"], 30);
  EXPECT_GT(result["all"]["claimed"], 0);
  EXPECT_THAT(test::contents_of(folder / "c/reliability.svg"), HasSubstr("claimed probability"));
  EXPECT_EQ(run("run e/plaza-crossing-1.toml --set planner.weights.risk=0 --set planner.kind=paper --headless").status,
            1)
      << "the straight way meets someone";
  EXPECT_THAT(run("episodes plaza.txt --takeovers --out t").error, HasSubstr("no episode"));
}

}  // namespace
}  // namespace riskway
