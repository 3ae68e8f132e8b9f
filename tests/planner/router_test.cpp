#include "planner/reference/router.hpp"

#include <gmock/gmock.h>

#include "tests/support/driving.hpp"

namespace riskway {
namespace {

/// Where the ego's centre is when it has stopped.
Eigen::Vector2d resting_place(const Task& task, const Reference& reference) {
  const double station = reference.stop.value_or(Stop{-1e3}).station;
  return reference.corridor->point_at(station + reference.direction * task.vehicle.centre_offset(), 0);
}

double farthest_aside(const Reference& reference) {
  double farthest = 0;
  for (const RouteLeg& leg : *reference.route.legs) {
    for (const Eigen::Vector2d& point : leg.points) farthest = std::max(farthest, std::abs(point.y()));
  }
  return farthest;
}

ObservedActor crate(const Eigen::Vector2d& position, double width) {
  return test::standing("crate", position, Shape::box(0.5, width), ActorType::object);
}

TEST(Router, TurnsTheRoadRoundForAGoalBehind) {
  Task task = test::street_task();
  task.goal.position = {20, 3.5};
  const Reference reference = test::first_reference(task, {{{60, 3.5}, pi}});
  const Target target = reference.target.value_or(Target());
  EXPECT_NEAR(target.station - reference.ego_station, 40 + task.vehicle.centre_offset(), 1e-6);
  EXPECT_NEAR(target.offset, -3.5, 1e-6);
}

TEST(Router, PlansAComfortableStopForAQueueFarBeyondTheHorizon) {
  const Task task{
      .vehicle = {}, .route = Route{{{0, 0}, {900, 0}}, 1.75, 1.75}, .goal = {{800, 0}, 3}, .cruise_speed = 36};
  const Reference reference = test::first_reference(task, {{{5, 0}, 0}, 36}, {test::standing("queue", {400, 0})});
  EXPECT_EQ(reference.route.status, RouteStatus::blocked);
  EXPECT_EQ(reference.route.blocked_by, "queue");
  EXPECT_NEAR(resting_place(task, reference).x(), 400 - 4.5 - 2.3, 0.7);
  EXPECT_LT(reference.stop.value_or(Stop{0, 9}).braking, 2.1);
}

TEST(Router, SearchesAgainWhenSomethingComesIntoViewAndOnlyThen) {
  const Task task = test::robot_task({10, 0}, {test::wall("pillar", 2, -0.2, 2.4, 0.2)});
  Router router(task, {});
  const Reference first = router.update({0, {}, {}});
  EXPECT_LT(farthest_aside(first), 1.5);
  EXPECT_EQ(router.update({1, {}, {}}).route.legs, first.route.legs);
  const Reference again = router.update({1.1, {}, {crate({6, 0}, 6)}});
  EXPECT_EQ(again.route.status, RouteStatus::found);
  EXPECT_GT(farthest_aside(again), 3.25);
}

/// A hall from x = -2 to 12, and 2 m wide.
std::vector<FixedObstacle> hall() {
  return {test::wall("west", -2.2, -1, -2, 1), test::wall("east", 12, -1, 12.2, 1),
          test::wall("south", -2.2, -1.2, 12.2, -1), test::wall("north", -2.2, 1, 12.2, 1.2)};
}

TEST(Router, GoesUpToWhatBlocksTheOnlyWayAndOnOnceThatIsGone) {
  const Task task = test::robot_task({10, 0}, hall());
  Router router(task, {});
  const Reference blocked = router.update({0, {}, {crate({6, 0}, 1.8)}});
  EXPECT_EQ(blocked.route.status, RouteStatus::blocked);
  EXPECT_EQ(blocked.route.blocked_by, "crate");
  EXPECT_THAT(resting_place(task, blocked).x(), testing::AllOf(testing::Gt(4.5), testing::Lt(5.75 - 0.4 - 0.2)));
  const Reference freed = router.update({0.1, {}, {}});
  EXPECT_EQ(freed.route.status, RouteStatus::found);
  EXPECT_FALSE(freed.stop);
}

TEST(Router, StopsAndNamesTheWallWhenThereIsNoWay) {
  const Task task = test::robot_task({15, 0}, hall());
  const Reference reference = test::first_reference(task, {{}, 1});
  EXPECT_EQ(reference.route.status, RouteStatus::unreachable);
  EXPECT_EQ(reference.route.blocked_by, "east");
  EXPECT_NEAR(resting_place(task, reference).x(), 1 / (2 * 1.5), 0.05);
}

TEST(Router, BrakesAsHardAsItMustToStopShortOfTheWall) {
  const Task task = test::robot_task({15, 0}, hall());
  const Reference reference = test::first_reference(task, {{{10.7, 0}, 0}, 1.5});
  // The bumper is 0.9 m from the wall. A comfortable stop takes 0.75 m, and the hardest 0.56 m.
  EXPECT_THAT(resting_place(task, reference).x() - 10.7, testing::AllOf(testing::Gt(0.55), testing::Lt(0.7)));
}

TEST(Router, RemembersWhatClosesEachWayUntilItWaitsThereAndSeesNothing) {
  std::vector<FixedObstacle> walls = hall();
  walls.push_back(test::wall("middle", 2, -0.05, 8, 0.05));
  Router router(test::robot_task({10, 0.5}, walls), {});
  ObservedActor left = test::standing("left", {6, 0.5}, Shape::box(0.5, 0.8), ActorType::bicycle);
  const ObservedActor right = test::standing("right", {6, -0.5}, Shape::box(0.5, 0.8), ActorType::object);
  const VehicleState ego{{{0, 0.4}, 0}};
  left.unseen_time = 0.5;
  EXPECT_EQ(router.update({0, ego, {left}}).route.status, RouteStatus::found);
  const Reference closed = router.update({1, ego, {right}});
  EXPECT_EQ(closed.route.status, RouteStatus::blocked);
  EXPECT_EQ(closed.route.blocked_by, "left");
  EXPECT_EQ(router.update({10, ego, {right}}).route.status, RouteStatus::blocked);
  EXPECT_EQ(router.update({10.1, ego, {right}}).route.status, RouteStatus::found);
}

TEST(Router, LeavesTheLaneForAViaPointAndJoinsItAgain) {
  Task task = test::street_task();
  task.goal.radius = 0.5;
  task.goal.via = {{50, 3.5}};
  EXPECT_EQ(farthest_aside(test::first_reference(task, {{{0, 0}, 0}, 10})), 0);
  const Reference near = test::first_reference(task, {{{20, 0}, 0}, 10});
  const CorridorPlace<double> via = near.corridor->locate({50, 3.5}, near.ego_station + 30);
  EXPECT_NEAR(via.offset, 0, 0.3);
  EXPECT_NEAR(near.corridor->point_at(via.station + 45, 0).y(), 0, 0.01);
}

TEST(Router, SwingsABusWideWhereItsBodyDoesNotFitAlongTheLane) {
  const Vehicle bus{.length = 12, .width = 2.55, .wheelbase = 6, .max_steering = 45 * degree};
  const Task task{bus, Route{{{0, 0}, {60, 0}, {60, -80}}, 6, 2}, {{60, -60}, 3}, 8};
  const Reference reference = test::first_reference(task, {{{30, 0}, 0}, 3});
  ASSERT_EQ(reference.route.status, RouteStatus::found);
  for (double station = reference.ego_station; station < reference.ego_station + 60; station += 0.25) {
    const Pose axle = reference.corridor->pose_at(station);
    ASSERT_TRUE(
        is_on_road(task.route.value_or(Route()), {centre_pose(bus, axle.position, axle.heading), bus.footprint()}))
        << station;
  }
}

TEST(Router, TakesACountOfViaPointsThatIsTooHighForAll) {
  Task task = test::robot_task({10, 0}, {test::wall("pillar", 2, -0.2, 2.4, 0.2)});
  task.goal.via = {{0, 9}};
  EXPECT_LT(farthest_aside(Router(task, {}).update({0, {}, {}, 5})), 1.5);
}

}  // namespace
}  // namespace riskway
