#include "riskmap/intensity_map.hpp"

#include "tests/support/derivatives.hpp"
#include "tests/support/maps.hpp"

namespace riskway {
namespace {

IntensityMap car_going_north(double weight) {
  const Spline density = test::normal_map(0.6, 0.3);
  return {weight, {{0, {{10, 0}, pi / 2}, density}, {1.0 / 3, {{10, 5}, pi / 2}, density}}};
}

TEST(IntensityMap, TravelsBetweenSlicesInsteadOfFading) {
  const std::array maps{car_going_north(1)};
  const double peak = 1 / (2 * pi * 0.6 * 0.3);
  EXPECT_NEAR(intensity(maps, 1.0 / 6, {10, 2.5}).value, peak, 1e-3 * peak);
  EXPECT_NEAR(intensity(maps, 1.0 / 6, {10, 3.1}).value, peak * std::exp(-0.5), 1e-3 * peak);
  EXPECT_NEAR(intensity(maps, 1.0 / 6, {10.6, 2.5}).value, peak * std::exp(-2), 1e-3 * peak);
  EXPECT_TRUE(maps[0].velocity_at_slice(0).isApprox(Eigen::Vector2d(0, 15)));
}

TEST(IntensityMap, HoldsItsEndSlicesOutsideItsTimes) {
  const IntensityMap map = car_going_north(1);
  EXPECT_EQ(map.pose_at(-1).position, Eigen::Vector2d(10, 0));
  EXPECT_EQ(map.pose_at(9).position, Eigen::Vector2d(10, 5));
}

TEST(IntensityMap, WeightedMapsAddUp) {
  const std::array maps{car_going_north(0.25), car_going_north(1)};
  EXPECT_NEAR(expected_count(maps, 0.1, {10, 1}, 6).value, 1.25, 1e-9);
}

TEST(IntensityMap, DerivativesAreInWorldCoordinates) {
  const std::array maps{IntensityMap{
      0.7, {{0, {{1, 2}, 0.3}, test::normal_map(1, 0.4)}, {1, {{2, 2.5}, 0.9}, test::normal_map(1.5, 0.7)}}}};
  const Eigen::Vector2d point(1.9, 2.1);
  test::expect_exact_derivatives<2>([&](const Eigen::Vector2d& at) { return intensity(maps, 0.4, at); }, point);
  test::expect_exact_derivatives<2>([&](const Eigen::Vector2d& at) { return expected_count(maps, 0.4, at, 1); }, point);
}

}  // namespace
}  // namespace riskway
