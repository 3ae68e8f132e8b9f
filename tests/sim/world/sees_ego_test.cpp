#include <gmock/gmock.h>

#include "tests/support/walkers.hpp"

namespace riskway {
namespace {

TEST(SeesEgo, IfFalseEveryBehaviourRunsIntoTheEgoThatItWouldAvoid) {
  const auto car = [](const std::string& keys) {
    return test::actor("a", "car", "position = [-30, -50]\nspeed = 8\n" + keys + "\n");
  };
  const std::string lane = "[[lane]]\nid = 'l'\ncenterline = [[-90, -50], [90, -50]]\n";
  for (const std::string& tables :
       {test::walker("a", "orca", {-8, -49.6}, {8, -49}), test::walker("a", "social_force", {-8, -49.6}, {8, -49}),
        car("behaviour = 'idm'"), lane + car("behaviour = 'idm'"),
        car("behaviour = 'planner'\nwaypoints = [[40, -50]]")}) {
    test::Playground seeing(tables);
    seeing.at(7, "a");
    EXPECT_EQ(seeing.world().outcome(), std::nullopt) << tables;

    test::Playground blind(tables, {"actor.a.sees_ego=false"});
    test::Playground alone(tables, {"ego.position=[0, 500]"});
    EXPECT_LT((blind.position(3, "a") - alone.position(3, "a")).norm(), 1e-9) << tables;
    blind.at(7, "a");
    EXPECT_EQ(blind.world().outcome(), Outcome::collision) << tables;
    EXPECT_EQ(blind.world().ride().nearest_actor, "a");
    EXPECT_FALSE(blind.world().ride().at_fault);
  }
}

TEST(SeesEgo, IfFalseItStillSeesTheOthersAndEventsStillSeeTheEgo) {
  test::Playground ground(test::walker("a", "orca", {0, -45}, {9, -45}, "sees_ego = false") +
                          test::walker("b", "orca", {9, -45}, {0, -45}) +
                          "[[event]]\nwhen = 'distance(ego, a) > 6'\naction = [{ do = 'vanish', actor = 'b' }]");
  EXPECT_GT(test::least_gap_until(ground, 12), 0.05);
  EXPECT_EQ(ground.at(12, "b").id, "");
}

TEST(SeesEgo, TheEgoIsAtFaultForHittingOneWhoDoesNotSeeIt) {
  World world(world_setup(
      test::scenario_from(test::open_plane() + test::walker("a", "orca", {15, -1}, {15, 9}, "sees_ego = false"))));
  world.advance({}, 2);
  EXPECT_EQ(world.outcome(), Outcome::collision);
  EXPECT_TRUE(world.ride().at_fault);
}

TEST(SeesEgo, IsWarnedOfWhereNothingReadsIt) {
  const std::string text =
      test::open_plane() + test::actor("a", "pedestrian", "position = [9, 9]\nsees_ego = false\norca.step = 1");
  EXPECT_THAT(test::scenario_from(text).warnings,
              testing::ElementsAre(testing::HasSubstr("'a' has the behaviour keep_velocity, which reacts to nobody"),
                                   testing::HasSubstr("actor.orca")));
  const std::string event =
      "[[event]]\nwhen = 'time > 1'\naction = [{ do = 'switch_behaviour', actor = 'a', behaviour = 'orca' }]";
  EXPECT_THAT(test::scenario_from(text + event).warnings, testing::IsEmpty());
}

}  // namespace
}  // namespace riskway
