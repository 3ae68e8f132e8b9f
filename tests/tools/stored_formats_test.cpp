// The files in tests/samples/format-1 are as version 0.1 wrote or read them, or 0.2 for the fit, the estimate and the
// comparison. They are never renewed.

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <regex>

#include "sim/experiments/campaign/results.hpp"
#include "tests/support/program.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;

class StoredFormats : public testing::Test {
 protected:
  StoredFormats() {
    copy(test::project_file("tests/samples/format-1"), folder / "", std::filesystem::copy_options::recursive);
    folder.write("path.csv", "t,x,y\n0,1,1\n4,1,1\n");
    folder.write("say.sh", R"(while read -r message && read -r answer <&3; do echo "$answer"; done 3< "$1")");
  }

  /// Runs the command, and then again with the file's version raised.
  std::string opened(const std::string& file, const std::string& command) {
    const test::ProgramResult old = run_program(folder, command);
    EXPECT_LE(old.status, 1) << old.error;
    folder.write(file,
                 std::regex_replace(test::contents_of(folder / file), std::regex("((format|protocol)\"? ?[:=] ?)1"),
                                    "$0199", std::regex_constants::format_first_only));
    const test::ProgramResult newer = run_program(folder, command);
    EXPECT_GE(newer.status, 2);
    EXPECT_THAT(newer.error, HasSubstr("99"));
    return old.out;
  }

  test::TemporaryFolder folder;
};

TEST_F(StoredFormats, AScenario) { EXPECT_THAT(opened("scenario.toml", "run scenario.toml"), HasSubstr("PASSED")); }

TEST_F(StoredFormats, ALog) {
  EXPECT_EQ(run_program(folder, "explain run --time 0.2").status, 0);
  opened("run/run.jsonl", "report run");
  EXPECT_THAT(test::contents_of(folder / "run/report.html"), HasSubstr(R"("hurry")"));
}

TEST_F(StoredFormats, Maps) {
  EXPECT_NEAR(
      nlohmann::json::parse(opened("maps.json", "risk path.csv maps.json --radius 9 --json"))["total"]["poisson"], 4,
      0.01);
}

TEST_F(StoredFormats, ABaseline) {
  EXPECT_THAT(opened("baseline.json", "test scenario.toml --baseline baseline.json --set ego.speed=1"),
              HasSubstr("as in the baseline"));
}

TEST_F(StoredFormats, ACampaign) {
  EXPECT_EQ(nlohmann::json::parse(
                opened("campaign/campaign.json", "compare campaign campaign --json"))["measures"]["collision"]["pairs"],
            2);
}

TEST_F(StoredFormats, ACampaignOfSeveralScenariosAndPlanners) {
  copy(test::project_file("tests/samples/format-2"), folder / "second", std::filesystem::copy_options::recursive);
  const nlohmann::json result = nlohmann::json::parse(run_program(folder, "compare second/campaign --json").out);
  EXPECT_EQ(result["settings"][2]["name"], "wary rival_margin=1");
  EXPECT_EQ(result["settings"][2]["scenarios"][1]["runs"], 2);
}

TEST_F(StoredFormats, AFittedPrediction) {
  const auto risk = [](const std::string& summary) { return nlohmann::json::parse(summary)["accumulated_risk"]; };
  const std::string usual = run_program(folder, "run scenario.toml --json --set ahead=9").out;
  EXPECT_NE(risk(opened("fit/prediction.toml",
                        "run scenario.toml --json --set ahead=9 --set prediction.file=fit/prediction.toml")),
            risk(usual));
}

// Scripts read these, so a new document must have every value of a stored one in the same place.
TEST_F(StoredFormats, TheDocumentsOfAnEstimateAndAComparison) {
  copy(test::project_file("tests/samples/format-2"), folder / "second", std::filesystem::copy_options::recursive);
  for (const auto& [file, command] :
       {std::pair("comparison.json", "compare second/campaign"),
        {"estimate/estimate.json",
         "estimate scenario.toml --runs 4 --set 'expect.min_clearance={above=6.5}' --out e"}}) {
    const nlohmann::json stored = nlohmann::json::parse(test::contents_of(folder / file));
    const nlohmann::json now = nlohmann::json::parse(run_program(folder, std::string(command) + " --json").out);
    EXPECT_EQ(now["format"], stored["format"]);
    const nlohmann::json places = stored.flatten();
    for (const auto& place : places.items())
      EXPECT_TRUE(now.contains(nlohmann::json::json_pointer(place.key()))) << file << place.key();
  }
}

TEST_F(StoredFormats, TheRunsOfAnEstimate) {
  const nlohmann::json stored = nlohmann::json::parse(test::contents_of(folder / "estimate/estimate.json"));
  EXPECT_THAT(run_script(folder, stored["likeliest_failures"][0]["repeat"]).out, HasSubstr("min_clearance should be"));
  const Campaign stage = read_campaign(folder / "estimate/stage-1");
  EXPECT_EQ(read_chunk(folder / "estimate/stage-1", stage, 0).size(), 4);
}

TEST_F(StoredFormats, APlannersAnswers) {
  EXPECT_THAT(opened("planner.jsonl", "run scenario.toml --planner-command 'sh say.sh planner.jsonl'"),
              HasSubstr("4.7 to 5.0 m/s"));
}

TEST_F(StoredFormats, APredictorsAnswers) {
  EXPECT_THAT(opened("predictor.jsonl", "run scenario.toml --predictor-command 'sh say.sh predictor.jsonl'"),
              HasSubstr("PASSED"));
}

TEST_F(StoredFormats, ACommonRoadRunIsExplainedFromItsLogAlone) {
  EXPECT_EQ(run_program(folder, "run '" + test::project_file("tests/samples/inputs/street.xml").string() + "' --out o")
                .status,
            0);
  EXPECT_THAT(run_program(folder, "explain o --time 1.7").out, HasSubstr("This is the logged plan"));
}

}  // namespace
}  // namespace riskway
