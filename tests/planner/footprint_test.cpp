#include "planner/geometry/footprint.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace riskway {
namespace {

/// The gap between two convex sets is the widest gap between their shadows on any line.
double gap_by_shadows(const Footprint& a, const Footprint& b) {
  constexpr int directions = 20'000;
  const auto half_shadow = [](const Footprint& f, double angle) {
    const Eigen::Vector2d local = unit_vector(angle - f.pose.heading).cwiseAbs();
    return local.x() * f.shape.half_length + local.y() * f.shape.half_width + f.shape.radius;
  };
  double widest = 0;
  for (int k = 0; k < directions; ++k) {
    const double angle = 2 * pi * k / directions;
    const double apart = unit_vector(angle).dot(b.pose.position - a.pose.position);
    widest = std::max(widest, apart - half_shadow(a, angle) - half_shadow(b, angle));
  }
  return widest;
}

TEST(Footprint, ClearanceMatchesTheWidestGapBetweenShadows) {
  std::mt19937 stream(1);
  const auto uniform = [&](double low, double high) { return std::uniform_real_distribution(low, high)(stream); };
  const auto any_footprint = [&](bool circle) {
    return Footprint{{{uniform(-4, 4), uniform(-4, 4)}, uniform(-pi, pi)},
                     circle ? Shape::circle(uniform(0.1, 2)) : Shape::box(uniform(0.1, 8), uniform(0.1, 3))};
  };
  int touching = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const Footprint a = any_footprint(trial % 5 == 0);
    const Footprint b = any_footprint(trial % 3 == 0);
    EXPECT_NEAR(clearance(a, b), gap_by_shadows(a, b), 2e-3) << trial;
    touching += clearance(a, b) == 0 ? 1 : 0;
  }
  EXPECT_GT(touching, 20);
  EXPECT_LT(touching, 180);
}

TEST(Footprint, BoxesThatCrossWithNoCornerInsideTouch) {
  EXPECT_EQ(clearance({{{0, 0}, 0}, Shape::box(10, 1)}, {{{0, 0}, pi / 2}, Shape::box(10, 1)}), 0);
}

TEST(Footprint, DisksAreWithinEightPerCentOfTheWidthOfABoxsOutline) {
  for (const auto& [length, width] : {std::pair{4.508, 1.61}, {0.8, 0.5}, {16.5, 2.5}, {1.0, 1.0}, {0.5, 2.0}}) {
    const Disks disks = disks_of(Shape::box(length, width));
    const double side = std::min(length, width);
    // What touches the body is a body itself, which does not fit into the notch between two disks.
    const Shape probe = Shape::circle(0.3 * side);
    for (int k = 0; k < 360; ++k) {
      const Eigen::Vector2d way = unit_vector(k * degree).cwiseProduct(Eigen::Vector2d(length, width));
      const Eigen::Vector2d point = way * (0.5 + probe.radius / side) / unit_vector(k * degree).cwiseAbs().maxCoeff();
      double gap = length + width;
      for (const Eigen::Vector2d& centre : disks.centres)
        gap = std::min(gap, (point - centre).norm() - disks.radius - probe.radius);
      EXPECT_NEAR(gap, clearance({{point, 0}, probe}, {{}, Shape::box(length, width)}), 0.083 * side)
          << length << ' ' << k;
    }
  }
}

}  // namespace
}  // namespace riskway
