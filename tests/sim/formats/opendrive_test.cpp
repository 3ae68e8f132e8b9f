#include <gmock/gmock.h>

#include <fstream>
#include <sstream>

#include "planner/map/lane_network.hpp"
#include "sim/formats/opendrive/lane_map.hpp"
#include "sim/formats/opendrive/read_network.hpp"
#include "sim/loop/closed_loop.hpp"
#include "tests/support/reference.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway::test {
namespace {

using TextEdits = std::vector<std::pair<std::string, std::string>>;

/// A drive round the sample's corner, with the first place of each text in the file replaced.
Scenario corner_with(const TextEdits& edits = {}, const std::vector<std::string>& overrides = {}) {
  std::string text = read_text_file(project_file("tests/samples/inputs/corner.xodr"), 1);
  for (const auto& [before, after] : edits) text.replace(text.find(before), before.size(), after);
  TemporaryFolder folder;
  folder.write("corner.xodr", text);
  return read_scenario(folder.write("s.toml", R"(format = 1
duration = 40
opendrive.file = 'corner.xodr'
ego = { position = [10, -1.75], speed = 10, cruise_speed = 20 }
goal = { position = [111.75, 70], radius = 2 })"),
                       overrides);
}

const Lane& lane_called(const Scenario& scenario, const std::string& id) {
  return scenario.task.map->lanes.at(lane_with_id(scenario.task.map->lanes, id).value_or(-1));
}

std::string corner_refusal(const TextEdits& edits, const std::vector<std::string>& overrides = {}) {
  try {
    corner_with(edits, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

TEST(PlanCurve, AnArcOfSeveralTurnsStaysOnItsCircle) {
  const Pose pose = PlanCurve::clothoid(200, -0.1, -0.1).pose_at(173);
  EXPECT_NEAR(pose.position.x(), 10 * std::sin(17.3), 1e-9);
  EXPECT_NEAR(pose.position.y(), 10 * std::cos(17.3) - 10, 1e-9);
  EXPECT_NEAR(pose.heading, -17.3, 1e-12);
}

TEST(PlanCurve, ASpiralFollowsTheFresnelIntegrals) {
  // With a heading of pi s² / 2, it is at (C(s), S(s)).
  const Pose pose = PlanCurve::clothoid(3, 0, 3 * pi).pose_at(2);
  EXPECT_NEAR(pose.position.x(), 0.4882534061, 1e-9);
  EXPECT_NEAR(pose.position.y(), 0.3434156784, 1e-9);
}

TEST(PlanCurve, PolynomialsAreMeasuredByTheirArcLength) {
  const auto arc_to = [](double u) { return u * std::hypot(1, u / 10) / 2 + 5 * std::asinh(u / 10); };  // of u² / 20
  for (const PlanCurve& curve : {PlanCurve::graph(arc_to(30), {{0, 0, 0.05, 0}}),
                                 PlanCurve::parametric(arc_to(30), {{0, 30, 0, 0}}, {{0, 0, 45, 0}}, 1)}) {
    const Pose pose = curve.pose_at(arc_to(20));
    EXPECT_NEAR((pose.position - Eigen::Vector2d(20, 20)).norm(), 0, 1e-6);
    EXPECT_NEAR(pose.heading, std::atan(2), 1e-6);
  }
}

TEST(OpenDrive, LanesRunWithTheirTrafficAndKeepTheirLinksAndRules) {
  const Scenario scenario = corner_with();
  const auto next_of = [&](const std::string& id) {
    const std::vector<LaneLink>& links = lane_called(scenario, id).links;
    return links.size() == 1 ? scenario.task.map->lanes[links[0].lane].id : std::to_string(links.size()) + " links";
  };
  EXPECT_EQ(next_of("1/-1"), "1/-1/2");
  EXPECT_EQ(next_of("1/-2"), "1/-1/2");
  EXPECT_EQ(next_of("1/-1/2"), "2/-1");
  EXPECT_EQ(next_of("2/-1"), "3/1/2");
  EXPECT_EQ(next_of("3/1/2"), "3/1");
  EXPECT_EQ(next_of("1/1/2"), "1/1");
  EXPECT_EQ(next_of("1/1"), "0 links");
  EXPECT_NEAR(lane_called(scenario, "2/-1").centerline.length(), 11.75 * pi / 2, 0.01);
  EXPECT_NEAR((lane_called(scenario, "3/1").centerline.points().front() - Eigen::Vector2d(111.75, 50)).norm(), 0, 1e-4);
  EXPECT_DOUBLE_EQ(lane_called(scenario, "1/1").speed_limit, 50 / 3.6);
  EXPECT_DOUBLE_EQ(lane_called(scenario, "3/1").speed_limit, 5);
  EXPECT_TRUE(std::isinf(lane_called(scenario, "3/1/2").speed_limit));
  EXPECT_TRUE(std::isinf(lane_called(scenario, "3/-1/2").speed_limit));
  ASSERT_EQ(scenario.task.map->stop_lines.size(), 1U);
  EXPECT_EQ(scenario.task.map->stop_lines[0].rule, LineRule::stop);
  EXPECT_NEAR(scenario.task.map->pose_of(scenario.task.map->stop_lines[0]).position.x(), 98, 1e-9);
}

TEST(OpenDrive, ALaneThatNarrowsToNothingEndsInItsNeighbour) {
  const Scenario scenario =
      corner_with({{R"(id="-2" type="driving"><link><successor id="-1"/></link>)", "id='-2' type='driving'>"}});
  const std::vector<LaneLink>& links = lane_called(scenario, "1/-2").links;
  ASSERT_EQ(links.size(), 1U);
  EXPECT_EQ(scenario.task.map->lanes[links[0].lane].id, "1/-1");
  const Polyline& line = lane_called(scenario, "1/-2").centerline;
  EXPECT_NEAR(line.point_at(30).y(), -5, 1e-9);
  EXPECT_NEAR(line.points().back().y(), -1.75, 1e-6);
  EXPECT_DOUBLE_EQ(links[0].entry, 60);
}

TEST(OpenDrive, OnlyThePavedLanesAreDrivable) {
  const auto is_drivable = [](const TextEdits& edits, double x, double y) {
    return corner_with(edits).task.map->area->contains({x, y});
  };
  EXPECT_TRUE(is_drivable({}, 50, -4.4));
  EXPECT_FALSE(is_drivable({}, 50, -4.6));
  EXPECT_FALSE(is_drivable({}, 80, -3.6));
  EXPECT_TRUE(is_drivable({{"sidewalk", "shoulder"}}, 80, -5.4));
  EXPECT_FALSE(is_drivable({{"sidewalk", "shoulder"}}, 80, -5.6));
}

TEST(OpenDrive, LeftHandTrafficRunsTheOtherWay) {
  const Scenario scenario = corner_with({{"<road id=\"1\"", "<road rule='LHT' id='1'"}},
                                        {"ego.position=[10, 1.75]", "goal.position=[90, 1.75]"});
  EXPECT_EQ(scenario.ego.pose.heading, 0);
  EXPECT_EQ(lane_called(scenario, "1/-1").centerline.points().back().x(), 0);
}

TEST(OpenDrive, TheEgoDrivesRoundTheCornerByTheRules) {
  const Summary summary = run_closed_loop(corner_with());
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_LT(summary.ride.min_speed, 0.1);
  EXPECT_THAT(summary.ride.conduct.violations, testing::IsEmpty());
  EXPECT_EQ(summary.ride.conduct.speeding_time, 0);
}

TEST(OpenDrive, FaultsAreNamedWithTheirLine) {
  using testing::HasSubstr;
  EXPECT_THAT(corner_refusal({{"<line/>", "<bezier/>"}}), HasSubstr("corner.xodr:8: <geometry>: it needs a line"));
  EXPECT_THAT(corner_refusal({{"id=\"-2\"", "id='-3'"}}), HasSubstr(":15: <lane>: the ids in <right> must count"));
  EXPECT_THAT(corner_refusal({{"a=\"3.5\"", "a='3,5'"}}), HasSubstr("'3,5' is not a number"));
  EXPECT_THAT(corner_refusal({{"km/h", "knots"}}), HasSubstr("the unit must be"));
  EXPECT_THAT(corner_refusal({{"length=\"100\"", "length='1e6'"}}), HasSubstr("longer than the limit of 2000 km"));
  EXPECT_THAT(corner_refusal({{"d=\"0\"", "d='1e6'"}}), HasSubstr("a lane of the road '1' is out of bounds"));
  EXPECT_THAT(corner_refusal({}, {"road.left=2"}), HasSubstr("the map's file gives the road"));
  EXPECT_THAT(corner_refusal({}, {"ego.position=[10, 30]"}), HasSubstr("ego.position: this is in no lane"));
  EXPECT_THAT(corner_refusal({}, {"goal.position=[30, 40]"}), HasSubstr("the nearest is '1/1' at [30.0, 1.8]"));
}

std::vector<std::vector<std::string>> rows_below_header(const std::filesystem::path& file, char separator) {
  std::vector<std::vector<std::string>> rows;
  std::ifstream stream(file);
  std::string line;
  std::getline(stream, line);
  while (std::getline(stream, line)) {
    std::istringstream cells(line);
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, separator);) rows.back().push_back(cell);
  }
  return rows;
}

/// Of the lanes' centres from those in a table with the columns road, lane, s, x, y, width and driving.
double largest_error(const opendrive::Network& network, const std::filesystem::path& table) {
  const Lanes lanes = opendrive::road_map_of(network).parts.lanes;
  const LaneIndex index(lanes);
  double largest = 0;
  for (const std::vector<std::string>& row : rows_below_header(table, ',')) {
    const opendrive::Road& road = *std::ranges::find(network.roads, row[0], &opendrive::Road::id);
    const double s = std::stod(row[2]);
    const double section = opendrive::record_at(road.sections, s).first;
    const int lane = std::stoi(row[1]);
    const Range t = road.borders_at(section, lane, s);
    const Eigen::Vector2d expected(std::stod(row[3]), std::stod(row[4]));
    largest = std::max(largest, (road.pose_at(s).to_world({0, (t.low + t.high) / 2}) - expected).norm());
    const auto is_narrow_at = [&](double at) {
      const Range there = road.borders_at(section, lane, at);
      return there.high - there.low < 2;
    };
    const auto next = road.sections.upper_bound(section);
    // A taper's centreline leads into its neighbour's instead.
    if (row[6] != "1" || is_narrow_at(section) || is_narrow_at(next != road.sections.end() ? next->first : road.length))
      continue;
    double nearest = 1;
    for (const LaneSpot& spot : index.near(lanes, expected, nearest)) nearest = std::min(nearest, spot.distance);
    largest = std::max(largest, nearest);
  }
  return largest;
}

using OpenDriveReference = ReferenceTest;

TEST_F(OpenDriveReference, LaneCentresAgreeWithEsmini) {
  const std::vector<std::vector<std::string>> roads = rows_below_header(folder / "openscenario/roads.tsv", '\t');
  ASSERT_FALSE(roads.empty());
  for (const std::vector<std::string>& road : roads) {
    const double doubt = std::stod(road[3]);
    if (doubt > 1) continue;  // it is banked, and our world is flat
    const opendrive::Network network = opendrive::read_network(folder / "../data/openscenario" / road[1]);
    EXPECT_LT(largest_error(network, folder / "openscenario/roads" / (road[0] + ".csv")), doubt > 0.01 ? 0.03 : 0.01)
        << road[0];
  }
}

}  // namespace
}  // namespace riskway::test
