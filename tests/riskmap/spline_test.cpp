#include "riskmap/math/spline.hpp"

#include <numeric>

#include "riskmap/field/disk_integral.hpp"
#include "tests/support/derivatives.hpp"
#include "tests/support/maps.hpp"

namespace riskway {
namespace {

TEST(SplineBasis, IsBernsteinOnOneSpan) {
  const SplineBasis::Local local = SplineBasis(2, 6, 2, 3).at(3);
  const std::array expected{27.0 / 64, 27.0 / 64, 9.0 / 64, 1.0 / 64};
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(local.value[k], expected[k], 1e-15);
}

TEST(SplineBasis, HasTheCardinalValuesAtAnInnerKnot) {
  const SplineBasis::Local local = SplineBasis(0, 20, 11, 3).at(10);
  EXPECT_EQ(local.first, 5);
  EXPECT_NEAR(local.value[1], 2.0 / 3, 1e-15);
  EXPECT_NEAR(local.slope[0], -0.25, 1e-15);
  EXPECT_NEAR(local.curvature[1], -0.5, 1e-15);
}

TEST(SplineBasis, SumsToOneUpToBothEnds) {
  for (const int order : {2, 3}) {
    for (const double x : {-1.0, -0.93, 0.4, 1.99, 2.0}) {
      const auto values = SplineBasis(-1, 2, 6, order).at(x).value;
      EXPECT_NEAR(std::accumulate(values.begin(), values.end(), 0.0), 1, 1e-14);
    }
  }
}

TEST(SplineBasis, RefusesAnUnusableLayout) {
  EXPECT_THROW(SplineBasis(1, 1, 5, 3), std::invalid_argument);
  EXPECT_THROW(SplineBasis(0, NAN, 5, 3), std::invalid_argument);
  EXPECT_THROW(SplineBasis(0, 1, 1, 3), std::invalid_argument);
  EXPECT_THROW(SplineBasis(0, 1, 5, 1), std::invalid_argument);
}

TEST(Spline, DerivativesMatchCentralDifferences) {
  for (const Spline& spline : {test::uneven_spline(3, 3), test::uneven_spline(2, 3), test::uneven_spline(3, 2)}) {
    for (const Eigen::Vector2d& point : {Eigen::Vector2d(-1.9, 1.1), {0.3, 2.6}, {2.8, 3.9}}) {
      test::expect_exact_derivatives<2>([&](const Eigen::Vector2d& at) { return spline.at(at); }, point);
    }
    EXPECT_EQ(spline.at({3.01, 2}).value, 0);
  }
}

TEST(Spline, VolumeMatchesTheMidpointRule) {
  const Spline spline = test::uneven_spline(2, 3);
  const Grid grid{{-2, 3, 600}, {1, 4, 600}};
  double sum = 0;
  for (int i = 0; i < grid.x.cells; ++i) {
    for (int j = 0; j < grid.y.cells; ++j) sum += spline.at({grid.x.centre(i), grid.y.centre(j)}).value;
  }
  EXPECT_NEAR(spline.volume(), sum * grid.cell_area(), 1e-4);
}

TEST(DiskIntegral, MatchesTheRayleighDistribution) {
  const Spline map = test::normal_map(0.5, 0.5);
  for (const double radius : {0.01, 0.4, 1.0}) {
    const double expected = 1 - std::exp(-2 * radius * radius);
    EXPECT_NEAR(disk_integral(map, {0, 0}, radius).value, expected, 1e-3 * expected);
  }
}

TEST(DiskIntegral, IsOneWhereverANarrowMapLiesInsideTheDisk) {
  const Spline map = test::normal_map(0.03, 0.05);
  for (const double x : {0.0, 0.9, -2.5}) EXPECT_NEAR(disk_integral(map, {x, 0.2}, 3).value, 1, 1e-10);
  EXPECT_EQ(disk_integral(map, {3.2, 0}, 3).value, 0);
}

TEST(DiskIntegral, IsACircularSegmentAtTheBorderOfAConstantMap) {
  Spline map = test::uneven_spline(3, 2);
  map.coefficients.setOnes();
  const double segment = std::acos(0.6) - 0.6 * 0.8;
  EXPECT_NEAR(disk_integral(map, {3.6, 2.5}, 1).value, segment, 1e-10);
  EXPECT_NEAR(disk_integral(map, {0, 0.4}, 1).value, segment, 1e-10);
}

TEST(DiskIntegral, DerivativesMatchCentralDifferencesAlsoAcrossFreeEdges) {
  for (const Spline& map : {test::uneven_spline(3, 3), test::uneven_spline(2, 2), test::normal_map(1, 1.5)}) {
    for (const Eigen::Vector2d& centre : {Eigen::Vector2d(0.2, 2.4), {2.7, 3.6}, {-2.4, 1.3}}) {
      test::expect_exact_derivatives<2>([&](const Eigen::Vector2d& at) { return disk_integral(map, at, 1.05); },
                                        centre);
    }
  }
}

}  // namespace
}  // namespace riskway
