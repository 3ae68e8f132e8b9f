#include <gmock/gmock.h>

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
