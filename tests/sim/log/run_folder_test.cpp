#include "sim/log/run_folder.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

class WrittenRun : public testing::Test {
 protected:
  void run(LogDetail detail) {
    const Scenario scenario = test::scenario_from(
        test::open_plane() + "[[actor]]\nid = 'a, \"b\"'\ntype = 'pedestrian'\nposition = [20, 8]", {"duration=0.2"});
    RunFolder files(folder / "", scenario, detail);
    files.finish(run_closed_loop(scenario, {1, detail == LogDetail::full, [&](const auto& s) { files.add_state(s); },
                                            [&](const auto& record) { files.add_cycle(record); }}));
  }

  [[nodiscard]] std::vector<nlohmann::json> records() const {
    std::vector<nlohmann::json> all;
    std::ifstream log(folder / "run.jsonl");
    for (std::string line; std::getline(log, line);) all.push_back(nlohmann::json::parse(line));
    return all;
  }

  test::TemporaryFolder folder;
};

TEST_F(WrittenRun, HasTracksAndASummary) {
  run(LogDetail::compact);
  EXPECT_THAT(test::contents_of(folder / "tracks.csv"),
              testing::StartsWith("t,id,type,shape,x,y,heading,speed,length,width\n"
                                  "0,ego,car,box,0,0,0,10,4.508,1.61\n"
                                  "0,\"a, \"\"b\"\"\",pedestrian,circle,20,8,0,0,0.5,0.5\n0.1,ego"));
  const auto summary = nlohmann::json::parse(test::contents_of(folder / "summary.json"));
  for (const char* key : {"/format", "/scenario", "/seed", "/time", "/min_clearance", "/cycles", "/fallbacks",
                          "/timing/cycle_ms_median", "/timing/cycle_ms_p99"}) {
    EXPECT_TRUE(summary.contains(nlohmann::json::json_pointer(key))) << key;
  }
  EXPECT_EQ(summary["outcome"], "timeout");
  EXPECT_EQ(summary["passed"], false);
}

TEST_F(WrittenRun, HasAHeaderARecordACycleAndAnEnd) {
  run(LogDetail::compact);
  const std::vector<nlohmann::json> log = records();
  ASSERT_EQ(log.size(), 4);
  EXPECT_EQ(log[0]["format"], 1);
  EXPECT_EQ(log[0]["scenario"]["ego"]["vehicle"]["max_steering_deg"], 61);
  EXPECT_EQ(log[2]["t"], 0.1);
  EXPECT_EQ(log[2]["plan"]["states"].size(), 21);
  EXPECT_FALSE(log[2]["predictions"][0]["manoeuvres"][0].contains("slices"));
  EXPECT_EQ(log[3]["summary"]["cycles"], 2);
}

TEST_F(WrittenRun, AFullLogReplacesAnEarlierRunAndHoldsThePmfs) {
  run(LogDetail::compact);
  run(LogDetail::full);
  const nlohmann::json slice = records().at(1)["predictions"][0]["manoeuvres"][0]["slices"][20];
  double mass = 0;
  for (const auto& cell : slice.at("pmf")) mass += cell.at(2).get<double>();
  EXPECT_NEAR(mass, 1, 1e-9);
}

TEST_F(WrittenRun, NeverReplacesSomeoneElsesFile) {
  folder.write("tracks.csv", "precious");
  EXPECT_THAT(test::refusal_of([&] { run(LogDetail::compact); }), testing::HasSubstr("tracks.csv is not from a run"));
  EXPECT_EQ(test::contents_of(folder / "tracks.csv"), "precious");
}

}  // namespace
}  // namespace riskway
