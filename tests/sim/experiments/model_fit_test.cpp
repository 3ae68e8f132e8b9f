#include "sim/experiments/calibration/model_fit.hpp"

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "planner/audit/futures.hpp"
#include "planner/base/random.hpp"
#include "planner/tracking/tracker.hpp"
#include "sim/base/statistics.hpp"
#include "sim/experiments/calibration/documents.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

TEST(ModelLikelihood, TheDensityHasTheMomentsOfTheParticles) {
  const MotionModel noise{.position_noise = 0.1,
                          .speed_noise = 0.2,
                          .drift_noise = 0.3,
                          .heading_noise = 0.02,
                          .speed_process_noise = 0.3,
                          .drift_process_noise = 0.4,
                          .drift_decay = 1};
  const ManoeuvreModel model{.name = "", .speed = 5, .acceleration = 0.5, .noise = noise, .drift = 0.6};
  const PredictionSetup setup{};
  ShortStream stream(1, "", "");
  Eigen::Matrix<float, largest_batch, 4> poses;
  Eigen::Array4d sampled = Eigen::Array4d::Zero();  // x, y and their squares, about (17, 0.5)
  constexpr int batches = 40;
  for (int k = 0; k < batches; ++k) {
    ModelFutures futures;
    futures.start(model, {}, setup, largest_batch, stream);
    futures.place(15, {17, 0.5}, {poses.col(0).data(), poses.col(1).data(), poses.col(2).data(), poses.col(3).data()});
    const Eigen::ArrayX2d places = poses.leftCols<2>().cast<double>();
    sampled.head<2>() += places.colwise().mean() / batches;
    sampled.tail<2>() += places.square().colwise().mean() / batches;
  }
  Eigen::Array4d integrated = Eigen::Array4d::Zero();
  for (int k = 0; k < 120 * 120; ++k) {
    const Eigen::Array2d place = 0.1 * Eigen::Array2i(k % 120 - 60, k / 120 - 60).cast<double>();
    integrated += 0.01 * manoeuvre_density(model, 3, place + Eigen::Array2d(17, 0.5), 0) *
                  (Eigen::Array4d() << place, place.square()).finished();
  }
  EXPECT_LT((integrated - sampled).abs().maxCoeff(), 0.04) << integrated << "\n" << sampled;
}

TEST(ModelFit, FindsTheNoiseOfRandomWalkers) {
  constexpr double kick = 0.2;
  std::mt19937_64 stream(2);
  const Scenario scenario;
  const MotionModel& start = scenario.prediction.models.at(static_cast<std::size_t>(ActorType::pedestrian));
  std::vector<FitCase> cases;
  for (int number = 0; number < 1000; ++number) {
    Subject subject{0, {std::to_string(number), ActorType::pedestrian, {{}, Shape::circle(0.2)}, 1.2}, {}};
    const Eigen::Vector2d miss{draw_normal(stream), 0.5 * draw_normal(stream)};
    const int time = 1 + number % 3;
    subject.later = {
        {time - 1, 1.0 * time, Eigen::Vector2d(1.2 * time, 0) + kick * std::sqrt(std::pow(time, 3) / 3) * miss}};
    cases.emplace_back(subject, 0, start, Place(), 4).actor_number = number;
  }
  const ModelFit fit = fit_motion_model(cases, start);
  EXPECT_NEAR(fit.model.speed_process_noise, kick, 0.02);
  EXPECT_NEAR(fit.model.drift_process_noise, kick / 2, 0.015);
  EXPECT_EQ(std::ranges::count(fit.steps, true, &FitStep::is_kept), 1) << "nothing else helps on these";
}

TEST(ActorsPast, ASteadyWalkerHasNoLagAndAStepInSpeedFadesInASecond) {
  Tracker tracker({});
  ObservedActor seen;
  for (int k = 0; k <= 1100; ++k) {
    seen = tracker.update({0.01 * k, {}, {{"a", ActorType::pedestrian, {}, k <= 1000 ? 1.0 : 2.0}}}).actors.at(0);
    if (k == 1000) {
      EXPECT_EQ(seen.unsteadiness, 0);
    }
  }
  EXPECT_NEAR(seen.velocity_lag.x(), -std::exp(-1), 1e-3);
  EXPECT_NEAR(square(seen.unsteadiness), (std::exp(-0.5) - std::exp(-2)) / 3, 5e-3);
}

TEST(ActorsPast, ACarOnACircleWithoutLanesMayKeepTurning) {
  const auto trend_on = [](double curvature, const Place& place = {}) {
    constexpr double speed = 5;
    Tracker tracker({});
    ObservedActor seen;
    for (int k = 0; k <= 1000; ++k) {
      const double turn = 0.01 * k * speed * curvature;
      const Pose pose{Eigen::Vector2d(std::sin(turn), 1 - std::cos(turn)) / curvature, turn};
      seen = tracker.update({0.01 * k, {}, {{"a", ActorType::car, {pose, {}}, speed}}}).actors.at(0);
    }
    std::vector<ManoeuvreModel> manoeuvres;
    list_manoeuvres(default_motion_models().front(), seen, place, 4, manoeuvres);
    const auto trend = std::ranges::find(manoeuvres, "trend", &ManoeuvreModel::name);
    return trend != manoeuvres.end() ? *trend : ManoeuvreModel{.name = {}, .weight = 0, .noise = {}};
  };
  for (const double curvature : {0.04, -0.02}) {
    // An exponential mean of a rotating vector is shorter by 1 / (1 + (yaw rate x memory)^2) across it.
    EXPECT_NEAR(trend_on(curvature).curvature, curvature / (1 + square(5 * curvature)), 4e-4);
    EXPECT_GT(trend_on(curvature).weight, 0.3);
  }
  EXPECT_EQ(trend_on(0.001).weight, 0);
  const Scenario mapped =
      test::scenario_from(test::open_plane() + "[[lane]]\nid = 'a'\ncenterline = [[0, 0], [300, 0]]\n");
  EXPECT_EQ(trend_on(0.04, {*mapped.task.map, mapped.task.fixed}).weight, 0);
}

TEST(ActorsPast, OnlyThoseWhoMoveAlongPullTheVelocity) {
  const auto walker = [](const char* id, double y, double heading, double speed) {
    return ObservedActor{id, ActorType::pedestrian, {{{0, y}, heading}, {}}, speed};
  };
  const std::array people{walker("a", 0, 1, 1), walker("b", 1.5, 1, 1.4), walker("c", -1, 1 + pi, 1),
                          walker("d", 9, 1, 1.2)};
  const double weight = std::exp(-1);
  EXPECT_LT((group_lag_of(people[0], people) - Eigen::Vector2d(0.4 * weight / (1 + weight), 0)).norm(), 2e-4);
}

TEST(RecordedClaims, SomeoneWhoLeavesTheRecordingIsNeitherClaimedNorFound) {
  const auto first_claim = [](const std::string& last_time) {
    const std::string person = test::actor("a", "pedestrian", "track = [[-1, 20, 0], [" + last_time + ", 20, 0]]");
    return claims_of_run(test::scenario_from(test::open_plane() + person,
                                             {"planner.weights.risk=0", "duration=0.1", "ego.vehicle.max_braking=50"}),
                         1)
        .claims.at(0)
        .actors.at(0);
  };
  EXPECT_TRUE(first_claim("9").touches);
  EXPECT_GT(first_claim("9").probability, 0.9);
  const ActorClaim gone = first_claim("1");
  EXPECT_FALSE(gone.touches);
  EXPECT_EQ(gone.probability, 0);
  EXPECT_GT(gone.unshortened, 0.9);
}

// Five people are each met in a hundred runs, and only one of them is ever touched.
TEST(RecordedClaims, TheIntervalIsAsWideAsTheFewPeopleWhoWereMet) {
  std::vector<ClaimedRun> runs;
  runs.reserve(500);
  for (std::size_t k = 0; k < 500; ++k)
    runs.push_back({.claims = {{{{k % 5, false, 0.2, 0.2, k % 5 == 0}}, true, false}}});
  const auto ratio = nlohmann::json::parse(recorded_claim_documents(runs).json)["all"]["ratio"];
  EXPECT_NEAR(ratio["value"], 1, 1e-9);
  EXPECT_EQ(ratio["interval"][0], 0);
  EXPECT_GE(ratio["interval"][1], 2);
}

TEST(ResampledRatio, HasTheWidthOfItsUnitsAndNotOfItsCases) {
  std::vector<RatioPart> parts(400, {0, 50});
  std::fill_n(parts.begin(), 200, RatioPart{50, 50});
  const Estimate estimate = resampled_ratio(parts);
  EXPECT_EQ(estimate.value, 0.5);
  EXPECT_NEAR(estimate.upper - estimate.lower, 2 * 1.96 * 0.5 / 20, 0.008);
  EXPECT_TRUE(std::isinf(resampled_ratio(std::span(parts).first(2)).upper));
}

}  // namespace
}  // namespace riskway
