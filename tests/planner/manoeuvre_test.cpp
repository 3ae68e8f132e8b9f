#include <gmock/gmock.h>

#include "planner/ocp/driving_ocp.hpp"
#include "planner/reference/meeting.hpp"
#include "planner/search/manoeuvre_search.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

/// A car at 10 m/s in the middle of three lanes, behind a slow one.
class BehindASlowCar : public testing::Test {
 protected:
  BehindASlowCar() {
    scene.update(ego, test::first_reference(scene.task, ego),
                 std::array{test::steady_prediction("slow", {{{30, 0}, 0}, Shape::box(4.5, 1.8)}, 3)});
  }

  [[nodiscard]] Candidate staying_behind(double cost) const {
    Candidate incumbent;
    incumbent.plan = test::rolled_out(scene, {.pace = 0.3});
    incumbent.costs = {{"progress", cost}};
    return incumbent;
  }

  VehicleState ego{{{5, 0}, 0}, 10};
  DrivingScene scene{
      {.vehicle = {}, .route = Route{{{0, 0}, {200, 0}}, 5.25, 5.25}, .goal = {{150, 0}, 3}, .cruise_speed = 10}, {}};
  ManoeuvreSearch search;
};

std::string side_of(const Guess& guess) { return guess.name.substr(0, guess.name.find(',')); }

TEST_F(BehindASlowCar, WithoutAPlanThereIsOneGuessForEachSideAndTheBestIsFirst) {
  std::vector<std::string> sides;
  double least = 0;
  for (const Guess& guess : search.best_on_each_side(scene)) {
    sides.push_back(side_of(guess));
    EXPECT_EQ(guess.merit, DrivingOcp(scene).merit(guess.plan, DrivingOcp::rough_comfort_share));
    EXPECT_GE(guess.merit, std::exchange(least, guess.merit));
  }
  EXPECT_THAT(sides, testing::UnorderedElementsAre("left", "ahead", "right"));
}

TEST_F(BehindASlowCar, AnUnhinderedPlanNeedsNoOther) {
  EXPECT_TRUE(search.rivals_of(staying_behind(0.001), scene, 0).empty());
}

TEST_F(BehindASlowCar, AlongALaneItLooksForRivalsOnlyNowAndThen) {
  std::size_t rivals = 0;
  for (int cycle = 0; cycle < 20; ++cycle) rivals += search.rivals_of(staying_behind(0.1), scene, 0.1 * cycle).size();
  EXPECT_THAT(rivals, testing::AllOf(testing::Gt(5), testing::Lt(15)));
}

TEST_F(BehindASlowCar, ABoundOnlyGivesUpWhatIsAboveIt) {
  const DrivingOcp problem(scene);
  const Plan plan = test::rolled_out(scene, {.offset = 3});
  const double merit = problem.merit(plan);
  EXPECT_EQ(problem.merit(plan, 1, merit), merit);
  EXPECT_TRUE(std::isinf(problem.merit(plan, 1, 0.999 * merit)));
}

Task hall(double left, double right) {
  return test::robot_task({10, 0}, {test::wall("left", -9, left, 19, 9), test::wall("right", -9, -9, 19, -right)});
}

TEST(Manoeuvre, AVeerEndsAlongTheWall) {
  DrivingScene scene(hall(1, 0.7), {});
  const VehicleState ego{{}, 1.2};
  scene.update(ego, test::first_reference(scene.task, ego), {});
  EXPECT_NEAR(scene.room.between(0, 3).high, 0.7, 1e-9);
  EXPECT_NEAR(scene.room.between(0, 3).low, -0.4, 1e-9);
  EXPECT_NEAR(test::rolled_out(scene, {.veer = 1.5}).states.back().pose.position.y(), 0.7, 0.05);
}

/// How far to the left someone who comes down the hall at `y` is expected to be in the end.
double expected_side(const Task& task, double y, ActorType type = ActorType::pedestrian) {
  std::array predictions{test::steady_prediction("other", {{{6, y}, pi}, Shape::circle(0.25)}, 1)};
  predictions[0].type = type;
  DrivingScene scene(task, {});
  const VehicleState ego{{}, 1.2};
  scene.update(ego, test::first_reference(task, ego), predictions);
  const IntensityMap& map = scene.expected.front().likeliest().map;
  EXPECT_EQ(map.slices[1].pose.position.y(), predictions[0].likeliest().map.slices[1].pose.position.y());
  return map.slices.back().pose.position.y();
}

TEST(Meeting, SomeoneMovesOverOnlyWhereTheEgoCannotClearTheirWayAlone) {
  EXPECT_NEAR(expected_side(hall(0.75, 0.75), 0), 0.09, 1e-6);
  EXPECT_NEAR(expected_side(hall(0.75, 0.75), -0.3), -0.3, 1e-6);
  EXPECT_NEAR(expected_side(hall(2, 2), 0), 0, 1e-6);
  EXPECT_NEAR(expected_side(hall(0.53, 0.53), 0), 0, 1e-6) << "they do not fit side by side";
}

TEST(Meeting, AVehicleKeepsToTheTrafficsSide) {
  Task task = hall(0.75, 0.75);
  EXPECT_GT(expected_side(task, 0, ActorType::car), 0.05);
  Map map = *task.map;
  map.side = TrafficSide::left;
  task.map = std::make_shared<const Map>(map);
  EXPECT_LT(expected_side(task, 0, ActorType::car), -0.05);
}

TEST(FreeRegion, InAHallItsSidesAreTheWalls) {
  const Task task =
      test::robot_task({10, 0}, {test::wall("left", -9, 0.4, 19, 1), test::wall("right", -9, -1, 19, -0.3)});
  const Plan straight = roll_out(task.vehicle, {{}, 1}, {}, [](int, const VehicleState&) { return Control{}; });
  const FreeRegion region = free_regions(straight, task.vehicle, {task, {}}, 0.025, {task.fixed}, {0, 0}).at(5);
  std::vector<double> gaps;
  for (const CornerLimit& limit : region.limits())
    gaps.push_back(limit.gap(limit.normal.x(), {1.0, 0.0}, 1.0, 0.0, 0.1));
  EXPECT_THAT(gaps, testing::Pointwise(testing::DoubleNear(1e-9), {0.05, 0.05, 0.15, 0.15}));
}

}  // namespace
}  // namespace riskway
