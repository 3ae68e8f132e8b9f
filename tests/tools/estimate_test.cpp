#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/program.hpp"

namespace riskway {
namespace {

class EstimateCommand : public testing::Test {
 protected:
  /// The run ends at its start, and fails if a + b is over 3.719 standard deviations: with a probability of 1e-4.
  EstimateCommand() {
    folder.write("s.toml", R"(format = 1
duration = 1
ego = { position = ["a + b", 0], speed = 0, cruise_speed = 1 }
goal = { position = [0, 0], radius = 100 }
expect = { final_x = { below = 18.595 } }
[parameters]
a = { default = 0, normal = [0, 4] }
b = { default = 0, normal = [0, 3] }
idle = { default = 1, lognormal = [1, 0.5], truncate = [0.5, 3] }
)");
  }

  test::TemporaryFolder folder;
};

TEST_F(EstimateCommand, FindsAClosedFormHoweverTheWorkIsSplit) {
  const std::string command = "riskway estimate s.toml --runs 1000 --json --out c";
  const std::string whole = run_script(folder, command + " --jobs 2").out;
  const nlohmann::json result = nlohmann::json::parse(whole);
  EXPECT_NEAR(result["probability"], 1e-4, 3e-5);
  EXPECT_EQ(result["runs"], 1000);
  EXPECT_GT(result["equivalent_plain_runs"], 1e5);
  EXPECT_EQ(result["parameters"][0]["name"], "a");
  EXPECT_LT(result["parameters"][2]["importance"], 0.1);
  EXPECT_NEAR(result["likeliest_failures"][0]["distance"], 3.72, 0.15);
  EXPECT_THAT(run_script(folder, result["likeliest_failures"][0]["repeat"]).out,
              testing::HasSubstr("final_x should be below"));

  run_script(folder, "mv c first; " + command +
                         " --jobs 1 --chunk 7 & until [ -s c/stage-3/chunks/000001.jsonl ] || ! kill -0 $!; do sleep "
                         "0.01; done; kill -KILL $!; wait");
  ASSERT_FALSE(exists(folder / "c/estimate.json"));
  EXPECT_EQ(run_script(folder, command).out, whole);
  EXPECT_THAT(run_script(folder, command + " --runs 2000").error, testing::HasSubstr("--runs 1000"));
}

TEST_F(EstimateCommand, WithoutAFailureItGivesOnlyABound) {
  const nlohmann::json result =
      nlohmann::json::parse(run_program(folder, "estimate s.toml --runs 100 --set a=-80 --out c --json").out);
  EXPECT_TRUE(result["probability"].is_null());
  EXPECT_NEAR(result["interval"][1], 1 - std::pow(0.025, 0.01), 1e-12);
}

}  // namespace
}  // namespace riskway
