#include <gmock/gmock.h>

#include <random>

#include "planner/baselines/chance_zone.hpp"
#include "planner/safety/fallback.hpp"
#include "planner/safety/plan_check.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

TEST(SafetyCheck, EndsAtAGoalWindowOnlyIfThePlanMeetsIt) {
  Task task = test::street_task();
  const VehicleState ego{{{5, 0}, 0}, 10};
  const Plan plan = roll_out(task.vehicle, ego, {}, [](int, const VehicleState&) { return Control{}; });
  const std::vector predictions{test::steady_prediction("parked", {{{22, 0}, 0}, Shape::box(4.5, 1.8)}, 0)};
  const auto objection = [&](const Range& speeds) {
    task.goal.windows = {{{0.2, 0.3}, nullptr, speeds, {}}};
    DrivingScene scene(task, {});
    scene.update(ego, test::first_reference(task, ego), predictions);
    return check_plan(plan, scene, predictions).value_or(Objection()).message;
  };
  EXPECT_EQ(objection({9, 11}), "");
  EXPECT_THAT(objection({0, 1}), testing::HasSubstr("touches 'parked'"));
}

TEST(SafetyCheck, FindsWhatOnlyATurnBetweenTwoNodesTouches) {
  const Task task{.vehicle = {}, .route = {}, .goal = {{90, 0}, 1}, .cruise_speed = 1};
  const Plan quarter_turn{0.2, {{{{0, 0}, 0}, 0}, {{{0, 0}, pi / 2}, 0}}, {Control{}}};
  const auto objection = [&](double distance) {
    const Footprint post{{distance * unit_vector(pi / 4), 0}, Shape::circle(0.05)};
    return check_plan(quarter_turn, 1, task, {}, std::array{test::steady_prediction("post", post, 0)})
        .value_or(Objection())
        .message;
  };
  EXPECT_THAT(objection(2), testing::HasSubstr("touches 'post'"));
  EXPECT_EQ(objection(2.5), "");  // a corner is 2.39 m from the centre
}

TEST(SafetyCheck, FindsAnIslandThatACornerClipsBetweenTwoNodes) {
  Task task = test::street_task();
  const Plan drift{0.2, {{{{0, 0}, 0}, 10}, {{{1.5, 1.5}, 0}, 10}}, {Control{}}};
  task.route = test::street_with_island(2.8, -0.3, 3.2, 0.1);
  EXPECT_TRUE(is_of_kind(check_plan(drift, 1, task, {}, {}), Objection::Kind::leaves_road));
  task.route = test::street_with_island(3.8, -0.8, 4.2, -0.4);
  EXPECT_FALSE(check_plan(drift, 1, task, {}, {}));
}

TEST(SafetyCheck, HoldsTheWholePlanToAThinWallBetweenTwoNodes) {
  const Task task = test::robot_task({90, 0}, {test::wall("glass", 35, -1, 35.01, 1)});
  const Plan leaps{1, {{{{0, 0}, 0}, 20}, {{{20, 0}, 0}, 20}, {{{40, 0}, 0}, 20}}, {Control{}, Control{}}};
  const Objection result = check_plan(leaps, 0.5, task, {task.fixed}, {}).value_or(Objection());
  EXPECT_EQ(result.kind, Objection::Kind::touches_obstacle);
  EXPECT_EQ(result.message, "touches 'glass' within 2.0 s");
}

/// What a car at 10 m/s on a street does about these candidates, which all failed the check.
Decision fallback_among(const Prediction& prediction, std::vector<Candidate> candidates = {}) {
  const VehicleState ego{{{5, 0}, 0}, 10};
  DrivingScene scene(test::street_task(), {});
  scene.update(ego, test::first_reference(scene.task, ego), std::span(&prediction, 1));
  Decision decision;
  decision.candidates = std::move(candidates);
  fall_back(scene, std::span(&prediction, 1), nullptr, decision);
  return decision;
}

Prediction car_at(double x, double speed = 0) {
  return test::steady_prediction("car", {{{x, 0}, pi}, Shape::box(4.5, 1.8)}, speed);
}

// Stopping takes 12.5 m at 4 m/s^2, and 6.25 m at 8 m/s^2.
TEST(Fallback, BrakesFullyOnlyIfHalfWillNotDo) {
  EXPECT_EQ(fallback_among(car_at(23)).plan.controls.front().acceleration, -4);
  EXPECT_EQ(fallback_among(car_at(18)).plan.controls.front().acceleration, -8);
}

TEST(Fallback, TakesTheCheapestWhenBrakingFailsTooButNothingUnsolvedOrThroughAWall) {
  const auto candidate = [](Objection::Kind kind, double cost) {
    Candidate made;
    made.objection = {kind};
    made.costs = {{"risk", cost}};
    return made;
  };
  const Decision decision = fallback_among(
      car_at(20, 10), {candidate(Objection::Kind::unsolved, 0), candidate(Objection::Kind::touches_obstacle, 0),
                       candidate(Objection::Kind::touches_actor, 2), candidate(Objection::Kind::touches_actor, 1)});
  EXPECT_EQ(decision.chosen, 3);
  EXPECT_THAT(decision.fallback_reason, testing::HasSubstr("braking touches 'car'"));
}

// The car comes at 10 m/s, and cannot be avoided.
TEST(Fallback, TakesNoCheaperPlanThatHitsHarderThanBraking) {
  Candidate onward;
  onward.objection = {Objection::Kind::touches_actor, "", 20};
  onward.plan =
      roll_out({}, {{{5, 0}, 0}, 10}, {}, [](int /*node*/, const VehicleState& /*state*/) { return Control{}; });
  const Decision decision = fallback_among(car_at(20, 10), {onward});
  EXPECT_EQ(decision.chosen, -1);
  EXPECT_EQ(decision.plan.controls.front().acceleration, -8);
}

TEST(Choice, ALaterCandidateHasToBeClearlyCheaper) {
  Decision decision;
  for (const double cost : {10.0, 9.9, 9.0, 9.5}) {
    Candidate candidate;
    candidate.costs = {{"progress", cost}};
    add_candidate(candidate, decision);
    EXPECT_EQ(decision.chosen, decision.candidates.size() < 3 ? 0 : 2);
  }
}

TEST(ChanceConstraint, OnItsOutlineContactIsAboutAsLikelyAsTheLimit) {
  constexpr int draws = 40'000;
  std::mt19937_64 stream(1);
  std::normal_distribution<double> normal;
  for (const Shape& shape : {Shape::circle(0.6), Shape::box(4.5, 1.8).grown(0.9)}) {
    for (const double sigma : {0.1, 0.5, 1.5}) {
      const Prediction prediction = test::steady_prediction("a", {{{0, 0}, 0.7}, shape}, 0, sigma);
      const double spread = std::sqrt(prediction.likeliest().map.slices[1].moments().covariance(0, 0));
      const KeepOutZone zone = chance_zone(prediction, 1, shape, 0.01);
      for (const double angle : {0.0, pi / 4, pi / 2}) {
        const Eigen::Array2d way = unit_vector(angle);
        const Eigen::Array2d local = (way > 1e-9).cast<double>() * zone.half_box + way * zone.semi_axes;
        const Eigen::Vector2d point = zone.centre + local.x() * zone.axis + local.y() * turned_left(zone.axis);
        int contacts = 0;
        for (int draw = 0; draw < draws; ++draw) {
          const Pose pose{spread * Eigen::Vector2d{normal(stream), normal(stream)}, 0.7};
          contacts += static_cast<int>(clearance({{point}, {}}, {pose, shape}) == 0);
        }
        EXPECT_THAT(contacts / static_cast<double>(draws), testing::AllOf(testing::Gt(0.003), testing::Lt(0.012)))
            << shape.length() << ' ' << sigma << ' ' << angle;
      }
    }
  }
}

TEST(ChanceConstraint, ItsZoneLiesAlongASpreadThatIsObliqueToTheBody) {
  // Narrow manoeuvres on a diagonal, with the weights of a normal distribution of 6 m along it.
  const Shape shape = Shape::box(2, 1).grown(0.5);
  Prediction prediction{"a", shape, {}};
  for (int k = -30; k <= 30; ++k) {
    Manoeuvre one = test::steady_prediction("a", {{k * unit_vector(pi / 4), 0}, shape}, 0).manoeuvres.front();
    one.map.weight = std::exp(-square(k / 6.0) / 2) / (6 * std::sqrt(2 * pi));
    prediction.manoeuvres.push_back(one);
  }
  const KeepOutZone zone = chance_zone(prediction, 1, shape, 0.01);
  const auto is_kept_out = [&](const Eigen::Vector2d& point) {
    return zone.intrusion(std::array{point.x(), point.y()}, std::array{0.0, 0.0}, 0.2) > 0;
  };
  // The body covers 2.8 m of the diagonal, so contact has the probability 0.025 at 12 m along it, and 0.002 at 18 m.
  EXPECT_TRUE(is_kept_out(12 * unit_vector(pi / 4)));
  EXPECT_FALSE(is_kept_out(18 * unit_vector(pi / 4)));
  EXPECT_FALSE(is_kept_out(4 * unit_vector(-pi / 4)));
}

}  // namespace
}  // namespace riskway
