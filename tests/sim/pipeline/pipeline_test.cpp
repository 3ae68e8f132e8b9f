#include <gmock/gmock.h>

#include "planner/tracking/tracker.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/loop/stages.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

Plan driving_on(const Scenario& scenario) {
  return roll_out(scenario.task.vehicle, scenario.ego, {}, [](int, const VehicleState&) { return Control{}; });
}

/// Answers with a plan that it was given.
class GivenPlanner final : public Planner {
 public:
  explicit GivenPlanner(Plan plan) : plan_(std::move(plan)) {}
  Decision plan(const Situation& /*situation*/) override {
    Decision decision;
    decision.plan = plan_;
    return decision;
  }

 private:
  Plan plan_;
};

CycleRecord first_cycle(const Scenario& scenario, const Plan& plan, std::unique_ptr<Predictor> predictor) {
  PlanningPipeline pipeline(prediction_setup(scenario), scenario.planner, std::move(predictor),
                            std::make_unique<GivenPlanner>(plan));
  CycleRecord record;
  record.observation = World(world_setup(scenario)).snapshot();
  pipeline.decide(record);
  return record;
}

std::unique_ptr<Predictor> built_in_for(const Scenario& scenario) {
  return make_scenario_predictor(scenario, prediction_setup(scenario));
}

/// The built-in prediction, moved 4 m to the right.
class ShiftingPredictor final : public Predictor {
 public:
  explicit ShiftingPredictor(const Scenario& scenario) : inner_(built_in_for(scenario)) {}
  PredictionTimes predict(const Observation& observation, std::vector<Prediction>& predictions) override {
    inner_->predict(observation, predictions);
    for (Manoeuvre& manoeuvre : predictions.at(0).manoeuvres) manoeuvre.map = manoeuvre.map.placed_at({{0, -4}, 0});
    return {};
  }

 private:
  std::unique_ptr<Predictor> inner_;
};

TEST(Pipeline, ViaPointsThatArePassedDuringTheDelayAreBehindThePlanAndItsAudit) {
  // The plan starts at x = 10, and would hit the post if the goal did not end it.
  const auto risk_with = [](const std::string& via) {
    const Scenario scenario =
        test::scenario_from(test::open_plane() + "[[obstacle]]\nid = 'post'\nposition = [30, 0]\nradius = 1",
                            {"sensor.delay=1", "goal={position=[20, 0], radius=1, via=[" + via + "]}"});
    return first_cycle(scenario, driving_on(scenario), built_in_for(scenario)).audit.value_or(Audit{0.5}).probability;
  };
  EXPECT_EQ(risk_with("[5, 0]"), 0);
  EXPECT_EQ(risk_with("[5, 2]"), 1);
}

TEST(Pipeline, TheAuditHeedsAPredictorThatWrapsTheBuiltInOne) {
  const Scenario scenario = test::scenario_from(test::open_plane() + test::actor("a", "car", "position = [20, 4]"));
  const Audit unset{.probability = 0.5};
  EXPECT_LT(first_cycle(scenario, driving_on(scenario), built_in_for(scenario)).audit.value_or(unset).probability,
            0.001);
  EXPECT_GT(first_cycle(scenario, driving_on(scenario), std::make_unique<ShiftingPredictor>(scenario))
                .audit.value_or(unset)
                .probability,
            0.99);
}

TEST(Pipeline, AnyPlannersBudgetIsJudgedByTheUpperConfidenceBound) {
  // A steady plan past a pedestrian, with a budget that lies within the audit's interval or above it.
  Scenario scenario = test::scenario_from(test::open_plane() + test::actor("a", "pedestrian", "position = [20, 0.9]"),
                                          {"planner.audit_samples=200000"});
  const auto decide = [&] { return first_cycle(scenario, driving_on(scenario), built_in_for(scenario)); };
  const double probability = decide().audit.value_or(Audit()).probability;
  ASSERT_GT(probability, 0.05);
  int kept = 0;
  scenario.planner.audit.samples = 4096;
  scenario.planner.budget.plan = probability;
  for (scenario.seed = 2; scenario.seed < 42; ++scenario.seed)
    kept += static_cast<int>(decide().decision.within_budget.value_or(true));
  EXPECT_LT(kept, 6);  // about half would be, by the estimate itself
  scenario.planner.budget.plan = probability + 0.06;
  EXPECT_EQ(decide().decision.within_budget, true);
}

TEST(Pipeline, WhatIsAuditedIsWhatTheControlsDo) {
  const Scenario scenario = test::scenario_from(test::open_plane() + test::actor("a", "car", "position = [9, 0]"));
  // It claims to stop on the spot, by braking that the vehicle does not have.
  const Plan wishful{0.2, std::vector(21, scenario.ego), std::vector(20, Control{-1000, 0})};
  const CycleRecord record = first_cycle(scenario, wishful, built_in_for(scenario));
  EXPECT_NEAR(record.decision.plan.states.back().pose.position.x(), 10.0 * 10 / (2 * 8), 0.05);
  EXPECT_GT(record.audit.value_or(Audit()).probability, 0.99);
}

TEST(Pipeline, AMissedActorIsPredictedAndAuditedAsFromItsLastDetection) {
  const Scenario scenario = test::scenario_from(
      test::open_plane() + test::actor("a", "pedestrian", "position = [10, -4.2]\nheading_deg = 90\nspeed = 1.2"));
  Tracker tracker({.dropout = 0.5, .memory = 2});
  const Observation seen = tracker.update(World(world_setup(scenario)).snapshot());
  const Observation missed = tracker.update({1, seen.ego, {}});
  Observation sure = missed;
  sure.actors.at(0).unseen_time = 0;
  std::vector<Prediction> predictions;
  const auto moments = [&](const Observation& observation, int node) {
    built_in_for(scenario)->predict(observation, predictions);
    return predictions.at(0).likeliest().map.slices.at(node).moments();
  };
  // Both are 2 s after the detection.
  const Moments early = moments(seen, 10);
  const Moments late = moments(missed, 5);
  EXPECT_LT((late.mean - early.mean).norm(), 0.02);
  EXPECT_NEAR(std::sqrt(late.covariance.trace() / early.covariance.trace()), 1, 0.07);

  const auto risk = [&](const Observation& observation) {
    built_in_for(scenario)->predict(observation, predictions);
    return Auditor(prediction_setup(scenario))
        .audit(driving_on(scenario), observation, predictions, "", 20'000)
        .probability;
  };
  EXPECT_GT(risk(missed), 3 * risk(sure));
}

}  // namespace
}  // namespace riskway
