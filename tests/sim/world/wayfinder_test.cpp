#include "sim/world/behaviours/wayfinder.hpp"

#include <gmock/gmock.h>

#include "tests/support/walkers.hpp"

namespace riskway {
namespace {

class Walker : public testing::TestWithParam<std::string> {
 protected:
  /// How far it is from `to` after `time`. It must touch no wall on the way.
  static double distance_left(const std::string& walls, const Eigen::Vector2d& from, const Eigen::Vector2d& to,
                              double time, const std::vector<std::string>& overrides = {}) {
    const std::string tables = walls + test::walker("a", GetParam(), from, to);
    const FixedObstacles fixed = test::scenario_from(test::open_plane() + tables).task.fixed;
    test::Playground ground(tables, overrides);
    int touches = 0;
    for (int tick = 1; tick <= 50 * time; ++tick)
      touches += static_cast<int>(fixed.touched_by(ground.at(0.02 * tick, "a").footprint).has_value());
    EXPECT_EQ(touches, 0);
    return (ground.position(time, "a") - to).norm();
  }

  static std::string room_with_door(double width) {
    return test::wall(20, width / 2, 20.2, 6) + test::wall(20, -6, 20.2, -width / 2) + test::wall(10, 6, 20.2, 6.2) +
           test::wall(10, -6.2, 20.2, -6) + test::wall(9.8, -6.2, 10, 6.2);
  }
};

TEST_P(Walker, GetsRoundACorner) { EXPECT_LT(distance_left(test::wall(10, 1, 20, 20), {21, 8}, {12, 0}, 20), 0.05); }

TEST_P(Walker, LeavesARoomByANarrowDoorAtAnySpeed) {
  EXPECT_LT(distance_left(room_with_door(0.62), {17, 4}, {23, 4}, 16), 0.05);
  EXPECT_LT(distance_left(room_with_door(0.62), {17, 4}, {23, 4}, 45, {"actor.a.cruise_speed=0.3"}), 0.05);
  EXPECT_LT(distance_left(room_with_door(0.62), {17, 0}, {23, 0}, 30, {"actor.a.cruise_speed=0.3"}), 0.05);
}

TEST_P(Walker, BacksOutOfALargeDeadEnd) {
  const std::string walls = test::wall(50, -20, 51, 20) + test::wall(20, 20, 51, 21) + test::wall(20, -21, 51, -20);
  EXPECT_LT(distance_left(walls, {47, 0}, {54, 0}, 85), 0.05);
}

TEST_P(Walker, ComesAsNearAsItCanToAWaypointAgainstAWall) {
  EXPECT_LT(distance_left(room_with_door(1), {17, 4}, {20.25, 4}, 25), 0.8);
}

TEST_P(Walker, StaysAtTheWallIfThereIsNoWay) {
  EXPECT_NEAR(distance_left(room_with_door(0.48), {23, 4}, {17, 4}, 30), 3.5, 0.1);
}

INSTANTIATE_TEST_SUITE_P(Walls, Walker, testing::Values("social_force", "orca"));

TEST(Wayfinder, AimsStraightAtAWaypointInSight) {
  const FixedObstacles corridor =
      test::scenario_from(test::open_plane() + test::wall(10, 0.5, 40, 1) + test::wall(10, -1, 40, -0.5)).task.fixed;
  Behaviour behaviour;
  behaviour.cruise_speed = 1;
  for (const double y : {0.0, 0.24, 0.45, 0.7}) {
    behaviour.waypoints = {{30, y}};
    Wayfinder wayfinder({corridor, 0.25}, 0);
    EXPECT_EQ(wayfinder.wanted_velocity(0, {12, 0.24}, behaviour, 1), Eigen::Vector2d(18, y - 0.24).normalized()) << y;
  }
}

}  // namespace
}  // namespace riskway
