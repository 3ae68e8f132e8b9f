#include "riskmap/risk_measures.hpp"

#include <gtest/gtest.h>

#include "tests/support/maps.hpp"

namespace riskway {
namespace {

TEST(Exposure, StandingOnANormalDensityHasAClosedForm) {
  const IntensityMap map{0.5, {{0, {{4, 1}, 0.3}, test::normal_map(2, 2)}}};
  const std::vector<PathPoint> path{{1, {4, 1}}, {4, {4, 1}}};
  for (const TimeRule rule : {TimeRule::swept, TimeRule::trapezoid}) {
    EXPECT_NEAR(exposure({&map, 1}, path, 3, rule), 0.5 * 3 * (1 - std::exp(-9.0 / 8)), 1e-4);
  }
}

TEST(Exposure, APassBetweenTwoPointsCountsOnlyWhenSwept) {
  const IntensityMap map{
      1, {{0, {{0, -20}, 0}, test::normal_map(0.1, 0.1)}, {2, {{0, 20}, 0}, test::normal_map(0.1, 0.1)}}};
  const std::vector<PathPoint> path{{0, {-30, 0}}, {2, {30, 0}}};
  // The mean chord of the disk, to second order in the map's width, over the relative speed.
  const double expected = 2 * 3 * (1 - 0.01 / 18) / std::hypot(30, 20);
  EXPECT_NEAR(exposure({&map, 1}, path, 3), expected, 1e-3 * expected);
  EXPECT_EQ(exposure({&map, 1}, path, 3, TimeRule::trapezoid), 0);
}

TEST(Exposure, CentredSlicesKeepTheirDensity) {
  const Spline density = test::uneven_spline(2, 3);
  const IntensityMap map{1, {centred_slice(0, density)}};
  EXPECT_NEAR(intensity({&map, 1}, 0, {0.3, 2}).value, density.at({0.3, 2}).value, 1e-12);
  Eigen::Vector2d moment = Eigen::Vector2d::Zero();
  const Grid grid{{-2, 3, 200}, {1, 4, 200}};
  for (int k = 0; k < 200 * 200; ++k) {
    const Eigen::Vector2d point(grid.x.centre(k % 200), grid.y.centre(k / 200));
    moment += point * density.at(point).value * grid.cell_area();
  }
  EXPECT_LT((map.slices[0].pose.position - moment / density.volume()).norm(), 1e-4);
}

TEST(RiskMeasures, MatchAHandCalculation) {
  // P(C = 0, 1, 2) = 0.4, 0.5, 0.1
  const RiskMeasures risk = risk_measures(std::array{2.5, 1.0}, 5, 0.8);
  EXPECT_DOUBLE_EQ(risk.poisson, 3.5);
  EXPECT_DOUBLE_EQ(risk.p_collision(), 0.6);
  EXPECT_EQ(risk.value_at_risk, 1);
  EXPECT_DOUBLE_EQ(risk.cvar, 1.5);
  EXPECT_DOUBLE_EQ(risk.tail_mean.value_or(0), 2);
  EXPECT_EQ(risk_measures(std::array{2.5, 1.0}, 5, 0.9).value_at_risk, 1);
  EXPECT_FALSE(risk_measures(std::array{2.5, 1.0}, 5, 0.95).tail_mean);
}

TEST(RiskMeasures, NeitherTinyNorNearlyCertainRisksAreLost) {
  EXPECT_DOUBLE_EQ(risk_measures(std::array{1e-30, 2e-30}, 1, 0.5).p_collision(), 3e-30);
  EXPECT_NEAR(risk_measures(std::vector(1000, 0.9), 1, 0.5).log_p_safe, 1000 * std::log(0.1), 1e-9);
}

TEST(RiskMeasures, RefuseUnusableInput) {
  EXPECT_THROW(risk_measures(std::array{0.1}, 1, 1), std::invalid_argument);
  EXPECT_THROW(risk_measures(std::array{-0.1}, 1, 0.5), std::invalid_argument);
  EXPECT_THROW(exposure({}, std::vector<PathPoint>{{1, {0, 0}}, {1, {1, 0}}}, 1), std::invalid_argument);
}

}  // namespace
}  // namespace riskway
