#include "planner/search/braking.hpp"

#include <gmock/gmock.h>

#include "planner/ocp/free_region.hpp"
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
    incumbent.plan = head_for({0, "", 0.3, 0.5}, scene.task.vehicle, scene.reference, ego, scene.settings.horizon).plan;
    incumbent.costs = {{"progress", cost}};
    return incumbent;
  }

  VehicleState ego{{{5, 0}, 0}, 10};
  DrivingScene scene{
      {.vehicle = {}, .route = Route{{{0, 0}, {200, 0}}, 5.25, 5.25}, .goal = {{150, 0}, 3}, .cruise_speed = 10}, {}};
  GuessSelection selection;
};

TEST_F(BehindASlowCar, WithoutAPlanThereIsOneGuessForEachSide) {
  std::vector<int> sides;
  for (const Guess& guess : selection.pick(scene, 0, nullptr, 4)) sides.push_back(guess.side);
  EXPECT_THAT(sides, testing::UnorderedElementsAre(-1, 0, 1));
  EXPECT_EQ(selection.pick(scene, 0, nullptr, 1).size(), 1);
}

TEST_F(BehindASlowCar, AnUnhinderedPlanNeedsNoOther) {
  const Candidate incumbent = staying_behind(0.001);
  EXPECT_TRUE(selection.pick(scene, 0, &incumbent, 3).empty());
}

TEST_F(BehindASlowCar, TheWaysRoundTakeTurns) {
  const Candidate incumbent = staying_behind(0.1);
  std::vector<int> sides;
  for (int cycle = 0; cycle < 20; ++cycle) {
    for (const Guess& guess : selection.pick(scene, 0.1 * cycle, &incumbent, 3)) sides.push_back(guess.side);
  }
  EXPECT_THAT(sides, testing::IsSupersetOf({-1, 1}));
  EXPECT_LT(sides.size(), 15);
}

TEST(FreeRegion, InAHallItsSidesAreTheWalls) {
  const Task task =
      test::robot_task({10, 0}, {test::wall("left", -9, 0.4, 19, 1), test::wall("right", -9, -1, 19, -0.3)});
  const Plan straight = roll_out(task.vehicle, {{}, 1}, {}, [](int, const VehicleState&) { return Control{}; });
  const FreeRegion region = free_regions(straight, task.vehicle, {task, {}}, {task.fixed}, {0, 0}).at(5);
  std::vector<double> gaps;
  for (const CornerLimit& limit : region.limits())
    gaps.push_back(limit.gap(limit.normal.x(), {1.0, 0.0}, 1.0, 0.0, 0.1));
  EXPECT_THAT(gaps, testing::Pointwise(testing::DoubleNear(1e-9), {0.05, 0.05, 0.15, 0.15}));
}

TEST_F(BehindASlowCar, BranchAndBoundFindsWhatRankingTheWholeFanFinds) {
  const std::vector<RankedGuess> fan = ranked_fan(scene);
  EXPECT_EQ(best_guess(scene).plan.states.back().pose.position, fan.front().guess.plan.states.back().pose.position);
  for (const Guess& guess : selection.pick(scene, 0, nullptr, 4)) {
    const auto first = std::ranges::find(fan, guess.side, [](const RankedGuess& one) { return one.guess.side; });
    EXPECT_EQ(guess.plan.states.back().pose.position, first->guess.plan.states.back().pose.position) << guess.name;
  }
}

}  // namespace
}  // namespace riskway
