#include <fmt/format.h>
#include <gmock/gmock.h>

#include "sim/formats/scenario_text.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/loop/stages.hpp"
#include "tests/support/input_errors.hpp"
#include "tests/support/scenarios.hpp"
#include "tools/studies/traffic_watch.hpp"

namespace riskway {
namespace {

using testing::Contains;
using testing::HasSubstr;

class RecordingFormats : public testing::Test {
 protected:
  Scenario read(const std::string& keys, const std::string& start = test::open_plane()) {
    return read_scenario(folder.write("s.toml", start + "[recording]\n" + keys));
  }
  Scenario read_rows(const std::string& rows, const std::string& keys) {
    folder.write("rows.txt", rows);
    return read("file = 'rows.txt'\n" + keys);
  }
  static ObservedActor state(const Scenario& scenario, std::size_t actor, double time) {
    return actor_at(scenario.actors.at(actor), time).value_or(ObservedActor());
  }
  static void expect_at(const ObservedActor& actor, double x, double y) {
    EXPECT_NEAR(actor.footprint.pose.position.x(), x, 1e-6) << actor.id;
    EXPECT_NEAR(actor.footprint.pose.position.y(), y, 1e-6) << actor.id;
  }

  test::TemporaryFolder folder;
};

TEST_F(RecordingFormats, ObsmatHasYAfterZAndASampleEveryFourTenthsOfASecond) {
  const std::string rows = " 0.0e0 1.0e0 2 0 5 9 0 9\n 1.5e1 1.0e0 3 0 6 9 0 9\n";
  expect_at(state(read_rows(rows, "format = 'obsmat'"), 0, 0.2), 2.5, 5.5);
  expect_at(state(read_rows(rows, "format = 'obsmat'\nframe_rate = 25"), 0, 0.3), 2.5, 5.5);
}

TEST_F(RecordingFormats, SddHasBoxesInPixelsAndIsAbsentWhileLost) {
  const std::string rows =
      "4 0 10 20 30 0 0 0 0 \"Biker\"\n4 4 10 24 30 3 0 0 1 \"Biker\"\n4 8 10 28 30 6 0 0 1 \"Biker\"\n"
      "4 0 0 0 0 20 1 0 1 \"Biker\"\n4 80 10 100 30 54 0 0 0 \"Biker\"\n";
  const Scenario scenario = read_rows(rows, "format = 'sdd'\nscale = 0.1");
  ASSERT_EQ(scenario.actors.size(), 2);
  EXPECT_EQ(scenario.actors[0].type, ActorType::bicycle);
  expect_at(state(scenario, 0, 0.1), 1.4, 2);
  EXPECT_FALSE(actor_at(scenario.actors[0], 1));
  EXPECT_EQ(scenario.actors[1].id, "recorded-4 (2)");
  EXPECT_THAT(test::refusal_of([&] { read_rows(rows, "format = 'sdd'"); }), HasSubstr("recording.scale"));
}

TEST_F(RecordingFormats, InteractionKeepsSizesAndHeadingsAndLetsPeopleLackThem) {
  const Scenario scenario = read_rows(
      "track_id,frame_id,timestamp_ms,agent_type,x,y,vx,vy,psi_rad,length,width\n"
      "1,1,100,truck,5,9,0,10,1.5707963,8,2.4\n1,2,200,truck,5,10,0,10,1.5707963,8,2.4\nP1,1,100,pedestrian/"
      "bicycle,7,7,1,0,,,\n",
      "format = 'interaction'");
  const ObservedActor truck = state(scenario, 0, 0.1);
  EXPECT_EQ(truck.type, ActorType::truck);
  EXPECT_EQ(truck.footprint.shape.length(), 8);
  EXPECT_NEAR(truck.footprint.pose.heading, pi / 2, 1e-6);
  EXPECT_NEAR(truck.speed, 10, 1e-6);
  EXPECT_TRUE(state(scenario, 1, 0.1).footprint.shape.is_circle());
}

TEST_F(RecordingFormats, HighdHasCornersAndItsTypesAndFrameRateBeside) {
  folder.write(
      "01_tracks.csv",
      "frame,id,x,y,width,height,xVelocity,yVelocity,laneId\n0,1,100,8,12,2.5,-20,0,2\n5,1,90,8,12,2.5,-20,0,2\n");
  folder.write("01_tracksMeta.csv", "id,width,height,class\n1,12,2.5,Truck\n");
  folder.write("01_recordingMeta.csv", "id,frameRate,upperLaneMarkings\n1,10,8.5;12.4\n");
  const ObservedActor truck = state(read("file = '01_*.csv'\nformat = 'highD'"), 0, 0.25);
  expect_at(truck, 101, 9.25);
  EXPECT_EQ(truck.type, ActorType::truck);
  EXPECT_EQ(truck.footprint.shape.length(), 12);
  EXPECT_NEAR(std::abs(truck.footprint.pose.heading), pi, 1e-9);
  EXPECT_NEAR(truck.speed, 20, 1e-9);
  EXPECT_EQ(ScenarioText::flattened(folder / "s.toml", {}).data_files().size(), 3);
}

TEST_F(RecordingFormats, IndHasDegreesAndNoSizeForABicycle) {
  folder.write("07_tracks.csv",
               "recordingId,trackId,frame,xCenter,yCenter,heading,width,length,xVelocity,yVelocity\n7,0,0,3,-9,270,0,0,"
               "0,-5\n7,0,5,3,-10,270,0,0,0,-5\n");
  folder.write("07_tracksMeta.csv", "recordingId,trackId,class\n7,0,bicycle\n");
  const ObservedActor bicycle = state(read("file = '07_tracks.csv'\nformat = 'ind'"), 0, 0.1);
  expect_at(bicycle, 3, -9.5);
  EXPECT_EQ(bicycle.footprint.shape.length(), 1.8);
  EXPECT_NEAR(wrap_angle(bicycle.footprint.pose.heading), -pi / 2, 1e-9);
  EXPECT_NEAR(bicycle.speed, 5, 1e-9);
}

TEST_F(RecordingFormats, FilesWithoutIdsAreAnActorEachUnderTheirOwnColumnNames) {
  folder.write("a.csv", ",stamp,east,y\n0,0,0,500\n1,1,400,500\n");
  folder.write("b.csv", ",stamp,east,y\n0,0,0,900\n1,1,500,900\n");
  const std::string keys =
      "file = ['?.csv', 'a.csv']\nformat = 'csv'\ntype = 'bicycle'\ncolumns = { t = 'Stamp', x = 'east' }\n";
  const Scenario scenario = read(keys + "scale = 0.01");
  ASSERT_EQ(scenario.actors.size(), 2);
  EXPECT_EQ(scenario.actors[1].id, "recorded-b");
  expect_at(state(scenario, 1, 0.5), 2.5, 9);
  EXPECT_TRUE(scenario.warnings.empty());
  EXPECT_THAT(read(keys).warnings, Contains(HasSubstr("centimetres (recording.scale = 0.01)")));
  EXPECT_THAT(test::refusal_of([&] { read("file = 'c*.csv'"); }), HasSubstr("no file matches"));
}

TEST_F(RecordingFormats, AWrongClockAndABridgedGapGetWarnings) {
  EXPECT_THAT(read_rows("0 1 0 9\n6 1 0.55 9\n12 1 1.1 9\n", "").warnings, Contains(HasSubstr("15 frames a second")));
  EXPECT_THAT(read_rows("t,id,x,y\n0,1,0,9\n400,1,0.5,9\n", "format = 'csv'").warnings,
              Contains(HasSubstr("milliseconds")));
  const Scenario gapped = read_rows("0 1 0 9\n5 1 0.2 9\n10 1 0.4 9\n50 1 2 9\n", "");
  EXPECT_THAT(gapped.warnings, Contains(HasSubstr("gap of over 1 s")));
  expect_at(state(gapped, 0, 1), 1, 9);
}

TEST_F(RecordingFormats, StatedSpeedsStayWhateverTheScaleAndTheRate) {
  const std::string rows = "t,id,type,x,y,heading,speed\n0,1,car,0,900,0,10\n1,1,car,1000,900,0,10\n";
  EXPECT_DOUBLE_EQ(state(read_rows(rows, "format = 'csv'\nscale = 0.01"), 0, 0.5).speed, 10);
  const std::string drone =
      "trackId,frame,xCenter,yCenter,length,width,heading,xVelocity,yVelocity\n"
      "1,0,0,9,4,2,0,10,0\n1,30,10,9,4,2,0,10,0\n";
  EXPECT_DOUBLE_EQ(state(read_rows(drone, "format = 'ind'\nframe_rate = 30\ntype = 'car'"), 0, 0.5).speed, 10);
}

TEST_F(RecordingFormats, HeadingsThatTheMovesBelieAreMended) {
  for (const auto& [heading, cause] : {std::pair("1.5707963", "a compass's"), {"1", "taken from those"}}) {
    const Scenario scenario =
        read_rows(fmt::format("t,id,type,x,y,heading\n0,1,car,0,9,{0}\n1,1,car,10,9,{0}\n2,1,car,20,9,{0}\n", heading),
                  "format = 'csv'");
    EXPECT_NEAR(velocity_of(state(scenario, 0, 0.5)).x(), 10, 1e-6) << heading;
    EXPECT_THAT(scenario.warnings, Contains(HasSubstr(cause)));
  }
}

TEST_F(RecordingFormats, AnIdInAnotherEncodingIsRefusedOrRead) {
  const auto read_it = [&] { read_rows("t,id,x,y\n0,caf\xe9,0,9\n1,caf\xe9,1,9\n", "format = 'csv'"); };
  EXPECT_THAT(test::refusal_of(read_it), HasSubstr("UTF-8"));
}

TEST_F(RecordingFormats, ReactiveTrafficBrakesForTheEgoAndThenCatchesUp) {
  std::string rows = "t,id,type,x,y\n";
  for (int time = 0; time <= 80; ++time) rows += fmt::format("{},1,car,{},0\n", time, 10 * time - 60);
  folder.write("rows.txt", rows);
  const auto world_with = [&](const std::string& keys) {
    return World(world_setup(read("file = 'rows.txt'\nformat = 'csv'\n" + keys, R"(format = 1
duration = 99
ego = { position = [0, 0], heading_deg = 90, cruise_speed = 5 }
goal = { position = [0, 9000], radius = 1 }
)")));
  };
  World blind = world_with("");
  blind.advance({}, 8);
  EXPECT_EQ(blind.outcome(), Outcome::collision);
  World world = world_with("reactive = true");
  const auto place_at = [&](double time, double acceleration) {
    world.advance({acceleration, 0}, time);
    return world.snapshot().actors.at(0).footprint.pose.position;
  };
  EXPECT_NEAR(place_at(2, 0).x(), -40, 1e-6);
  EXPECT_THAT(place_at(10, 0).x(), testing::AllOf(testing::Gt(-6), testing::Lt(-3.5)));
  place_at(13, 1);
  EXPECT_LT((place_at(70, 0) - Eigen::Vector2d(640, 0)).norm(), 1e-6);
  EXPECT_FALSE(world.outcome());
}

TEST_F(RecordingFormats, ReactiveTrafficWaitsForRoomToAppear) {
  std::string rows = "t,id,type,x,y\n";
  for (int id = 1; id <= 4; ++id) rows += fmt::format("{0},{1},car,-12,0\n{2},{1},car,88,0\n", 2 * id, id, 2 * id + 10);
  folder.write("rows.txt", rows);
  World world(world_setup(read("file = 'rows.txt'\nformat = 'csv'\nreactive = true", R"(format = 1
duration = 99
ego = { position = [0, 0], heading_deg = 90, cruise_speed = 5 }
goal = { position = [0, 9000], radius = 1 }
)")));
  TrafficWatch watch;
  for (int step = 1; step <= 400; ++step) {
    world.advance({step > 150 && step < 180 ? 1.0 : 0.0, 0}, 0.1 * step);
    watch.see(world.snapshot());
  }
  EXPECT_FALSE(world.outcome());
  EXPECT_EQ(watch.vehicles.size(), 4);
  EXPECT_GT(watch.least_gap, 0.5);
}

TEST_F(RecordingFormats, TheEgoTakesARecordedCarsPlaceAndIsComparedWithIt) {
  std::string car = "id,frame,label,x_est,y_est,psi_est,vel_est\n";
  for (int k = 0; k <= 40; ++k)
    car += "0," + std::to_string(100 + k) + ",veh,3," + std::to_string(0.5 * k) + ",1.570796,5\n";
  folder.write("x_veh.csv", car);
  folder.write("x_ped.csv", "id,frame,label,x_est,y_est\n0,100,ped,8,10\n0,110,ped,8,10\n0,120,ped,8,10\n");
  const std::string keys = "file = 'x_*.csv'\nformat = 'dut'\nframe_rate = 10\n";
  const Scenario scenario =
      read(keys + "ego = 0\n[expect]\ntime_ratio = { above = 0.97, below = 1.05 }", "format = 1\n");
  ASSERT_EQ(scenario.actors.size(), 1);
  EXPECT_EQ(scenario.actors[0].id, "recorded-x_ped-0");
  EXPECT_NEAR(scenario.ego.speed, 5, 1e-3);
  const Summary summary = run_closed_loop(scenario);
  EXPECT_TRUE(summary.passed());
  const RecordedRide recorded = summary.recorded.value_or(RecordedRide());
  EXPECT_NEAR(recorded.time, (20 - 1.5) / 5, 0.021);
  EXPECT_NEAR(recorded.min_clearance, 5 - 0.9 - 0.2, 1e-4);
  EXPECT_LT(recorded.max_deviation, 0.5);
  EXPECT_THAT(test::refusal_of([&] { read(keys + "ego = 'x_ped-0'", "format = 1\n"); }),
              HasSubstr("ends where it starts"));
  EXPECT_THAT(test::refusal_of([&] { read(keys + "ego = 0\nstart = 2", "format = 1\n"); }),
              HasSubstr("only from 10 s to 14 s"));
}

}  // namespace
}  // namespace riskway
