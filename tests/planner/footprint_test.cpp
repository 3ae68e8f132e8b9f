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

TEST(Footprint, DisksCoverTheBoxAndStandOutLittle) {
  for (const auto& [length, width] : {std::pair{4.508, 1.61}, {0.8, 0.5}, {16.5, 2.5}, {1.0, 1.0}, {0.5, 2.0}}) {
    const DiskCover cover = cover_with_disks(length, width);
    EXPECT_LE(cover.radius, 0.62 * std::min(length, width));
    for (int k = 0; k <= 100; ++k) {
      for (const Eigen::Vector2d& point : {Eigen::Vector2d(length * (k / 100.0 - 0.5), width / 2),
                                           Eigen::Vector2d(length / 2, width * (k / 100.0 - 0.5))}) {
        const auto covers = [&](const Eigen::Vector2d& centre) {
          return (point - centre).norm() <= cover.radius + 1e-9;
        };
        EXPECT_TRUE(std::ranges::any_of(cover.centres, covers));
      }
    }
  }
}

}  // namespace
}  // namespace riskway
