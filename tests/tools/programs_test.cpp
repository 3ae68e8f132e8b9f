#include <fmt/format.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <set>
#include <thread>

#include "planner/base/random.hpp"
#include "sim/log/run_log.hpp"
#include "sim/loop/stages.hpp"
#include "sim/prediction/given_futures.hpp"
#include "tests/support/program.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;

class ExternalPrograms : public testing::Test {
 protected:
  // NOLINTNEXTLINE(modernize-use-nodiscard)
  test::ProgramResult run(const std::string& arguments) const {
    return run_program(folder,
                       "run '" + test::project_file("scenarios/random_crossing.toml").string() + "' " + arguments);
  }

  /// What a predictor that answers with `prediction` makes of a walker.
  Prediction predicted_by(const json& prediction) {
    const std::string answer = folder.write("answer", json{{"predictions", {prediction}}}.dump() + "\n");
    Scenario scenario = walker;
    scenario.prediction.kind = process_kind;
    scenario.programs.predictor = {"sh", "-c", R"(read -r l; echo '{"protocol": 1}'; read -r l; cat "$0"; read -r l)",
                                   answer};
    std::vector<Prediction> predictions;
    make_scenario_predictor(scenario, prediction_setup(scenario))
        ->predict(World(world_setup(scenario)).snapshot(), predictions);
    return predictions.at(0);
  }

  /// Whether the process in that file has ended, or does so soon.
  [[nodiscard]] bool has_ended(const std::string& id_file) const {
    const std::string state = "/proc/" + std::to_string(std::stoi(test::contents_of(folder / id_file))) + "/stat";
    for (int k = 0; k < 500; ++k, std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
      if (!std::filesystem::exists(state) || test::contents_of(state).find(") Z") != std::string::npos) return true;
    }
    return false;
  }

  test::TemporaryFolder folder;
  const Scenario walker =
      test::scenario_from(test::open_plane() + test::actor("a", "pedestrian", "position = [9, 3]\nheading_deg = 30"));
};

TEST_F(ExternalPrograms, TheExamplesDriveAndTheirRunsCanBeExplained) {
  const std::string examples = test::project_file("tools/examples");
  const std::string planner = "--planner-command \"python3 '" + examples + "/planner.py'\"";
  const std::string predictor = " --predictor-command \"python3 '" + examples + "/predictor.py'\"";
  const test::ProgramResult both = run(planner + predictor + " --out o --json");
  ASSERT_EQ(both.status, 0) << both.error;
  EXPECT_GT(json::parse(both.out)["max_plan_risk"], 0);
  EXPECT_EQ(run_program(folder, "render o --out o.png").status, 0);
  EXPECT_THAT(run_program(folder, "explain o --time 1 " + planner + predictor).out,
              HasSubstr("This is the logged plan"));
  EXPECT_THAT(run_program(folder, "explain o --time 1").error, HasSubstr("--log full"));
  EXPECT_EQ(
      run_program(folder, "test '" + test::project_file("scenarios/random_crossing.toml").string() + "'" + predictor)
          .status,
      0);
}

TEST_F(ExternalPrograms, APredictorIsScoredOnRecordingsAndServesOnePlannerOfASweep) {
  const std::string predictor = "python3 '" + test::project_file("tools/examples/predictor.py").string() + "'";
  // At 0.2 m/s^2, the last second's mean velocity is behind by 0.1 m/s, so in 3 s it misses by 0.3 + 0.9 m.
  std::string table = "t,x,y\n";
  for (int k = 0; k <= 50; ++k)
    table += std::to_string(0.1 * k) + "," + std::to_string(0.1 * k + 0.001 * k * k) + ",0\n";
  folder.write("walk.csv", table);
  const test::ProgramResult maps =
      run_program(folder, "calibrate maps walk.csv --json --predictor-command \"" + predictor + "\"");
  ASSERT_EQ(maps.status, 0) << maps.error;
  const json scores = json::parse(maps.out)["coverage"].back();
  EXPECT_NEAR(scores["fde"], 1.2, 0.15);
  EXPECT_LT(scores["min_fde"], scores["fde"]);
  EXPECT_EQ(scores["built_in_share"], 0);

  const std::string sweep = "sweep '" + test::project_file("scenarios/random_crossing.toml").string() +
                            "' --runs 1 --set duration=0.5 --keep all --planner a=ocp --planner b=ocp ";
  EXPECT_EQ(run_program(folder, sweep + "--out s --predictor \"b=" + predictor + "\"").status, 1);
  std::multiset<std::string> kinds;
  for (const auto& entry : std::filesystem::directory_iterator(folder / "s/runs"))
    kinds.insert(RunLog(entry.path()).scenario.prediction.kind);
  EXPECT_THAT(kinds, testing::ElementsAre("particles", "process"));
  EXPECT_THAT(run_program(folder, sweep + "--out t --predictor c=true").error, HasSubstr("the name of a --planner"));
}

TEST_F(ExternalPrograms, ExplainGivesTheLoggedAuditOfAProgramsSamples) {
  const std::string predictor = test::project_file("tools/examples/predictor.py");
  ASSERT_EQ(run("--predictor-command \"python3 '" + predictor + "'\" --set duration=2.2 --log full --out o").status, 1);
  std::istringstream lines(test::contents_of(folder / "o/run.jsonl"));
  int compared = 0;
  for (std::string line; std::getline(lines, line) && compared < 2;) {
    const json cycle = json::parse(line);
    if (!cycle.contains("audit") || cycle["audit"]["probability"] == 0) continue;
    EXPECT_THAT(run_program(folder, "explain o --time " + cycle["t"].dump()).out,
                HasSubstr(fmt::format("contact is {:.3g} %", 100 * cycle["audit"]["probability"].get<double>())));
    ++compared;
  }
  EXPECT_GT(compared, 0);
}

TEST_F(ExternalPrograms, ReplayingARunsControlsGivesItsTracks) {
  folder.write("replay.py", R"(import json, sys
period = json.loads(input())["period"]
print('{"protocol": 1, "predictions": "maps"}', flush=True)
for line, logged in zip(sys.stdin, list(open("own/run.jsonl"))[1:]):
    print(json.dumps({"step": period, "controls": [json.loads(logged)["control"]]}), flush=True))");
  run("--out own --set sensor.delay=0.15 --set duration=2");
  run("--out replayed --set sensor.delay=0.15 --set duration=2 --planner-command 'python3 replay.py'");
  EXPECT_THAT(test::contents_of(folder / "own/tracks.csv"), HasSubstr("\n2,ego"));
  EXPECT_EQ(test::contents_of(folder / "replayed/tracks.csv"), test::contents_of(folder / "own/tracks.csv"));
}

TEST_F(ExternalPrograms, SamplesGiveTheMapsThatTheyGiveInCpp) {
  std::mt19937_64 stream(3);
  std::vector<WeightedPath> paths(500);
  json samples;
  Eigen::Vector2d end = Eigen::Vector2d::Zero();
  for (WeightedPath& path : paths) {
    const Eigen::Vector2d velocity{1 + 0.3 * draw_normal(stream), 0.2 * draw_normal(stream)};
    path.weight = velocity.y() > 0 ? 3 : 1;
    samples.push_back({{"weight", path.weight}});
    for (int node = 0; node <= 20; ++node) {
      path.positions.emplace_back(Eigen::Vector2d(9, 3) + 0.2 * node * velocity);
      samples.back()["path"].push_back({path.positions.back().x(), path.positions.back().y()});
    }
    end += path.weight * path.positions.back();
  }
  const IntensityMap own = FutureFitter(prediction_setup(walker)).from_samples("", paths, 30 * degree).map;
  const IntensityMap theirs = predicted_by({{"id", "a"}, {"samples", samples}}).manoeuvres.at(0).map;
  for (int node = 0; node <= 20; ++node) {
    EXPECT_EQ(theirs.slices.at(node).pose.position, own.slices[node].pose.position);
    EXPECT_EQ(theirs.slices[node].density.coefficients, own.slices[node].density.coefficients);
  }
  EXPECT_LT((own.slices.back().moments().mean - end / own.weight).norm(), 0.02);
}

TEST_F(ExternalPrograms, GaussiansAndPmfsKeepTheirMoments) {
  const json gaussian{{"means", std::vector(21, std::array{9, 4})},
                      {"covariances", std::vector(21, std::array{0.5, -0.2, 0.3})}};
  json heavy = gaussian;
  heavy["weight"] = 3;
  const Prediction mixture = predicted_by({{"id", "a"}, {"gaussians", {gaussian, heavy}}});
  EXPECT_EQ(mixture.manoeuvres.at(1).map.weight, 0.75);
  const Moments moments = mixture.manoeuvres[0].map.slices.at(7).moments();
  EXPECT_LT((moments.covariance - (Eigen::Matrix2d() << 0.5, -0.2, -0.2, 0.3).finished()).norm(), 0.04);

  const json pmf{{"origin", {8, 3}}, {"cell", {1, 0.5}}, {"mass", {{1, 0}, {1, 2}}}};
  const Prediction gridded = predicted_by({{"id", "a"}, {"pmfs", std::vector(21, pmf)}});
  EXPECT_LT((gridded.manoeuvres.at(0).map.slices.at(20).moments().mean - Eigen::Vector2d(8.75, 3.25)).norm(), 0.03);
}

TEST_F(ExternalPrograms, DyingHangingAndNonsenseEndTheRunAndLeaveNothing) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"kill $(cat child); exit 7", "ended with status 7 before it answered"},
      {"exit 7", "ended with status 7 before it answered"},  // its child still holds its output open
      {"wait", "gave no answer in 2 s"},
      {"echo hello; wait", "answered at 0.1 s with 'hello': this is not one line of JSON"},
      {R"(echo '{"control": []}'; wait)", "did you mean 'controls'?"},
      {R"(echo '{"controls": [[1, null]]}'; wait)", "a control must be a number"},
  };
  for (const auto& [ending, message] : cases) {
    folder.write(
        "p.sh",
        R"(sleep 100 & echo $! > child; read -r l; echo '{"protocol": 1}'; read -r l; echo '{"controls": [[0, 0]]}'
                            read -r l; echo last words >&2; )" +
            ending);
    const test::ProgramResult result = run("--out o --planner-command 'sh p.sh' --program-timeout 2");
    EXPECT_EQ(result.status, 3);
    EXPECT_THAT(result.error, AllOf(HasSubstr(message), HasSubstr("its last error output:\nlast words")));
    EXPECT_TRUE(has_ended("child")) << ending;
    EXPECT_EQ(run_program(folder, "render o --out o.png --size 160x90").status, 0);
  }
}

TEST_F(ExternalPrograms, KillingTheRunEndsThemToo) {
  folder.write("p.sh", "sleep 100 & echo $! > child; kill -KILL $PPID; wait");
  EXPECT_NE(run("--planner-command 'sh p.sh'").status, 0);
  EXPECT_TRUE(has_ended("child"));
}

TEST_F(ExternalPrograms, NeitherAFileNorAShellStartsThem) {
  EXPECT_THAT(run("--set planner.kind=process").error, HasSubstr("a file cannot start programs"));
  EXPECT_THAT(run("--set planner.command=sh").error, HasSubstr("unknown key"));
  EXPECT_EQ(run("--planner-command 'true; touch made'").status, 2);
  EXPECT_FALSE(exists(folder / "made"));
}

class Explain : public ExternalPrograms {};

TEST_F(Explain, ItGivesTheLoggedPlanOrShowsTheChange) {
  for (const std::string options :
       {"", "--set planner.risk_budget=0.01", "--set sensor.delay=0.25 --set sensor.position_noise=0.1"}) {
    run("--out o --set duration=2 " + options);
    EXPECT_EQ(json::parse(run_program(folder, "explain o --time 1.5 --json").out)["deviation"], 0) << options;
  }
  EXPECT_THAT(run_program(folder, "explain o --time 0.5 --set planner.solver=ipopt").out,
              HasSubstr("ipopt: converged"));
  EXPECT_THAT(run_program(folder, "explain o --time 0.5 --set planner.weights.risk=0").out,
              HasSubstr("m from the logged plan"));
  EXPECT_EQ(run_program(folder, "explain o --time 9").status, 2);
}

TEST_F(Explain, ItNamesTheLimitsTheActorsAndTheReasonToBrake) {
  run("--out o --set actor.near.position=[9.5,0] --set actor.near.speed=0");
  EXPECT_THAT(run_program(folder, "explain o --time 0").out,
              AllOf(HasSubstr("'near' 100 %"), HasSubstr("braking from 0.0"),
                    HasSubstr("No candidate passes the safety check")));
}

}  // namespace
}  // namespace riskway
