#include <gmock/gmock.h>

#include "tests/support/gate.hpp"

namespace riskway {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class TrueReport : public test::Gate {
 protected:
  /// The cycles that a run logs.
  [[nodiscard]] std::vector<json> cycles_of(const std::string& arguments) const {
    shell("riskway run --out o " + arguments);
    std::istringstream lines(test::contents_of(folder / "o/run.jsonl"));
    std::vector<json> cycles;
    for (std::string line; std::getline(lines, line);) {
      if (json record = json::parse(line); record["record"] == "cycle") cycles.push_back(std::move(record));
    }
    return cycles;
  }
};

TEST_F(TrueReport, TheEgoDrivesThePlanThatWasLoggedAtAnyPeriod) {
  for (const int steps : {5, 10}) {
    const std::vector<json> cycles = cycles_of("park.toml --set planner.period=" + std::to_string(0.2 * steps));
    EXPECT_EQ(json::parse(test::contents_of(folder / "o/summary.json"))["outcome"], "goal");
    ASSERT_GT(cycles.size(), 3);
    for (std::size_t k = 1; k < cycles.size(); ++k) {
      for (int axis = 0; axis < 3; ++axis) {
        EXPECT_NEAR(cycles[k]["ego"]["pose"][axis], cycles[k - 1]["plan"]["states"][steps][axis], 2e-3);
      }
    }
  }
}

TEST_F(TrueReport, AFallbacksStatesFollowFromItsControls) {
  const std::vector<json> cycles = cycles_of("wait.toml --set planner.max_iterations=1 --set ego.speed=3");
  ASSERT_EQ(cycles.size(), 15);
  for (const json& cycle : cycles) {
    ASSERT_TRUE(cycle.contains("fallback"));
    const json& plan = cycle["plan"];
    const double change = plan["step"].get<double>() * cycle["control"][0].get<double>();
    EXPECT_NEAR(plan["states"][1][3], plan["states"][0][3].get<double>() + change, 2e-3);
    EXPECT_EQ(plan["controls"][0], cycle["control"]);
  }
  EXPECT_NEAR(cycles.back()["ego"]["speed"], 0, 1e-9);
}

TEST_F(TrueReport, NoSettingOfTheEgoMovesAnActor) {
  // They are too far away to react to the ego.
  folder.write(
      "far.toml",
      "format = 1\nextends = 'wait.toml'\nduration = 3\n" +
          test::actor("walker", "pedestrian", "position = [0, 500]\nspeed = 1\nbehaviour = 'random'") +
          test::actor(
              "driver", "car",
              "position = [0, 900]\nspeed = 5\ncruise_speed = 9\nbehaviour = 'planner'\nwaypoints = [[90, 920]]"));
  const auto rows = [&](const std::string& id, const std::string& options) {
    return shell("riskway run far.toml --out o " + options + " > /dev/null; grep ," + id + ", o/tracks.csv").out;
  };
  const std::string ego =
      "--set planner.horizon=2 --set planner.period=0.2 --set planner.kind=sampling --set "
      "ego.vehicle.max_acceleration=0.5 "
      "--set prediction.pedestrian.speed_noise=1";
  for (const auto& [id, own] : {std::pair("walker", "--set traffic.prediction.pedestrian.speed_noise=1"),
                                {"walker", "--set traffic.manoeuvre_duration=1"},
                                {"driver", "--set traffic.vehicle.max_acceleration=0.5"},
                                {"driver", "--set traffic.planner.horizon=2"}}) {
    const std::string usual = rows(id, "");
    EXPECT_EQ(rows(id, ego), usual);
    EXPECT_NE(rows(id, own), usual);
  }
  EXPECT_THAT(shell("riskway check far.toml " + ego).error, HasSubstr("is the ego's alone"));
}

TEST_F(TrueReport, ASlidingCarHasItsTrueVelocity) {
  folder.write("slide.toml", test::open_plane() + test::actor("car", "car", "track = [[0, 0, 10, 0], [2, 0, 0, 0]]"));
  const std::string run = "riskway run slide.toml --set ego.speed=0 --planner-command 'sh const.sh'";
  const json contact = json_of(run);
  EXPECT_NEAR(contact["impact_speed"], 5, 1e-6);
  EXPECT_EQ(contact["at_fault"], false);
  // The gap starts at 10 m less the two half widths.
  EXPECT_NEAR(json_of(run + " --set duration=1")["min_ttc"], (10 - 0.9 - 0.805) / 5 - 1, 1e-3);
}

TEST_F(TrueReport, FaultGoesByWhereTheContactIs) {
  const auto at_fault = [&](const std::string& keys, const std::string& controls) {
    folder.write("s.toml", test::open_plane() + test::actor("other", "object", keys));
    const json summary = json_of("riskway run s.toml --planner-command 'sh const.sh " + controls + "'");
    EXPECT_EQ(summary["outcome"], "collision") << keys;
    return summary["at_fault"].get<bool>();
  };
  EXPECT_TRUE(at_fault("position = [-30, 2]\nlength = 100", "0 0.1"));
  EXPECT_TRUE(at_fault("position = [-30, 2]\nlength = 100\nspeed = 11", "0 0.1"));
  EXPECT_FALSE(at_fault("position = [-8, 0.5]\nlength = 4\nspeed = 15", "0 0"));
}

TEST_F(TrueReport, OneBriefChangeOfAccelerationIsComfortable) {
  // Unfiltered, going from 0 to 1 m/s^2 in a cycle is a jerk of 10 m/s^3.
  const json gentle = json_of("riskway run wait.toml --planner-command 'sh const.sh -1'");
  EXPECT_NEAR(gentle["max_jerk"], 10, 1e-6);
  EXPECT_EQ(gentle["comfortable"], true);
  EXPECT_EQ(json_of("riskway run wait.toml --planner-command 'sh const.sh -5'")["comfortable"], false);
}

TEST_F(TrueReport, EveryPlannerHasAnAccumulatedRisk) {
  for (const std::string planner : {"--set planner.kind=chance", "--set planner.kind=keep_out",
                                    "--set planner.kind=paper", "--planner-command 'sh const.sh'"}) {
    // It cannot help running into the parked car.
    EXPECT_GT(json_of("riskway run wait.toml --set actor.parked.position=[13,0] " + planner)["accumulated_risk"], 0.05)
        << planner;
  }
}

TEST_F(TrueReport, SamplingClaimsNoConvergenceAndDrawsByTheSeed) {
  const std::string run =
      "wait.toml --set planner.kind=sampling --set actor.parked.present=false --set ego.speed=5 --seed ";
  const json first = cycles_of(run + "1").at(0);
  EXPECT_EQ(first["candidates"][0]["status"], "sampled");
  EXPECT_EQ(cycles_of(run + "1").at(0)["plan"], first["plan"]);
  EXPECT_NE(cycles_of(run + "2").at(0)["plan"], first["plan"]);
}

TEST_F(TrueReport, ARecordingsColumnsAreUsedOrNamed) {
  folder.write(
      "r.csv",
      "id,t,x,y,type,heading_deg,vx\ncar#1,0,30,3,car,90,0 # first\n#2,0,9,9,car,0,0\ncar#1,9,30,3,car,90,0\n");
  const test::ProgramResult result =
      shell("riskway run wait.toml --set recording.file=r.csv --set recording.format=csv --out o");
  EXPECT_THAT(result.error, AllOf(HasSubstr("the column 'vx' is not used"),
                                  HasSubstr("r.csv:3: a line that starts with #"), Not(HasSubstr("heading_deg"))));
  EXPECT_THAT(test::contents_of(folder / "o/tracks.csv"), HasSubstr("0,recorded-car#1,car,box,30,3,1.570796,"));
}

TEST_F(TrueReport, IdsInTheLastColumnStayApart) {
  folder.write("r.csv", "t,x,y,id\n0,30,9,car #1\n0,40,9,car #2\n0,50,9,7#1\n0,60,9,7#2 # a remark\n9,0,9,other\n");
  shell("riskway run wait.toml --set recording.file=r.csv --set recording.format=csv --out o");
  EXPECT_THAT(test::contents_of(folder / "o/tracks.csv"),
              AllOf(HasSubstr("-car #1,"), HasSubstr("-car #2,"), HasSubstr("-7#1,"), HasSubstr("-7#2,")));
}

TEST_F(TrueReport, JerkHardlyDependsOnHowTheStepsFitThePeriod) {
  for (const std::string set : {"intervals=20", "intervals=41", "horizon=1.9", "period=0.21", "period=1"}) {
    const double jerk =
        json_of("riskway run park.toml --set ego.speed=5 --set duration=2 --set planner." + set)["max_jerk"];
    EXPECT_THAT(jerk, AllOf(testing::Gt(1.5), testing::Lt(5))) << set;
  }
}

TEST_F(TrueReport, FourFarRowsOfAPmfAreRefusedWithoutTakingMemory) {
  folder.write("far.csv", "x,y,p\n0,0,1\n1,1,1\n2,2,1\n9000,9000,1\n");
  EXPECT_THAT(shell("riskway fit far.csv").error, HasSubstr("look for a row that lies far from the others"));
}

}  // namespace
}  // namespace riskway
