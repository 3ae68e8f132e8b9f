#include <gmock/gmock.h>

#include <numbers>

#include "planner/audit/contact_kernel.hpp"
#include "planner/base/random.hpp"
#include "sim/experiments/calibration/map_coverage.hpp"
#include "sim/experiments/calibration/plan_claims.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/loop/stages.hpp"
#include "tests/support/driving.hpp"
#include "tests/support/floor.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

TEST(ContactKernel, AgreesWithExactClearancesAlongTheWay) {
  std::mt19937_64 stream(1);
  const Shape ego = Shape::box(4, 2);
  int contacts = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const Shape shape = trial % 2 == 0 ? Shape::circle(0.6) : Shape::box(3, 1);
    const auto draw = [&] { return static_cast<float>(4 * draw_normal(stream)); };
    const std::array numbers{draw(), draw(), draw(), trial % 10 == 0 ? 0.0F : draw(), draw(), draw()};
    const Pose from{{numbers[0], numbers[1]}, numbers[4]};
    const Pose to{{numbers[2], numbers[1] + numbers[3]}, numbers[4]};
    const Pose ego_from{{1, 0}, numbers[5]};
    const Pose ego_to{{-1, 0}, numbers[5]};
    double least = 1e9;
    for (int k = 0; k <= 400; ++k) {
      least = std::min(
          least, clearance({interpolate(ego_from, ego_to, k / 400.0), ego}, {interpolate(from, to, k / 400.0), shape}));
    }
    if (least > 0 && least < 0.03) continue;

    alignas(64) std::array<std::array<float, 16>, 7> arrays{};
    const std::array values{numbers[0],           numbers[1],          numbers[2], numbers[1] + numbers[3],
                            std::cos(numbers[4]), std::sin(numbers[4])};
    for (std::size_t k = 0; k < values.size(); ++k) arrays[k].fill(values[k]);
    const auto poses = [&](int first) {
      return SamplePoses{arrays[first].data(), arrays[first + 1].data(), arrays[4].data(), arrays[5].data()};
    };
    const float cos = std::cos(numbers[5]);
    const float sin = std::sin(numbers[5]);
    const ContactSizes sizes{2, 1, static_cast<float>(shape.half_length), static_cast<float>(shape.half_width),
                             static_cast<float>(shape.radius)};
    EXPECT_EQ(mark_contacts(poses(0), poses(2), 16, {{0, 1}, {{{1, 0, cos, sin}, {-1, 0, cos, sin}}}}, sizes,
                            arrays[6].data()),
              least == 0 ? 16 : 0)
        << trial;
    contacts += static_cast<int>(least == 0);
  }
  EXPECT_GT(contacts, 500);
}

/// The ego drives straight on at 30 m/s past people who stand, with a normal error of 0.5 m in their position.
class DriveBy : public testing::Test {
 protected:
  static Scenario scenario_with(const std::string& actors, const std::string& goal = "[500, 0]") {
    return test::scenario_from(test::open_plane() + actors,
                               {"ego.speed=30", "goal.position=" + goal, "prediction.pedestrian.position_noise=0.5",
                                "prediction.pedestrian.noise_share_at_rest=0"});
  }

  static Audit audit_of(const Scenario& scenario, int samples, const std::string& draw = "a", bool from_maps = false) {
    const PredictionSetup setup = prediction_setup(scenario);
    const Observation start = World(world_setup(scenario)).snapshot();
    std::vector<Prediction> predictions;
    make_scenario_predictor(scenario, setup)->predict(start, predictions);
    if (from_maps) predictions = {test::steady_prediction("a", start.actors.at(0).footprint, 0, 0.5)};
    const Plan plan =
        roll_out(scenario.task.vehicle, start.ego, setup.horizon, [](int, const VehicleState&) { return Control{}; });
    return Auditor(setup).audit(plan, start, predictions, draw, samples);
  }

  static double chance_at(double aside) {
    constexpr double reach = 1.61 / 2 + 0.25;
    return normal_share((reach - aside) / 0.5) - normal_share((-reach - aside) / 0.5);
  }

  // The nodes are 6 m apart, and this one stands between two.
  const std::string one = test::actor("a", "pedestrian", "position = [33, 1.8]");
};

TEST_F(DriveBy, TheProbabilityAndTheSharesHaveTheirClosedForm) {
  const Audit audit = audit_of(scenario_with(one + test::actor("b", "pedestrian", "position = [63, -1.2]")), 400'000);
  EXPECT_NEAR(audit.probability, 1 - (1 - chance_at(1.8)) * (1 - chance_at(1.2)), 0.003);
  ASSERT_EQ(audit.actors.size(), 2);
  EXPECT_EQ(audit.actors[0].actor_id, "b");
  EXPECT_NEAR(audit.actors[1].probability, chance_at(1.8), 0.0015);
}

TEST_F(DriveBy, AFixedObstacleInThePlansWayIsTouchedForCertain) {
  const auto post_at = [](const std::string& y) {
    return test::obstacle("post", "radius = 0.1\nposition = [33, " + y + "]");
  };
  EXPECT_EQ(audit_of(scenario_with(post_at("0.906")), 100).probability, 0);
  EXPECT_EQ(audit_of(scenario_with(post_at("0.904")), 100).probability, 1);
  Scenario scenario = scenario_with(post_at("0"));
  const Audit audit = audit_of(scenario, 100);
  EXPECT_EQ(audit.actors.at(0).actor_id, "post");
  EXPECT_NEAR(audit.harm, std::exp2(-(32.9 - 4.508 / 2) / 30 / scenario.task.reaction_time()), 1e-4);

  // The run would end at this goal first, unless a via point is still to come.
  scenario.task.goal.position = {20, 0};
  scenario.task.goal.via = {{-2, 0}};
  EXPECT_EQ(audit_of(scenario, 100).probability, 0);
  scenario.task.goal.via = {{-9, 0}};
  EXPECT_EQ(audit_of(scenario, 100).probability, 1);
}

TEST_F(DriveBy, FuturesFromMapsGiveItToo) {
  EXPECT_NEAR(audit_of(scenario_with(one), 200'000, "a", true).probability, chance_at(1.8), 0.002);
}

TEST_F(DriveBy, TheIntervalsCoverItAndEachDrawIsItsOwn) {
  const Scenario scenario = scenario_with(one);
  int covered = 0;
  Tally estimates;
  for (int draw = 0; draw < 400; ++draw) {
    const Audit audit = audit_of(scenario, 1024, std::to_string(draw));
    covered += static_cast<int>(Range{audit.lower, audit.upper}.holds(chance_at(1.8)));
    estimates.add(audit.probability);
  }
  EXPECT_GE(covered, 372);
  const double binomial_reach = 1.966 * std::sqrt(chance_at(1.8) * (1 - chance_at(1.8)) / 1024 / 400);
  EXPECT_NEAR(estimates.mean().upper - estimates.mean().value, binomial_reach, 0.15 * binomial_reach);
  EXPECT_EQ(audit_of(scenario, 1024).probability, audit_of(scenario, 1024).probability);
}

TEST_F(DriveBy, NothingCountsAfterTheGoalOrTheAuditsHorizon) {
  EXPECT_EQ(audit_of(scenario_with(one, "[30, 0]"), 4096).probability, 0);
  EXPECT_EQ(audit_of(scenario_with(one + "[planner]\naudit_horizon = 0.9"), 4096).probability, 0);
  EXPECT_GT(audit_of(scenario_with(one + "[planner]\naudit_horizon = 1.3"), 4096).probability, 0.05);
}

Scenario passers(const std::vector<std::string>& overrides) {
  return read_scenario(test::project_file("scenarios/random_passers.toml"), overrides);
}

TEST(Budget, APlanWithinItIsSoOnALargerSampleAndALooseOneIsSpent) {
  for (const double budget : {0.01, 0.3}) {
    const Scenario scenario = passers({"planner.risk_budget=" + std::to_string(budget), "sensor.delay=0"});
    Auditor auditor(prediction_setup(scenario));
    double largest = 0;
    int recounted = 0;
    const auto on_cycle = [&](const CycleRecord& record) {
      if (record.decision.within_budget != true) return;
      const Audit chosen_on = record.decision.candidates.at(record.decision.chosen).audit.value_or(Audit());
      recounted += static_cast<int>(chosen_on.probability != record.audit.value_or(Audit()).probability);
      largest = std::max(
          largest,
          auditor.audit(record.decision.plan, record.observation, record.predictions, "test", 100'000).probability);
    };
    run_closed_loop(scenario, {.on_state = {}, .on_cycle = on_cycle});
    EXPECT_THAT(largest, testing::AllOf(testing::Gt(0.4 * budget), testing::Lt(1.05 * budget)));
    EXPECT_GT(recounted, 0) << "the logged audit is the one that chose the plan";
  }
}

TEST(Budget, ABreachIsRecordedAndAnUnresolvableBudgetIsRefused) {
  const std::string in_the_way = test::actor("a", "pedestrian", "position = [9, 1]");
  const Summary summary = run_closed_loop(
      test::scenario_from(test::open_plane() + in_the_way,
                          {"planner.risk_budget=0.001", "prediction.pedestrian.position_noise=2", "duration=0.3"}));
  EXPECT_EQ(summary.budget_breaches, 3);
  for (const std::string budget : {"0", "0.00001"}) {
    EXPECT_THAT(test::refusal_of([&] { passers({"planner.risk_budget=" + budget}); }),
                testing::HasSubstr("resolve a budget below 0.0001"));
  }
  EXPECT_EQ(audit_samples_for({.budget = {.plan = 0.001}}), 10 * audit_samples_for({.budget = {.plan = 0.01}}));
}

TEST(Baselines, EachGoesRoundAnObstacleThatDrivingOnWouldHit) {
  for (const std::string kind : {"ocp", "keep_out", "chance", "paper", "sampling"}) {
    const Summary summary =
        run_closed_loop(test::scenario_from(test::open_plane() + test::actor("a", "object", "position = [30, 0.4]"),
                                            {"planner.kind=" + kind, "duration=15", "goal.position=[70, 0]"}));
    EXPECT_EQ(summary.outcome, Outcome::goal) << kind;
    EXPECT_THAT(summary.ride.min_clearance, testing::AllOf(testing::Gt(0.1), testing::Lt(5))) << kind;
  }
}

// No route leads round someone who moves, and the fallback would only brake at the last moment.
TEST(Baselines, EachAvoidsAWalkerThatDrivingOnWouldHit) {
  const std::string text =
      test::open_plane() + test::actor("a", "pedestrian", "position = [42, -5.6]\nheading_deg = 90\nspeed = 1.4");
  const auto scenario_for = [&](const std::string& kind) {
    return test::scenario_from(text, {"planner.kind=" + kind, "duration=20", "goal.position=[70, 0]"});
  };
  World blind(world_setup(scenario_for("ocp")));
  blind.advance({}, 20);
  ASSERT_EQ(blind.outcome(), Outcome::collision);
  for (const std::string kind : {"keep_out", "chance", "paper", "sampling"}) {
    const Summary summary = run_closed_loop(scenario_for(kind));
    EXPECT_EQ(summary.outcome, Outcome::goal) << kind;
    EXPECT_GT(summary.ride.min_clearance, 0.2) << kind;
    EXPECT_EQ(summary.fallbacks, 0) << kind;
  }
}

TEST(Calibration, ReplaysInTheSimulatorMeetTheClaims) {
  const ClaimOptions options{.plans = 1, .lowest = 0.15, .least_replays = 1500};
  for (const std::string name : {"random_crossing", "forked_turn"}) {
    // Only a reckless planner makes plans that are risky enough to check.
    const std::array<std::string, 1> price{"planner.weights.risk=0.9"};
    const std::vector<FixedPlan> plans =
        collect_plans(std::array{read_scenario(test::project_file("scenarios/" + name + ".toml"), price)}, options);
    ASSERT_FALSE(plans.empty()) << name;
    const ClaimCheck check = check_claim(plans.front(), options);
    EXPECT_NEAR(check.claimed.value, check.observed.value, check.observed.upper - check.observed.lower) << name;
  }
}

TEST(Calibration, TheCornerOfATurningTruckIsFollowedBetweenTheNodes) {
  Scenario scenario = test::scenario_from(
      test::open_plane() + test::actor("a", "truck", "position = [-11.7, 7]\nspeed = 6\nbehaviour = 'random'"),
      {"ego.speed=0", "planner.intervals=10", "planner.horizon=5", "prediction.truck.turn_weight=0.5",
       "prediction.truck.turn_rate_deg=50", "prediction.truck.erratic_weight=0", "prediction.truck.brake_weight=0",
       "prediction.truck.accelerate_weight=0"});
  const Plan standing = roll_out(scenario.task.vehicle, scenario.ego, scenario.planner.horizon,
                                 [](int, const VehicleState&) { return Control{}; });
  scenario.duration = 5;
  const ClaimCheck check = check_claim({scenario, standing}, {.contacts = 1, .least_replays = 4000});
  EXPECT_GT(check.observed.value, 0.1);
  EXPECT_NEAR(check.claimed.value, check.observed.value, check.observed.upper - check.observed.lower);
}

TEST(Calibration, ARegionsMassHasTheClosedFormOfAGaussian) {
  const Prediction prediction = test::steady_prediction("a", {{{5, 1}, 1}, {}}, 0, 0.4);
  for (const double distance : {0.3, 0.6, 1.0}) {
    EXPECT_NEAR(regions_of(prediction.manoeuvres, 1.1, {5 + distance, 1}).mass,
                -std::expm1(-square(distance / 0.4) / 2), 0.04);
  }
  const DensityRegions far = regions_of(prediction.manoeuvres, 1, {50, 1});
  EXPECT_NEAR(far.mass, 1, 1e-9);
  EXPECT_NEAR(far.areas[0], -2 * pi * square(0.4) * std::log(0.1), 0.15);
}

TEST(Calibration, OnlyThePastIsUsedSoATurnSurprises) {
  Track track;
  for (int k = 0; k <= 20; ++k) track.push_back({0.4 * k, {0.5 * std::min(k, 10), 0.5 * std::max(0, k - 10)}});
  Scenario scenario;
  scenario.actors = {{"a", ActorType::pedestrian, Shape::circle(0.2), track}};
  const std::vector<CoverageCase> cases = measure_coverage(scenario, Half::both, 0.4).at(0);
  const std::span from_start = std::span(cases).first(3);
  const std::span from_corner = std::span(cases).subspan(27, 3);
  for (const CoverageCase& one : from_start) EXPECT_LT(one.regions.mass, 0.3);
  for (const CoverageCase& one : from_corner) EXPECT_GT(one.regions.mass, 0.99);
  // It walks on at 1.25 m/s, at a right angle to the prediction. The samples are 0.4 to 3.2 s later.
  const DisplacementErrors errors = from_corner.back().errors.value_or(DisplacementErrors());
  EXPECT_NEAR(errors.fde, std::numbers::sqrt2 * 1.25 * 3.2, 0.01);
  EXPECT_NEAR(errors.ade, std::numbers::sqrt2 * 1.25 * 1.8, 0.01);
  EXPECT_LT(errors.min_fde, errors.fde);
}

}  // namespace
}  // namespace riskway
