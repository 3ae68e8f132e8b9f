#include <gmock/gmock.h>

#include <regex>

#include "sim/loop/closed_loop.hpp"
#include "tests/support/input_errors.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::Contains;
using testing::HasSubstr;

class Lanelet2 : public testing::Test {
 protected:
  Scenario read(const std::vector<std::string>& overrides = {}) {
    folder.write("m.osm", osm);
    return read_scenario(folder.write("s.toml", R"(format = 1
duration = 30
lanelet2.file = 'm.osm'
ego = { position = [10, -1.75], speed = 8, cruise_speed = 20 }
goal = { position = [140, -5.25], radius = 1.5 })"),
                         overrides);
  }
  Lane lane(const std::string& id) {
    const Lanes lanes = read_map_alone(folder.write("m.osm", osm)).value_or(Scenario()).task.map->lanes;
    return lanes.at(lane_with_id(lanes, id).value_or(-1));
  }
  void edit(const std::string& pattern, const std::string& text) {
    osm = std::regex_replace(osm, std::regex(pattern), text);
  }
  std::string refusal_after(const std::string& pattern, const std::string& text) {
    const std::string whole = osm;
    edit(pattern, text);
    std::string refusal = test::refusal_of([&] { read(); });
    osm = whole;
    return refusal;
  }

  test::TemporaryFolder folder;
  std::string osm = test::contents_of(test::project_file("tests/samples/inputs/crossing.osm"));
};

TEST_F(Lanelet2, LanesRunWithTheLeftWayToTheirLeftWhicheverWayItIsStored) {
  EXPECT_EQ(lane("1").centerline.points().back(), Eigen::Vector2d(50, -1.75));
  EXPECT_EQ(lane("4").centerline.points().back(), Eigen::Vector2d(50, 1.75));
  EXPECT_DOUBLE_EQ(lane("1").width, 3.5);
  EXPECT_EQ(lane("1").links.size(), 1);
  EXPECT_EQ(read().task.map->side, TrafficSide::right);
}

TEST_F(Lanelet2, NeighboursShareAWayThatMayBeCrossed) {
  EXPECT_EQ(lane("2").alongside.size(), 1);
  EXPECT_EQ(lane("2").left.marking, Marking::solid);
  edit("\"dashed\"", "\"solid_dashed\"");
  EXPECT_EQ(lane("2").alongside.size(), 0);
  EXPECT_EQ(lane("3").alongside.size(), 1);
}

TEST_F(Lanelet2, LimitsAreInKilometresAnHourUnlessTheySayOtherwise) {
  EXPECT_DOUBLE_EQ(lane("1").speed_limit, 10);
  EXPECT_DOUBLE_EQ(lane("2").speed_limit, 11.176);
  EXPECT_DOUBLE_EQ(lane("3").speed_limit, 50 / 3.6);
}

TEST_F(Lanelet2, LightsAndSignsHoldAtTheirLines) {
  const std::shared_ptr<const Map> map = read().task.map;
  ASSERT_EQ(map->stop_lines.size(), 2);
  EXPECT_EQ(map->stop_lines[0].rule, LineRule::signal);
  EXPECT_NEAR(map->pose_of(map->stop_lines[0]).position.x(), 48, 1e-9);
  EXPECT_EQ(map->stop_lines[1].rule, LineRule::stop);
  EXPECT_NEAR(map->pose_of(map->stop_lines[1]).position.y(), -9, 1e-9);
  EXPECT_EQ(map->crosswalks.size(), 1);
}

TEST_F(Lanelet2, TheEgoWaitsAtALightThatTheScenarioSetsAndChangesLanes) {
  const Summary summary =
      run_closed_loop(read({"stop_line=[{ id = '111', phases = [{ colour = 'red', duration = 12 }, { colour = 'green', "
                            "duration = 99 }] }]"}));
  EXPECT_TRUE(summary.passed());
  EXPECT_LT(summary.ride.min_speed, 0.1);
  EXPECT_EQ(summary.ride.conduct.speeding_time, 0);
}

TEST_F(Lanelet2, TheOncomingLanesShowTheSideOfTheTraffic) {
  edit(R"re(role="left"(.*)role="right")re", R"(role="right"$1role="left")");
  EXPECT_EQ(read({"ego.position=[140, -1.75]", "goal.position=[10, -1.75]"}).task.map->side, TrafficSide::left);
}

TEST_F(Lanelet2, AStatedRightOfWayGoesBeforeTheOtherRulesUnlessItIsMutual) {
  const auto side_street = [&] {
    const Map map = *read().task.map;
    const auto is_it = [&](const Conflict& one) { return map.lanes[one.lane].id == "5"; };
    return std::ranges::find_if(map.conflicts, is_it)->priority;
  };
  const auto state = [&](const std::string& id, const std::string& first, const std::string& second) {
    edit("</osm>", "<relation id='" + id + "'><member type='relation' role='right_of_way' ref='" + first +
                       "'/><member type='relation' role='yield' ref='" + second +
                       "'/><tag k='subtype' v='right_of_way'/></relation></osm>");
    edit("<relation id=\"5\">", "$&<member type='relation' role='regulatory_element' ref='" + id + "'/>");
  };
  EXPECT_EQ(side_street(), Priority::yields);
  state("31", "5", "2");
  EXPECT_EQ(side_street(), Priority::has);
  state("32", "2", "5");
  EXPECT_EQ(side_street(), Priority::yields);
}

TEST_F(Lanelet2, ALineMayLieOnTheLaneletAfterAndReachesOverALargeJunction) {
  edit("v=\"48\"", "v=\"53\"");
  edit("v=\"58\"", "v=\"118\"");
  edit("v=\"62\"", "v=\"122\"");
  const Map map = *read().task.map;
  EXPECT_NEAR(map.pose_of(map.stop_lines.at(0)).position.x(), 53, 1e-9);
  EXPECT_GT(std::ranges::count(map.conflicts, 0, &Conflict::line), 0);
}

TEST_F(Lanelet2, ATwoWayLaneletKeepsToTheStatedSideAndItsLightBindsOneDirection) {
  edit("<relation id=\"1\">", "$&<tag k='one_way' v='no'/>");
  EXPECT_LT(lane("1").centerline.points().back().y(), -2);
  EXPECT_GT(lane("1/back").centerline.points().back().y(), -1.5);
  const auto map_with = [&](const std::vector<std::string>& keys) {
    return read_map_alone(folder / "m.osm", keys).value_or(Scenario()).task.map;
  };
  EXPECT_EQ(map_with({})->stop_lines.size(), 2);
  EXPECT_GT(map_with({"traffic.side=left"})->lanes.at(0).centerline.points().back().y(), -1.5);
}

TEST_F(Lanelet2, WhatItDoesNotObeyIsNamed) {
  edit("de206", "de999");
  edit(R"(v="traffic_light"/>\n)", "v=\"detection_area\"/>\n");
  const std::vector<std::string> warnings = read().warnings;
  EXPECT_THAT(warnings, Contains(HasSubstr("signs are not obeyed: 'de999'")));
  EXPECT_THAT(warnings, Contains(HasSubstr("'detection_area'")));
  EXPECT_THAT(warnings, Contains(HasSubstr("hold nobody")));
}

// On a zone's central meridian, UTM's scale is 0.9996. At 45° north a degree is 111,131.78 m by 78,846.84 m.
TEST_F(Lanelet2, DegreesAreProjectedAsUtmFromTheOrigin) {
  osm = R"(<osm><node id="1" lat="45" lon="9"/><node id="2" lat="45.001" lon="9"/>
<node id="3" lat="45" lon="9.00005"/><node id="4" lat="45.001" lon="9.00005"/>
<way id="5"><nd ref="1"/><nd ref="2"/></way><way id="6"><nd ref="3"/><nd ref="4"/></way>
<relation id="7"><member type="way" ref="5" role="left"/><member type="way" ref="6" role="right"/>
<tag k="type" v="lanelet"/></relation></osm>)";
  const Scenario scenario = read({"ego.position=[2, 10]", "goal.position=[2, 90]"});
  const Eigen::Vector2d end = scenario.task.map->lanes.at(0).centerline.points().back();
  EXPECT_NEAR(end.x(), 0.9996 * 78846.84 * 0.000025, 1e-3);
  EXPECT_NEAR(end.y(), 0.9996 * 111.13178, 1e-3);
  EXPECT_THAT(scenario.warnings, Contains(HasSubstr("lanelet2.origin = [45, 9]")));
  const Scenario moved = read({"lanelet2.origin=[45.001, 9]", "ego.position=[2, -90]", "goal.position=[2, -10]"});
  EXPECT_NEAR(moved.task.map->lanes.at(0).centerline.points().back().y(), 0, 1e-3);
}

TEST_F(Lanelet2, FaultsAreNamedWithTheirLine) {
  EXPECT_THAT(refusal_after("<nd ref=\"2\"/>", "<nd ref=\"99\"/>"),
              testing::ContainsRegex("m.osm:[0-9]+: <nd>: there is no node '99'"));
  EXPECT_THAT(refusal_after("ref=\"102\" role=\"right\"", "ref=\"102\" role=\"left\""), HasSubstr("needs one way"));
  EXPECT_THAT(refusal_after("25mph", "fast"), HasSubstr("'fast' is no speed"));
  EXPECT_THAT(refusal_after("<way id=\"102\"", "<way id=\"101\""), HasSubstr("another one has the id '101'"));
  EXPECT_THAT(refusal_after("v=\"lanelet\"", "v=\"route\""), HasSubstr("no lane to drive in"));
}

}  // namespace
}  // namespace riskway
