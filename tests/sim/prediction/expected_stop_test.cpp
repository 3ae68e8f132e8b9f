#include <gtest/gtest.h>

#include "sim/prediction/predictor.hpp"
#include "tests/support/scenarios.hpp"
#include "tests/support/streets.hpp"

namespace riskway::test {
namespace {

/// Of a car at 12 m/s in the ego's lane, with its front `distance` before the line, and others.
Prediction predicted_before_line(double distance, SignalColour colour, const std::vector<ObservedActor>& others = {}) {
  const Scenario scenario =
      scenario_from(crossed_street() + signal_at_70("red", 9, "green"), {"prediction.car.speed_process_noise=0.1"});
  Observation observation{0, {{{75, 3.5}, pi}, 10}, others, 0, {colour}};
  observation.actors.insert(observation.actors.begin(),
                            {"a", ActorType::car, {{{68 - distance, 0}, 0}, Shape::box(4, 2)}, 12});
  std::vector<Prediction> predictions;
  predictors().make("particles", prediction_setup(scenario))->predict(observation, predictions);
  return predictions.at(0);
}

double weight_of(const Prediction& prediction, const std::string& name = "") {
  double weight = 0;
  for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
    if (name.empty() || manoeuvre.name == name) weight += manoeuvre.map.weight;
  }
  return weight;
}

TEST(ExpectedStop, IsLikelyAtRedButNotCertain) {
  const Prediction red = predicted_before_line(35, SignalColour::red);
  EXPECT_NEAR(weight_of(red, "stop"), 0.995, 1e-9);
  EXPECT_GT(weight_of(red, "keep"), 0.002);
  EXPECT_NEAR(weight_of(red), 1, 1e-9);
  // It brakes steadily over 34.5 m, at 2.087 m/s^2, for the horizon's 4 s.
  EXPECT_NEAR(red.likeliest().map.slices.back().pose.position.x(), 33 + 48 - 2.087 * 8, 0.3);
  EXPECT_EQ(weight_of(predicted_before_line(35, SignalColour::green), "stop"), 0);
}

TEST(ExpectedStop, FadesAsItWouldTakeHarderBraking) {
  const Prediction doubtful = predicted_before_line(0.5 + 144 / 7.0, SignalColour::red);
  EXPECT_NEAR(weight_of(doubtful, "stop"), 0.995 / 2, 1e-6);
  EXPECT_NEAR(weight_of(doubtful), 1, 1e-9);
  EXPECT_EQ(weight_of(predicted_before_line(14, SignalColour::red), "stop"), 0);
  const auto stop = std::ranges::find(doubtful.manoeuvres, "stop", &Manoeuvre::name);
  ASSERT_NE(stop, doubtful.manoeuvres.end());
  EXPECT_LT(stop->map.slices.back().pose.position.x(), 68);
}

TEST(ExpectedStop, IsBehindTheQueue) {
  const ObservedActor waiting{"b", ActorType::car, {{{67, 0}, 0}, Shape::box(4, 2)}, 0};
  // 33 m are left to 2 m behind it.
  const Prediction queued = predicted_before_line(40, SignalColour::red, {waiting});
  EXPECT_NEAR(queued.likeliest().map.slices.back().pose.position.x(), 28 + 48 - 144 / 66.0 * 8, 0.3);
}

}  // namespace
}  // namespace riskway::test
