#include "planner/map/route.hpp"

#include "planner/map/road_patch.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

Route corner_road() { return {{{0, 0}, {20, 0}, {20, 20}}, 4, 2}; }

TEST(Route, HasItsWidthToEachSideAndGoesOnPastItsEnds) {
  const RoadPatch patch(corner_road(), {10, 0}, 200);
  EXPECT_TRUE(patch.contains({-100, 3.9}));
  EXPECT_FALSE(patch.contains({-100, 4.1}));
  EXPECT_TRUE(patch.contains({21.9, 100}));
  EXPECT_FALSE(patch.contains({22.1, 100}));
}

TEST(Route, IsRoundOnTheOutsideOfABend) {
  const RoadPatch patch(corner_road(), {20, 0}, 10);
  EXPECT_TRUE(patch.contains({21.4, -1.4}));
  EXPECT_FALSE(patch.contains({21.5, -1.5}));
}

TEST(Route, ABoxThatCutsTheInnerCornerIsOffEvenWithAllCornersOn) {
  const Footprint box{{{16.2, 3.8}, pi / 4}, Shape::box(6, 1)};
  const RoadPatch patch(corner_road(), box.pose.position, 10);
  for (const Eigen::Vector2d& corner : corners(box)) ASSERT_TRUE(patch.contains(corner));
  EXPECT_FALSE(is_on_road(corner_road(), box));
  EXPECT_TRUE(is_on_road(corner_road(), {{{16.6, 3.4}, pi / 4}, box.shape}));
}

TEST(Route, ItsIndexChangesNoAnswer) {
  Route spiral{{}, 2, 1};
  for (int k = 0; k < 200; ++k) spiral.centerline.emplace_back((3 + 0.2 * k) * unit_vector(0.3 * k));
  const BoxIndex index = index_segments(spiral);
  int on_road = 0;
  for (int k = 0; k < 3000; ++k) {
    const Eigen::Vector2d centre = 0.03 * k * unit_vector(k);
    const Eigen::Vector2d point = centre + 1.9 * unit_vector(7 * k);
    const bool is_on = RoadPatch(spiral, point, 0).contains(point);
    ASSERT_EQ(RoadPatch(spiral, centre, 2, &index).contains(point), is_on) << point.transpose();
    on_road += static_cast<int>(is_on);
  }
  EXPECT_GT(on_road, 500);
  EXPECT_LT(on_road, 2500);
}

TEST(BoxIndex, FindsWhatAFullSearchFinds) {
  std::vector<Eigen::AlignedBox2d> boxes;
  for (int k = 0; k < 100; ++k) {
    const Eigen::Vector2d point = 5 * unit_vector(k);
    std::vector<int> expected;
    for (int b = 0; b < k; ++b) {
      if (boxes[b].exteriorDistance(point) <= 4) expected.push_back(b);
    }
    EXPECT_EQ(BoxIndex(boxes).near(point, 4), expected);
    boxes.emplace_back(0.1 * k * unit_vector(3 * k)).extend(0.1 * k * unit_vector(3 * k + 0.2));
  }
}

TEST(Area, HoldsItsPolygonsAndClosesTheCracksBetweenThem) {
  const Area area({{{0, 0}, {4, 0}, {4, 4}, {2, 1}, {0, 4}}, {{4.1, 0}, {9, 0}, {9, 4}, {4.1, 4}}}, 0.06);
  EXPECT_TRUE(area.contains({1, 1}));
  EXPECT_FALSE(area.contains({2, 3}));
  EXPECT_TRUE(area.contains({4.05, 2}));
  EXPECT_FALSE(area.contains({9.1, 2}));
}

TEST(Area, ClosesCracksButKeepsItsOuterEdge) {
  const auto strip = [](double from, double to) { return Polygon{{0, from}, {50, from}, {50, to}, {0, to}}; };
  const Area area({strip(0, 3), strip(3.08, 6), strip(6.3, 9)}, 0.1);
  for (const double y : {-0.004, 3.01, 3.04, 3.07}) EXPECT_TRUE(area.contains({20, y})) << y;
  for (const double y : {-0.01, -0.08, 6.05, 9.02}) EXPECT_FALSE(area.contains({20, y})) << y;
  EXPECT_FALSE(area.contains({50.05, 3.04}));
}

}  // namespace
}  // namespace riskway
