#include <nlohmann/json.hpp>

#include "sim/log/run_log.hpp"

#include <gmock/gmock.h>

#include "tests/support/input_errors.hpp"
#include "tests/support/runs.hpp"

namespace riskway::render {
namespace {

using testing::HasSubstr;
using RunLogReader = test::StreetTest;

TEST_F(RunLogReader, ReadsAMovedFolderWithoutItsScenario) {
  run_street("--set planner.horizon=3 --set ego.vehicle.max_steering_deg=45");
  std::filesystem::rename(folder / "run", folder / "moved");
  std::filesystem::remove(folder / "s.toml");
  const RunLog log(folder / "moved");
  EXPECT_EQ(log.scenario.name, "A short street");
  EXPECT_EQ(log.scenario.planner.horizon.duration, 3);
  EXPECT_DOUBLE_EQ(log.scenario.task.vehicle.max_steering, pi / 4);
  EXPECT_EQ(log.cycles.size(), 30U);
  EXPECT_EQ(log.cycle_at(0.3), 3);
  EXPECT_EQ(log.cycle_at(0.29), 2);
  EXPECT_NEAR(log.state_at(1.25).actors.at(1).footprint.pose.position.y(), -4 + 1.25 * 1.2, 1e-6);
  ASSERT_EQ(log.events.size(), 1U);
  EXPECT_EQ(log.events[0].event, "hurry");
  const std::vector<Metric> metrics = log.summary.value_or(LoggedSummary()).metrics;
  const auto distance = std::ranges::find(metrics, "distance", &Metric::key);
  ASSERT_NE(distance, metrics.end());
  EXPECT_EQ(std::get<double>(distance->value),
            nlohmann::json::parse(test::contents_of(folder / "moved/summary.json"))["distance"]);
  ASSERT_EQ(log.expectations.size(), 2U);
  for (const ExpectationResult& result : log.expectations) EXPECT_EQ(result.holds, result.key == "outcome");
}

TEST_F(RunLogReader, TakesInARunAsItIsWrittenWhereverTheWritesBreak) {
  replace_in("s.toml", R"("walker")", R"("a \"walker\", too")");
  run_street();
  const std::string records = test::contents_of(folder / "run/run.jsonl");
  cut_log_in_cycle(7);
  RunLog log(folder / "run");
  EXPECT_EQ(log.cycles.size(), 7U);
  EXPECT_FALSE(log.summary);
  EXPECT_NEAR(log.end_time(), 0.6, 1e-9);
  EXPECT_FALSE(log.read_more());

  std::ofstream stream(folder / "run/run.jsonl", std::ios::app);
  for (std::size_t from = std::filesystem::file_size(folder / "run/run.jsonl"); from < records.size(); from += 997) {
    stream << records.substr(from, 997) << std::flush;
    log.read_more();
  }
  EXPECT_EQ(log.cycles.size(), 30U);
  EXPECT_TRUE(log.summary);
  EXPECT_EQ(log.cycles.back().observation.actors.at(0).id, "a \"walker\", too");
  EXPECT_EQ(log.cycles.back().observation.actors.at(0).type, ActorType::pedestrian);
}

TEST_F(RunLogReader, GetsTheLanesLinksBack) {
  const std::filesystem::path file = test::project_file("scenarios/left_turn.toml");
  ASSERT_EQ(call("run '" + file.string() + "' --set duration=0.1 --out run").status, 1);
  const auto links_of = [](const Lanes& lanes) {
    std::vector<std::tuple<std::string, double, int, double>> links;
    for (const Lane& lane : lanes) {
      for (const LaneLink& link : lane.links) links.emplace_back(lane.id, link.station, link.lane, link.entry);
    }
    return links;
  };
  const auto expected = links_of(read_scenario(file).task.map->lanes);
  EXPECT_FALSE(expected.empty());
  EXPECT_EQ(links_of(RunLog(folder / "run").scenario.task.map->lanes), expected);
}

TEST_F(RunLogReader, AcceptsWindowsLineEndings) {
  run_street("--log full --set duration=0.3");
  EXPECT_EQ(shell(R"(sed -i 's/$/\r/; 1s/^/\xEF\xBB\xBF/' run/run.jsonl run/tracks.csv)"), "");
  RunLog log(folder / "run");
  EXPECT_EQ(log.states().size(), 4U);
  EXPECT_EQ(log.stored_predictions(2).size(), 2U);
}

TEST_F(RunLogReader, NamesTheFileAndLineOfWhatIsDamaged) {
  run_street();
  const auto refusal_with = [&](const std::string& file, const std::string& old_text, const std::string& new_text) {
    const std::string intact = test::contents_of(folder / file);
    replace_in(file, old_text, new_text);
    std::string refusal = test::refusal_of([&] { const RunLog log(folder / "run"); });
    folder.write(file, intact);
    return refusal;
  };
  EXPECT_THAT(refusal_with("run/run.jsonl", R"("format":1)", R"("format":2)"), HasSubstr("needs a newer riskway"));
  EXPECT_THAT(refusal_with("run/run.jsonl", R"("intervals":20)", R"("intervals":0)"), HasSubstr("planner.intervals"));
  EXPECT_THAT(refusal_with("run/run.jsonl", R"("index":2,)", "?"), HasSubstr("run.jsonl:4: this line is not"));
  EXPECT_THAT(refusal_with("run/run.jsonl", R"("plan":)", R"("plot":)"), HasSubstr("run.jsonl:2: "));
  EXPECT_THAT(refusal_with("run/tracks.csv", ",car,box,24,", ",car,box,far,"), HasSubstr("tracks.csv:3: 'far'"));
  EXPECT_THAT(refusal_with("run/tracks.csv", "t,id", "t;id"), HasSubstr("tracks.csv:1: "));
  EXPECT_THAT(test::refusal_of([&] { const RunLog log(folder / "absent"); }), HasSubstr("no such file"));
}

}  // namespace
}  // namespace riskway::render
