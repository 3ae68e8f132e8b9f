// What a road's objects, signs and lights mean, as the common tools write them.

#include <gmock/gmock.h>

#include "tests/support/input_errors.hpp"
#include "tests/support/storyboards.hpp"

namespace riskway::test::xosc {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string replaced(std::string text, const std::string& before, const std::string& after) {
  return text.replace(text.find(before), before.size(), after);
}

/// The ego drives from x = 10 to 150 in the lane -1.
Scenario drive_on(const std::string& xodr, const std::string& tables = "", const std::vector<std::string>& keys = {}) {
  TemporaryFolder folder;
  folder.write("r.xodr", xodr);
  return read_scenario(folder.write("s.toml", R"(format = 1
duration = 20
opendrive.file = 'r.xodr'
ego = { position = [10, -1.75], speed = 10, cruise_speed = 10 }
goal = { position = [150, -1.75], radius = 2 }
)" + tables),
                       keys);
}

std::vector<FixedObstacle> obstacles_among(const std::string& objects) {
  return drive_on(road("<line/>", tag("objects", "", objects))).task.fixed.obstacles();
}

Scenario with_signals(const std::string& signals, const std::string& tables = "") {
  return drive_on(road("<line/>", tag("signals", "", signals)), tables);
}

std::string sign(const std::string& attributes, const std::string& inside = "") {
  return tag("signal", "id='7' s='80' t='-8' orientation='+' " + attributes, inside);
}

std::vector<std::string> lines_of(const Scenario& scenario, LineRule rule) {
  std::vector<std::string> ids;
  for (const StopLine& line : scenario.task.map->stop_lines) {
    if (line.rule == rule) ids.push_back(line.id);
  }
  std::ranges::sort(ids);
  return ids;
}

double limit_at(const Scenario& scenario, double x) {
  const Map& map = *scenario.task.map;
  return map.lanes.at(map.along({{x, -1.75}, 0}, 1).value_or(LaneSpot{-1}).lane).speed_limit;
}

/// A second road, along y through x = 100, at that height.
std::string with_road_across(double height, const std::string& own_signals = "", const std::string& its_signals = "") {
  const std::string first = road("<line/>", tag("signals", "", own_signals));
  std::string second = road("<line/>", tag("signals", "", its_signals) + "<elevationProfile><elevation s='0' a='" +
                                           std::to_string(height) + "' b='0' c='0' d='0'/></elevationProfile>");
  second = replaced(second, "id='1' length", "id='2' length");
  second = replaced(second, "x='0' y='0' hdg='0'", "x='100' y='-100' hdg='1.5707963267949'");
  return replaced(first, "</OpenDRIVE>", "") + second.substr(second.find("<road"));
}

TEST(OpenDriveObjects, PaintIsNoObstacleAndIsNamed) {
  const std::string arrow = "<object id='1' name='Arrow' type='-1' s='60' t='-1.75' length='4' width='1'/>";
  const Scenario scenario = drive_on(road("<line/>", tag("objects", "", arrow)));
  EXPECT_THAT(scenario.task.fixed.obstacles(), IsEmpty());
  EXPECT_THAT(scenario.warnings, Contains(HasSubstr("'Arrow'")));
}

TEST(OpenDriveObjects, AnOutlinesCornersSayHowHighItIs) {
  const auto outlined = [](const std::string& heights) {
    std::string corners;
    for (const char* place : {"u='0' v='0' ", "u='2' v='0' ", "u='0' v='2' "})
      corners += tag("cornerLocal", place + heights);
    return obstacles_among(tag("object", "id='1' type='obstacle' s='60' t='-2'", tag("outline", "", corners))).size();
  };
  EXPECT_EQ(outlined("z='0' height='0'"), 0);
  EXPECT_EQ(outlined("z='0' height='1'"), 1);
  EXPECT_EQ(outlined("z='5' height='1'"), 0);
}

TEST(OpenDriveObjects, AnOpenOutlineIsAThinWall) {
  const std::string corners = "<cornerLocal u='0' v='0'/><cornerLocal u='2' v='0'/><cornerLocal u='2' v='2'/>";
  EXPECT_EQ(
      obstacles_among(tag("object", "id='1' type='barrier' s='60' t='-2'", tag("outline", "closed='false'", corners)))
          .size(),
      2);
}

TEST(OpenDriveObjects, OnlyTheTrunkOfATallTreeIsInTheWay) {
  EXPECT_LT(obstacles_among("<object id='1' type='tree' s='60' t='-10' radius='6' height='14'/>").at(0).radius, 0.5);
  EXPECT_EQ(obstacles_among("<object id='1' type='tree' s='60' t='-10' radius='1' height='2'/>").at(0).radius, 1);
}

TEST(OpenDriveSignals, OtherCountriesSignsCount) {
  EXPECT_THAT(lines_of(with_signals(sign("country='US' type='R1-1'")), LineRule::stop), ElementsAre("1/-1", "1/-2"));
  EXPECT_THAT(lines_of(with_signals(sign("country='FR' type='AB3a'")), LineRule::yield), ElementsAre("1/-1", "1/-2"));
  EXPECT_NEAR(limit_at(with_signals(sign("country='US' type='R2-1' value='25'")), 100), 11.176, 1e-9);
  EXPECT_THAT(with_signals(sign("country='JP' type='330'")).warnings, Contains(HasSubstr("not obeyed: 'JP 330'")));
}

TEST(OpenDriveSignals, ALimitMayBeItsSubtypeOrAZone) {
  EXPECT_DOUBLE_EQ(limit_at(with_signals(sign("country='DE' type='274' subtype='30'")), 100), 30 / 3.6);
  EXPECT_DOUBLE_EQ(limit_at(with_signals(sign("country='DE' type='274' subtype='53'")), 100), 30 / 3.6);
  const Scenario zone = with_signals(sign("country='DE' type='274.1'"));
  EXPECT_DOUBLE_EQ(limit_at(zone, 100), 30 / 3.6);
  EXPECT_TRUE(std::isinf(limit_at(zone, 50)));
}

TEST(OpenDriveSignals, ATownsLimitHoldsAgainWhereOneInsideItEnds) {
  std::string signs;
  for (const auto& [s, kind] : {std::pair("20", "310"), {"40", "274.1"}, {"60", "274.2"}, {"90", "311"}})
    signs += tag("signal", std::string("id='1' t='-8' orientation='+' s='") + s + "' type='" + kind + "'");
  const Scenario scenario = with_signals(signs);
  EXPECT_DOUBLE_EQ(limit_at(scenario, 50), 30 / 3.6);
  EXPECT_DOUBLE_EQ(limit_at(scenario, 70), 50 / 3.6);
  EXPECT_TRUE(std::isinf(limit_at(scenario, 100)));
}

TEST(OpenDriveSignals, AnArrowIsALight) {
  EXPECT_THAT(lines_of(with_signals(sign("type='1000011' subtype='30'")), LineRule::signal),
              ElementsAre("1/-1", "1/-2"));
}

TEST(OpenDriveSignals, AValidityGoesBeforeAnOrientationThatContradictsIt) {
  const std::string signals =
      sign("type='1000001'", "<validity fromLane='0' toLane='0'/>") +
      tag("signalReference", "id='7' s='70' t='0' orientation='-'", "<validity fromLane='-1' toLane='-1'/>");
  const Scenario scenario = with_signals(signals);
  EXPECT_THAT(lines_of(scenario, LineRule::signal), ElementsAre("1/-1"));
  EXPECT_EQ(scenario.task.map->stop_lines.at(0).station, 70);
}

TEST(OpenDriveSignals, LightsWhoseTrafficCrossesAreNeverGreenTogether) {
  const Scenario scenario =
      drive_on(with_road_across(0, sign("type='1000001'"), replaced(sign("type='1000001'"), "id='7'", "id='8'")));
  ASSERT_EQ(scenario.signals.size(), 4);
  std::array<int, 2> green_seconds{};
  for (int time = 0; time < 84; ++time) {
    const std::array colours{scenario.signals.front().colour_at(time + 0.5),
                             scenario.signals.back().colour_at(time + 0.5)};
    EXPECT_GT(std::ranges::count(colours, SignalColour::red), 0) << time;
    for (const int k : {0, 1}) green_seconds.at(k) += static_cast<int>(colours.at(k) == SignalColour::green);
  }
  EXPECT_THAT(green_seconds, ElementsAre(30, 30));
}

TEST(OpenDriveSignals, AScenarioReplacesACycleByTheIdOfItsLightOrLine) {
  const auto red_lines = [](const std::string& id) {
    const Scenario scenario = with_signals(
        sign("type='1000001'"), "[[stop_line]]\nid = '" + id + "'\nphases = [{ colour = 'red', duration = 9 }]");
    return std::ranges::count_if(scenario.signals,
                                 [](const SignalCycle& cycle) { return cycle.colour_at(1) == SignalColour::red; });
  };
  EXPECT_EQ(red_lines("7"), 2);
  EXPECT_EQ(red_lines("1/-2"), 1);
  EXPECT_THAT(refusal_of([&] { red_lines("9"); }), HasSubstr("'9'"));
}

TEST(OpenDriveLanes, AReversedOneRunsTheOtherWay) {
  const Scenario scenario = drive_on(replaced(road(), "id='-2'", "id='-2' direction='reversed'"));
  EXPECT_EQ(scenario.task.map->lanes.at(lane_with_id(scenario.task.map->lanes, "1/-2").value_or(-1))
                .centerline.points()
                .back()
                .x(),
            0);
}

TEST(OpenDriveLanes, OddButValidFilesLoad) {
  const std::string steep =
      "<width sOffset='0' a='0' b='0' c='1.5e6' d='-1e9'/>"
      "<width sOffset='0.001' a='0.5' b='0' c='0' d='0'/>";
  for (const std::string& lane : {tag("lane", "type='none' id='-3'"), tag("lane", "type='shoulder' id='-3'", steep)})
    EXPECT_EQ(drive_on(replaced(road(), "</right>", lane + "</right>")).task.map->lanes.size(), 4) << lane;
  std::string tiny = with_road_across(0);
  tiny = replaced(replaced(tiny, "id='2' length='600'", "id='2' length='1e-7'"), "949' length='600'",
                  "949' length='1e-7'");
  EXPECT_EQ(drive_on(tiny).task.map->lanes.size(), 8);
}

TEST(OpenDriveLanes, ALinkBeyondACroppedMapIsADeadEnd) {
  const std::string link = "<link><successor elementType='road' elementId='44' contactPoint='start'/></link>";
  EXPECT_THAT(drive_on(road("<line/>", link)).warnings, Contains(HasSubstr("dead ends: '44'")));
}

TEST(OpenDriveLanes, TheHeadersOffsetMovesTheMap) {
  const std::string moved = replaced(road(), "<road ", "<header><offset x='-40' y='0' z='0' hdg='0'/></header><road ");
  EXPECT_TRUE(drive_on(moved).task.map->area->contains({-39, -1}));
  EXPECT_FALSE(drive_on(moved).task.map->area->contains({561, -1}));
}

TEST(OpenDriveLanes, ACarOnABridgeIsNeitherTouchedNorHeeded) {
  const std::string car = "[[actor]]\nid = 'above'\ntype = 'car'\nposition = [101.75, -1.75]\nheading_deg = 90\n";
  const Summary under = run_closed_loop(drive_on(with_road_across(8), car));
  EXPECT_EQ(under.outcome, Outcome::goal);
  EXPECT_GT(under.ride.min_speed, 9.9);
  EXPECT_EQ(under.ride.nearest_actor, "");
  EXPECT_EQ(run_closed_loop(drive_on(with_road_across(0), car)).ride.nearest_actor, "above");
}

}  // namespace
}  // namespace riskway::test::xosc
