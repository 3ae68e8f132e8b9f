#include <gmock/gmock.h>

#include <regex>

#include "sim/log/tracks_csv.hpp"
#include "sim/loop/stages.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

Scenario replaying(const std::string& rows, const std::string& start = "4") {
  return test::scenario_from(test::open_plane() + "[recording]\nfile = 'people.txt'\nstart = " + start, {}, rows);
}

constexpr const char* walker_rows = "100 7 1 2\n110 7 1.4 2\n120 7 1.4 3\n";

TEST(Recording, InterpolatesPositionsAndExistsOnlyBetweenItsSamples) {
  const Actor walker = replaying(walker_rows).actors.at(0);
  EXPECT_EQ(walker.id, "recorded-7");
  EXPECT_FALSE(actor_at(walker, -0.01));
  EXPECT_FALSE(actor_at(walker, 0.81));
  const ObservedActor seen = actor_at(walker, 0.6).value_or(ObservedActor{});
  EXPECT_LT((seen.footprint.pose.position - Eigen::Vector2d(1.4, 2.5)).norm(), 1e-9);
  EXPECT_EQ(seen.footprint.shape.width(), 0.4);
}

TEST(Recording, MotionComesFromPositionsAlreadyPassed) {
  const Actor walker = replaying(walker_rows).actors.at(0);
  EXPECT_FALSE(actor_at(walker, 0).value_or(ObservedActor{}).motion_known);
  const ObservedActor about_to_turn = actor_at(walker, 0.4).value_or(ObservedActor{});
  EXPECT_NEAR(about_to_turn.speed, 1, 1e-9);
  EXPECT_NEAR(about_to_turn.footprint.pose.heading, 0, 1e-9);
}

TEST(Recording, OtherSpellingsGiveTheSameTrack) {
  const Track plain = std::get<Track>(replaying(walker_rows).actors.at(0).motion);
  for (const char* rows : {"\xEF\xBB\xBF"
                           "100.0\t7.0\t1\t2\r\n\r\n110\t7\t1.4\t2\r\n1.2e2\t7\t1.4\t+3",
                           "Frame,ID,X,Y\n120,7,1.4,3\n100, 7, 1, 2\n# a note\n110,7,1.4,2\n",
                           "A plaza\nx;y;id;frame\n1;2;7;100\n1,4;2;7;110\n1,4;3;7;120"}) {
    const Track track = std::get<Track>(replaying(rows).actors.at(0).motion);
    EXPECT_TRUE(std::ranges::equal(track, plain, {}, &TrackPoint::position, &TrackPoint::position)) << rows;
    EXPECT_TRUE(std::ranges::equal(track, plain, {}, &TrackPoint::time, &TrackPoint::time)) << rows;
  }
}

TEST(Recording, ARunsTracksReplayAsTheyWere) {
  const std::string tables =
      test::actor("van, white", "truck", "position = [0, 9]\nheading_deg = 30\nspeed = 4\nlength = 6") +
      test::actor("7", "pedestrian", "position = [3, -9]\nspeed = 1");
  const Scenario written = test::scenario_from(test::open_plane() + tables);
  const auto tracks_of = [](const Scenario& scenario) {
    std::string rows(tracks_header);
    World world(world_setup(scenario));
    for (int k = 0; k < 10; world.advance({}, 0.1 * ++k)) rows += track_rows(world.snapshot(), scenario.task.vehicle);
    return rows;
  };
  const std::string replayed = tracks_of(test::scenario_from(
      test::open_plane() + "[recording]\nfile = 'people.txt'\nformat = 'csv'", {}, tracks_of(written)));
  EXPECT_EQ(std::regex_replace(replayed, std::regex("recorded-"), ""), tracks_of(written));
}

TEST(Recording, ACsvNeedsOnlyTimesIdsAndPositions) {
  const auto read = [](const std::string& rows) {
    return test::scenario_from(test::open_plane() + "[recording]\nfile = 'people.txt'\nformat = 'CSV'", {}, rows);
  };
  const Actor car = read("Traffic\nY;Type;X;ID;Time (s)\n2,5;Car;1;a;1\n0,5;Car;1;a;0\n").actors.at(0);
  EXPECT_EQ(car.shape.length(), 4.5);
  EXPECT_DOUBLE_EQ(actor_at(car, 0.5).value_or(ObservedActor{}).footprint.pose.heading, pi / 2);
  EXPECT_THAT(test::refusal_of([&] { read("t,id,x,y,type\n0,a,1,2,lorry"); }),
              testing::HasSubstr("people.txt:2: unknown type 'lorry'"));
  EXPECT_THAT(test::refusal_of([&] { read("t,id,x,y,heading\n0,a,1,2,90"); }),
              testing::HasSubstr("heading must be from"));
}

TEST(Recording, BadRowsAreRefusedByLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"100 7 1 2\n110 7 1", "people.txt:2: y is missing"},
      {"100 7 1e9 2", "people.txt:1: x must be from"},
      {"100 7 1 nan", "people.txt:1: y must be a finite number"},
      {"100 7 1 2\n100 7 3 4", "people.txt:2: id 7 already has a position in frame 100, on line 1"},
      {"\n", "has no rows"},
      {"10 7 1 2", "recording.start: the run would miss the recording"},
  };
  for (const auto& bad : cases) {
    EXPECT_THAT(test::refusal_of([&] { replaying(bad.first); }), testing::HasSubstr(bad.second));
  }
}

}  // namespace
}  // namespace riskway
