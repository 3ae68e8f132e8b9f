#include <gmock/gmock.h>

#include <numbers>
#include <random>

#include "planner/map/make_map.hpp"
#include "planner/route/cost_to_go.hpp"
#include "planner/route/dubins.hpp"
#include "planner/route/free_space.hpp"
#include "planner/route/lane_search.hpp"
#include "planner/route/road_outline.hpp"
#include "planner/route/shortcuts.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

using test::wall;

double length_of(const Path& path) {
  double length = 0;
  for (const PathStep& step : path) length += std::abs(step.move.length);
  return length;
}

bool reverses(const Path& path) {
  return std::ranges::any_of(path, [](const PathStep& step) { return step.move.length < 0; });
}

/// Replays the moves in small steps, and tests the footprint against the polygons themselves.
void expect_drivable(const Task& task, const Path& path) {
  for (std::size_t k = 1; k < path.size(); ++k) {
    EXPECT_LE(std::abs(path[k].move.curvature()) * task.vehicle.turning_radius(), 1);
    EXPECT_LT((after(path[k - 1].pose, path[k].move).position - path[k].pose.position).norm(), 0.01);
    for (int part = 1; part <= 10; ++part) {
      const Pose axle = after(path[k - 1].pose, path[k].move.times(part / 10.0));
      ASSERT_FALSE(
          task.fixed.touched_by({centre_pose(task.vehicle, axle.position, axle.heading), task.vehicle.footprint()}));
    }
  }
  const Pose& end = path.back().pose;
  EXPECT_TRUE(task.goal.is_reached({centre_pose(task.vehicle, end.position, end.heading)}, 99));
}

FreeSpaceRoute route_for(const Task& task, const VehicleState& ego = {}) {
  FreeSpaceRoute route = search_free_space(task, {task, {}}, {task.fixed}, ego, destinations_of(task.goal, 0));
  if (route.status == RouteStatus::found) expect_drivable(task, route.path);
  return route;
}

/// Closed at x = -1, and `width` wide.
std::vector<FixedObstacle> alley(double width) {
  return {wall("back", -1.2, -2, -1, 2), wall("left", -1, width / 2, 4, 2), wall("right", -1, -2, 4, -width / 2)};
}

TEST(Dubins, EveryConnectionEndsAtThePose) {
  std::mt19937_64 stream(1);
  std::uniform_real_distribution<double> any(-6, 6);
  for (int k = 0; k < 300; ++k) {
    const Pose from{{any(stream), any(stream)}, any(stream)};
    const Pose to{{any(stream), any(stream)}, any(stream)};
    std::vector<Connection> found;
    append_connections(from, to, k % 3, k % 2 == 0 ? 1 : -1, found);
    ASSERT_FALSE(found.empty());
    for (const Connection& moves : found) {
      const Pose end = after(after(after(from, moves[0]), moves[1]), moves[2]);
      EXPECT_LT((end.position - to.position).norm() + std::abs(wrap_angle(end.heading - to.heading)), 1e-6);
    }
  }
}

TEST(Dubins, TheShortestUTurnIsTwoQuarterCirclesAndAStraight) {
  std::vector<Connection> found;
  append_connections({}, Pose{{0, 7}, pi}, 2, 1, found);
  double shortest = 1e9;
  for (const Connection& moves : found)
    shortest = std::min(shortest, moves[0].length + moves[1].length + moves[2].length);
  EXPECT_NEAR(shortest, 2 * pi + 3, 1e-9);
}

TEST(CostToGo, IsTheWayRoundAWallAndInfiniteInAClosedRoom) {
  std::vector<FixedObstacle> walls = alley(2);
  walls.push_back(wall("front", 4, -2, 4.2, 2));
  walls.push_back(wall("long", 20, -10, 20.2, 10));
  const Task task = test::robot_task({30, 0}, walls);
  const DrivingStyle style(task, {});
  const Surroundings surroundings{task.fixed};
  const CostToGo to_go({task, style, surroundings, 0.05}, {Eigen::Vector2d(-5, -15), Eigen::Vector2d(35, 15)}, {30, 0},
                       0);
  EXPECT_NEAR(to_go.at({25, 0}), 5, 0.1);
  EXPECT_NEAR(to_go.at({10, 0}), 20.5 * std::numbers::sqrt2, 1);
  EXPECT_TRUE(std::isinf(to_go.at({1, 0})));
}

TEST(FreeSpace, TakesTheNearDoorOnlyIfTheBodyFitsThrough) {
  const auto length_with_door = [](double width) {
    return length_of(
        route_for(test::robot_task({8, 0}, {wall("left", 4, width / 2, 4.2, 6), wall("right", 4, -6, 4.2, -width / 2)}))
            .path);
  };
  EXPECT_NEAR(length_with_door(0.65), 8, 0.3);
  EXPECT_THAT(length_with_door(0.48), testing::AllOf(testing::Gt(2 * std::hypot(4, 6)), testing::Lt(18)));
}

TEST(FreeSpace, FindsAFarDoorPastAGapThatIsJustTooNarrow) {
  const Task task = test::robot_task(
      {8, 0}, {wall("south", -8, -8.2, 14, -8), wall("north", -8, 16, 14, 16.2), wall("west", -8.2, -8, -8, 16),
               wall("east", 14, -8, 14.2, 16), wall("right", 4, -8, 4.2, -0.26), wall("left", 4, 0.26, 4.2, 13)});
  EXPECT_THAT(length_of(route_for(task).path), testing::AllOf(testing::Gt(2 * std::hypot(4, 13)), testing::Lt(31)));
}

TEST(FreeSpace, LeavesAWallThatItStandsCloseBeside) {
  Task task = test::robot_task({4, 3}, {wall("side", -5, -0.5, 10, -0.27)});
  task.vehicle.drive = Drive::differential;
  task.vehicle.rear_share = 0;
  EXPECT_EQ(route_for(task).status, RouteStatus::found);
}

TEST(FreeSpace, TurnsWideAfterAViaPointRatherThanAtFullLock) {
  Task task{.vehicle = {}, .route = {}, .goal = {{30, 30}, 0.5}, .cruise_speed = 5};
  task.goal.via = {{30, 0}};
  const FreeSpaceRoute route = route_for(task);
  ASSERT_EQ(route.passes.size(), 2);
  for (const PathStep& step : route.path) {
    EXPECT_LT(std::abs(step.move.curvature()) * task.vehicle.turning_radius(), 0.5);
  }
}

TEST(FreeSpace, BacksOutOfAnAlleyOnlyIfItMay) {
  Task task = test::robot_task({8, 0}, alley(0.8));
  const VehicleState facing_in{{{0, 0}, pi}};
  EXPECT_EQ(route_for(task, facing_in).status, RouteStatus::unreachable);
  task.vehicle.max_reverse_speed = 0.5;
  EXPECT_TRUE(reverses(route_for(task, facing_in).path));
}

TEST(FreeSpace, ADifferentialDriveTurnsOnTheSpotInAnAlley) {
  Task task = test::robot_task({8, 0}, alley(1.1));
  task.vehicle.drive = Drive::differential;
  const Path path = route_for(task, {{{0, 0}, pi}}).path;
  EXPECT_FALSE(reverses(path));
  EXPECT_NEAR(length_of(path), 8, 0.3);
}

TEST(FreeSpace, ParksBetweenTwoCars) {
  Task task{.vehicle = {.max_reverse_speed = 2, .max_steering = 35 * degree},
            .route = {},
            .goal = {{0, 0}, 0.15},
            .cruise_speed = 2};
  task.goal.heading = {-3 * degree, 3 * degree};
  task.fixed = {
      {wall("behind", -8, -0.9, -3.1, 0.9), wall("ahead", 3.1, -0.9, 8, 0.9), wall("kerb", -20, -2, 20, -1.1)},
      std::nullopt};
  EXPECT_TRUE(reverses(route_for(task, {{{-8, 3}, 0}}).path));
}

TEST(FreeSpace, PassesTheViaPointsInTheirOrder) {
  Task task = test::robot_task({1, 1});
  task.goal.via = {{6, 0}, {6, 5}};
  const FreeSpaceRoute route = route_for(task);
  ASSERT_EQ(route.passes.size(), 3);
  EXPECT_LT(route.passes[0], route.passes[1]);
  for (const std::size_t k : {0, 1}) {
    const Pose& axle = route.path[route.passes[k]].pose;
    EXPECT_LT((centre_pose(task.vehicle, axle.position, axle.heading).position - task.goal.via[k]).norm(), 0.3);
  }
}

TEST(FreeSpace, AMovingStartCanBeDriven) {
  Task task = test::robot_task({-5, 0});
  task.vehicle.max_reverse_speed = 1.5;
  const Path path = route_for(task, {{}, 1.2}).path;
  EXPECT_GT(path.at(1).move.length, 0);
}

TEST(Shortcuts, StraightenASlalom) {
  const Task task = test::robot_task({0, 0});
  const DrivingStyle style(task, {});
  const Surroundings nothing;
  PathCost cost(task, style, nothing, 0.05);
  Path path{{}};
  for (const double turn : {1, -2, 2, -2, 1}) cost.extend(path, {std::abs(turn), turn});
  const Pose end = path.back().pose;
  take_shortcuts(cost, path);
  EXPECT_LT((path.back().pose.position - end.position).norm(), 1e-9);
  EXPECT_LT(length_of(path), 1.03 * end.position.norm());
}

TEST(RoadOutline, RunsAlongBothEdges) {
  const Outline outline = road_outline(test::arc_road(30, 4, 2), {30, 0}, 20);
  for (const double radius : {26.5, 28.0, 30.0, 31.5}) {
    const double gap = outline.nearest({{radius * unit_vector(0.1)}, Shape::circle(0.1)}, 9).gap;
    EXPECT_NEAR(gap, std::min(radius - 26, 32 - radius) - 0.1, 0.03) << radius;
  }
}

TEST(LaneSearch, TakesTheLongerBranchWhenTheShorterIsClosed) {
  const auto lane = [](const std::string& id, const Polygon& points, const std::vector<int>& next) {
    Lane made{id, Polyline(points)};
    for (const int index : next) made.links.push_back({made.centerline.length(), index, 0});
    return made;
  };
  const Lanes lanes{lane("in", {{0, 0}, {20, 0}}, {1, 2}), lane("short", {{20, 0}, {80, 0}}, {3}),
                    lane("long", {{20, 0}, {50, 20}, {80, 0}}, {3}), lane("out", {{80, 0}, {120, 0}}, {})};
  const std::shared_ptr<const Map> map = make_map({lanes});
  const GoalWindow window{
      {}, std::make_shared<const Area>(std::vector<Polygon>{wall("", 100, -2, 105, 2).corners}, 0), {}, {}};
  const auto route_without = [&](const std::string& closed) {
    return find_lane_route(map, 3.5, {{{5, 0}, 0}}, std::span(&window, 1), 100,
                           [&](const Lane& which, double /*from*/) {
                             return which.id == closed ? 10 : std::numeric_limits<double>::infinity();
                           });
  };
  const auto northmost = [](const LaneRoute& route) {
    return std::ranges::max(route.route.centerline, {}, [](const Eigen::Vector2d& point) { return point.y(); }).y();
  };
  EXPECT_LT(northmost(route_without("long")), 0.1);
  EXPECT_GT(northmost(route_without("short")), 19);
  EXPECT_FALSE(route_without("out").reaches_goal);
}

TEST(StandingMemory, RemembersAnObjectThatWentOutOfSightButNotOneThatWentInPlainView) {
  ObservedActor hidden = test::standing("hidden", {5, 0}, Shape::box(1, 1), ActorType::object);
  hidden.unseen_time = 0.5;
  StandingMemory memory;
  memory.update({0, {}, {test::standing("gone", {9, 0}, Shape::box(1, 1), ActorType::object), hidden}});
  memory.update({1, {}, {}});
  EXPECT_THAT(memory.known()->actors, testing::ElementsAre(testing::Field(&ObservedActor::id, "hidden")));
  EXPECT_TRUE(memory.seen()->actors.empty());
}

}  // namespace
}  // namespace riskway
