#include <gtest/gtest.h>

#include <map>

#include "planner/prediction/particle_predictor.hpp"
#include "riskmap/vector_target.hpp"

namespace riskway {
namespace {

struct Moments {
  Eigen::Vector2d mean;
  Eigen::Vector2d sigma;  // along and across the slice's heading
};

Moments moments_of(const Pmf& pmf, const Pose& pose) {
  Eigen::Vector2d sum = Eigen::Vector2d::Zero();
  Eigen::Vector2d squares = Eigen::Vector2d::Zero();
  for (int i = 0; i < pmf.grid.x.cells; ++i) {
    for (int j = 0; j < pmf.grid.y.cells; ++j) {
      const Eigen::Vector2d point(pmf.grid.x.centre(i), pmf.grid.y.centre(j));
      sum += pmf.mass(i, j) * point;
      squares += pmf.mass(i, j) * point.cwiseAbs2();
    }
  }
  return {pose.to_world(sum), (squares - sum.cwiseAbs2()).cwiseSqrt()};
}

Moments moments_of(const MapSlice& slice) {
  constexpr int cells = 100;
  const Spline& map = slice.density;
  Pmf pmf{{{map.x.lower(), map.x.upper(), cells}, {map.y.lower(), map.y.upper(), cells}},
          Eigen::MatrixXd(cells, cells)};
  for (int i = 0; i < cells; ++i) {
    for (int j = 0; j < cells; ++j) {
      pmf.mass(i, j) = map.at({pmf.grid.x.centre(i), pmf.grid.y.centre(j)}).value * pmf.grid.cell_area();
    }
  }
  return moments_of(pmf, slice.pose);
}

class ParticlePrediction : public testing::Test {
 protected:
  ParticlePrediction() { setup.keep_pmfs = true; }
  ~ParticlePrediction() override { pin_vector_target("auto"); }

  MotionModel& model() { return setup.settings.models[0]; }

  /// Of a car that heads north at 8 m/s.
  [[nodiscard]] std::vector<Prediction> predict(const Eigen::Vector2d& position = {10, -5}) const {
    std::vector<Prediction> predictions;
    const ObservedActor car{"car", ActorType::car, {{position, pi / 2}, Shape::box(4.5, 1.8)}, 8};
    make_particle_predictor(setup)->predict({0, {}, {car}}, predictions);
    return predictions;
  }

  /// For the linear model below. Noise in a speed adds sigma^2 t^2 to the variance, and a random walk q^2 t^3 / 3.
  static void expect_linear_closed_form(const Moments& moments, double time, double tolerance) {
    const Eigen::Vector2d sigma(std::sqrt(0.09 + square(0.5 * time) + square(0.4) * std::pow(time, 3) / 3),
                                std::sqrt(0.09 + square(0.1 * time) + square(0.2) * std::pow(time, 3) / 3));
    EXPECT_LT((moments.mean - Eigen::Vector2d(10, -5 + 8 * time)).norm(), 0.01 * sigma.norm()) << time;
    EXPECT_LT((moments.sigma.cwiseQuotient(sigma).array() - 1).abs().maxCoeff(), tolerance) << time;
  }

  PredictionSetup setup;
};

TEST_F(ParticlePrediction, LinearMotionMatchesItsClosedFormOnEveryInstructionSet) {
  model() = {.position_noise = 0.3,
             .speed_noise = 0.5,
             .drift_noise = 0.1,
             .speed_process_noise = 0.4,
             .drift_process_noise = 0.2};
  setup.settings.samples = 16'384;
  for (const std::string& target : available_vector_targets()) {
    SCOPED_TRACE(target);
    pin_vector_target(target);
    const Manoeuvre keep = predict().at(0).manoeuvres.at(0);
    for (int node = 0; node < setup.horizon.nodes(); ++node) {
      const MapSlice& slice = keep.map.slices.at(node);
      EXPECT_NEAR(keep.pmfs.at(node).mass.sum(), 1, 1e-9);
      EXPECT_NEAR(slice.density.volume(), 1, 1e-9);
      expect_linear_closed_form(moments_of(keep.pmfs[node], slice.pose), 0.2 * node, 0.02);
      expect_linear_closed_form(moments_of(slice), 0.2 * node, 0.06);
    }
  }
}

TEST_F(ParticlePrediction, EachManoeuvreHasItsWeightAndEndsWhereItShould) {
  model() = {.brake_weight = 0.1, .braking = 4, .accelerate_weight = 0.2, .turn_weight = 0.05, .turn_rate = pi / 8};
  const double radius = 8 / (pi / 8);
  const std::map<std::string, std::pair<double, Eigen::Vector2d>> expected{
      {"keep", {0.6, {10, 27}}},
      {"brake", {0.1, {10, 3}}},
      {"accelerate", {0.2, {10, 39}}},
      {"left", {0.05, {10 - radius, radius - 5}}},
      {"right", {0.05, {10 + radius, radius - 5}}},
  };
  const Prediction prediction = predict().at(0);
  ASSERT_EQ(prediction.manoeuvres.size(), expected.size());
  for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
    const auto& [weight, end] = expected.at(manoeuvre.name);
    EXPECT_NEAR(manoeuvre.map.weight, weight, 1e-12);
    EXPECT_LT((moments_of(manoeuvre.map.slices.back()).mean - end).norm(), 0.02) << manoeuvre.name;
  }
}

TEST_F(ParticlePrediction, AWellKnownPositionStaysSharp) {
  model() = {.position_noise = 0.3};
  EXPECT_NEAR(moments_of(predict().at(0).manoeuvres.at(0).map.slices.back()).sigma.maxCoeff(), 0.3, 0.02);
}

TEST_F(ParticlePrediction, SkipsOnlyWhatCannotComeNear) {
  EXPECT_EQ(predict({0, -60}).size(), 1);
  EXPECT_EQ(predict({0, 60}).size(), 0);
}

}  // namespace
}  // namespace riskway
