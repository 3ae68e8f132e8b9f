#include "planner/geometry/obstacles.hpp"

#include <gtest/gtest.h>

#include <random>

#include "planner/geometry/outline.hpp"

namespace riskway {
namespace {

TEST(Outline, TheGapIsThatOfTheNearestSampleOfItsEdges) {
  std::mt19937_64 stream(1);
  std::uniform_real_distribution<double> between(-6, 6);
  const auto point = [&] { return Eigen::Vector2d{between(stream), between(stream)}; };
  int contacts = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const Eigen::Vector2d centre = point();
    const std::vector<Edge> edges{{point(), point(), 0, 0}, {point(), point(), 0.2, 1}, {centre, centre, 0.7, 2}};
    const Footprint footprint{{point(), between(stream)}, trial % 4 == 0 ? Shape::circle(0.5) : Shape::box(3, 1)};
    std::array<double, 3> gaps{1e9, 1e9, 1e9};
    for (const auto& [from, to, radius, owner] : edges) {
      for (int k = 0; k <= 1000; ++k) {
        const Footprint sample{{from + k / 1000.0 * (to - from)}, Shape::circle(radius)};
        gaps.at(owner) = std::min(gaps.at(owner), clearance(footprint, sample));
      }
    }
    const double least = std::ranges::min(gaps);
    const auto [gap, owner] = Outline(edges).nearest(footprint, 100);
    EXPECT_NEAR(gap, least, 0.01) << trial;
    EXPECT_NEAR(gaps.at(owner), least, 0.01) << trial;
    EXPECT_EQ(Outline(edges).nearest(footprint, 0.5).owner < 0, gap >= 0.5) << trial;
    contacts += static_cast<int>(gap == 0);
  }
  EXPECT_GT(contacts, 20);
  EXPECT_LT(contacts, 150);
}

TEST(FixedObstacles, AGridIsTheSameAsABoxForEachCellThatIsNotFree) {
  std::mt19937_64 stream(2);
  std::uniform_real_distribution<double> between(-1, 7);
  OccupancyGrid grid{{{500, -300}, 0.7}, 0.5, 12, 10, {}};
  for (int k = 0; k < 120; ++k) grid.is_free.push_back(stream() % 8 != 0);
  const FixedObstacles fixed({}, grid);
  int clear = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const Footprint footprint{{grid.origin.to_world({between(stream), between(stream)}), between(stream)},
                              Shape::box(0.3, 0.2)};
    double least = 1e9;
    for (int row = -5; row < 15; ++row) {
      for (int column = -5; column < 17; ++column) {
        if (grid.is_free_at(column, row)) continue;
        const Pose cell{grid.origin.to_world({0.5 * column + 0.25, 0.5 * row + 0.25}), 0.7};
        least = std::min(least, clearance(footprint, {cell, Shape::box(0.5, 0.5)}));
      }
    }
    EXPECT_EQ(fixed.touched_by(footprint).has_value(), least == 0) << trial;
    if (least == 0) continue;
    ++clear;
    EXPECT_NEAR(fixed.outline().nearest(footprint, 100).gap, least, 1e-9) << trial;
  }
  EXPECT_GT(clear, 40);
}

TEST(FixedObstacles, AFootprintTouchesWhatItIsInsideAndWhatIsInsideIt) {
  const FixedObstacles fixed(
      {{"u", {{0, 0}, {9, 0}, {9, 9}, {6, 9}, {6, 3}, {3, 3}, {3, 9}, {0, 9}}}, {"tank", {{20, 0}}, 5}}, std::nullopt);
  EXPECT_EQ(fixed.touched_by({{{1.5, 6}}, Shape::box(1, 1)}), "u");
  EXPECT_EQ(fixed.touched_by({{{4.5, 6}}, Shape::box(1, 1)}), std::nullopt);
  EXPECT_EQ(fixed.touched_by({{{21, 1}}, Shape::box(1, 1)}), "tank");
  EXPECT_EQ(fixed.touched_by({{{30, 0}}, Shape::box(34, 12)}), "tank");
}

}  // namespace
}  // namespace riskway
