#include <gmock/gmock.h>

#include "tests/support/walkers.hpp"

namespace riskway {
namespace {

/// The ego, a wall and a parked car are in the west.
std::string crowded_square() {
  return test::wall(-1, 2, 1, 3) + test::actor("parked", "car", "position = [0, -3]") + R"(
[[region]]
id = 'west'
corners = [[-5, -5], [5, -5], [5, 5], [-5, 5]]
[[region]]
id = 'east'
position = [20, 0]
radius = 6
[[crowd]]
count = 40
from = 'west'
to = 'east'
)";
}

Scenario square_with(const std::vector<std::string>& overrides = {}, const std::string& more = "") {
  return test::scenario_from(test::open_plane() + crowded_square() + more, overrides);
}

Footprint start_of(const Actor& actor) { return {std::get<ConstantVelocity>(actor.motion).start, actor.shape}; }

TEST(Crowd, StartsClearOfEverythingInItsRegion) {
  const Scenario scenario = square_with({}, "[[crowd]]\ncount = 30\nfrom = 'west'\nto = 'east'\nradius = 0.2");
  ASSERT_EQ(scenario.actors.size(), 71);
  EXPECT_EQ(scenario.actors[1].id, "west-1");
  EXPECT_EQ(scenario.actors.back().id, "west_2-30");
  for (std::size_t k = 1; k < scenario.actors.size(); ++k) {
    const Footprint start = start_of(scenario.actors[k]);
    EXPECT_TRUE(scenario.regions[0].contains(start.pose.position));
    EXPECT_TRUE(scenario.regions[1].contains(scenario.actors[k].behaviour.waypoints.at(0)));
    EXPECT_EQ(scenario.task.fixed.touched_by(start), std::nullopt);
    EXPECT_GT(clearance(start, {scenario.ego.pose, scenario.task.vehicle.footprint()}), 0.1);
    for (std::size_t j = 0; j < k; ++j) EXPECT_GT(clearance(start, start_of(scenario.actors[j])), 0.1);
  }
}

TEST(Crowd, IsPlacedByTheSeedAndKeepsItsPlacesIfItShrinks) {
  const auto fifth = [](const std::vector<std::string>& overrides) {
    return start_of(square_with(overrides).actors.at(5)).pose.position;
  };
  EXPECT_EQ(fifth({}), fifth({"crowd.west.count=5"}));
  EXPECT_NE(fifth({}), fifth({"seed=2"}));
}

TEST(Crowd, WalksToItsRegionWithEachBehaviour) {
  const Region east = square_with().regions[1];
  for (const std::string behaviour : {"orca", "social_force", "follow_waypoints"}) {
    test::Playground ground(crowded_square(),
                            {"crowd.west.behaviour=" + behaviour, "crowd.west.count=20", "actor.parked.present=false"});
    for (int k = 1; k <= 20; ++k)
      EXPECT_LT((ground.position(40, fmt::format("west-{}", k)) - east.position).norm(), east.radius + 0.5)
          << behaviour << k;
  }
}

TEST(Crowd, MayShareASmallDestinationAndBeNamedByEvents) {
  test::Playground ground(
      crowded_square() + "[[event]]\nwhen = 'inside(\"west-2\", west)'\naction = [{ do = 'vanish', actor = 'west-1' }]",
      {"region.east.radius=0.1"});
  EXPECT_EQ(ground.at(1, "west-1").id, "");
  EXPECT_EQ(ground.at(1, "west-40").id, "west-40");
}

TEST(Crowd, SaysWhatCannotBeDone) {
  for (const auto& [overrides, message] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"crowd.west.count=400"}, "of 400 people find room in the region 'west' with the seed 1"},
           {{"crowd.west.count=10001"}, "10000"},
           {{"crowd.west.to=eats"}, "did you mean 'east'?"},
           {{"crowd.west.behaviour=random"}, "takes no destination"},
           {{"crowd.west.layout=circle"}, "remove this key"},
           {{"crowd.west.scatter=1"}, "this needs layout"},
           {{"region.east.position=[0, 2.5]", "region.east.radius=0.4"}, "no room for a person clear of the walls"},
           {{"actor.parked.id=west-3"}, "would clash with the actor 'west-3'"}}) {
    const auto read = [&list = overrides] { square_with(list); };
    EXPECT_THAT(test::refusal_of(read), testing::HasSubstr(message));
  }
  EXPECT_THAT(test::refusal_of([] { square_with({}, "[[crowd]]\ncount = 9990\nfrom = 'east'\nto = 'west'"); }),
              testing::HasSubstr("limit of 10000 people in all"));
}

TEST(Crowd, OnTheCircleFollowsCrowdNavsProtocol) {
  for (int seed = 1; seed <= 50; ++seed) {
    const Scenario scenario =
        read_scenario(test::project_file("scenarios/circle_crossing.toml"), std::array{fmt::format("seed={}", seed)});
    ASSERT_EQ(scenario.actors.size(), 5);
    std::vector<Eigen::Vector2d> taken{{0, -4}, {0, 4}};
    for (const Actor& person : scenario.actors) {
      const Eigen::Vector2d start = start_of(person).pose.position;
      EXPECT_NEAR(start.norm(), 4, std::hypot(0.5, 0.5));
      EXPECT_EQ(person.behaviour.waypoints.at(0), -start);
      for (const Eigen::Vector2d& other : taken) EXPECT_GT((start - other).norm(), 0.8);
      taken.insert(taken.end(), {start, -start});
    }
  }
}

}  // namespace
}  // namespace riskway
