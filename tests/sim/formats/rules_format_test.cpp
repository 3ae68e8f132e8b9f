#include <gmock/gmock.h>

#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"
#include "tests/support/streets.hpp"

namespace riskway::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string refusal_of(const std::string& tables, const std::vector<std::string>& overrides = {}) {
  try {
    scenario_from(crossed_street() + tables, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

TEST(RuleKeys, AreRefusedWithTheirCause) {
  EXPECT_THAT(refusal_of(line_at_70("stop"), {"stop_line.line.position=[70, 3]"}),
              HasSubstr("stop_line.position: this is off the lane 'road', 3.0 m from its centerline"));
  EXPECT_THAT(refusal_of(line_at_70("stop"), {"stop_line.line.lane=north", "stop_line.line.position=[81.75, 310]"}),
              HasSubstr("off the lane 'north', 10.0 m"));
  EXPECT_THAT(refusal_of(line_at_70("signal")), HasSubstr("s.toml:16: stop_line.phases: a signal needs phases"));
  const std::string flow = "[[flow]]\nlane = 'north'\nvehicles_per_hour = 100\n";
  EXPECT_THAT(refusal_of(flow + flow),
              testing::ContainsRegex("s.toml:19: flow.id: duplicate id 'north', first used at .*s.toml:16"));
  EXPECT_THAT(refusal_of(line_at_70("signal", "phases = []")), HasSubstr("a signal needs phases"));
  EXPECT_THAT(refusal_of(line_at_70("signal", "phases = ['red']")), HasSubstr("must be a list such as"));
  EXPECT_THAT(refusal_of(signal_at_70("gren", 1, "red")), HasSubstr("'gren' is not one of red, yellow, green, off"));
  EXPECT_THAT(refusal_of(line_at_70("stop", "offset = 3")), HasSubstr("only a signal has this"));
  EXPECT_THAT(refusal_of(line_at_70("stop", "toward = 'north'")), HasSubstr("does not lead into this one"));
  EXPECT_THAT(refusal_of(zebra_at_50(), {"crosswalk.zebra.corners=[[0, 20], [4, 20], [4, 24]]"}),
              HasSubstr("on no lane"));
  EXPECT_THAT(refusal_of("", {"ego.lane=north"}), HasSubstr("the ego starts neither in this lane"));
  EXPECT_THAT(refusal_of("", {"ego.lane=road", "goal.position=[78.25, -50]"}), HasSubstr("no way along the lanes"));
  EXPECT_THAT(refusal_of("[[flow]]\nlane = 'road'\nto = 'north'\nvehicles_per_hour = 1"), HasSubstr("no connections"));
  EXPECT_THAT(
      refusal_of(actor("road-2", "car", "position = [0, 9]") + "[[flow]]\nlane = 'road'\nvehicles_per_hour = 1"),
      HasSubstr("the id of the actor 'road-2'"));
  EXPECT_THAT(refusal_of(line_at_70("stop") + "[[event]]\nwhen = 'is_red(line)'"), HasSubstr("unknown signal 'line'"));
}

TEST(RuleKeys, BindTheEgoOnlyIfOneIsStated) {
  EXPECT_FALSE(scenario_from(crossed_street()).task.map->has_rules);
  const Scenario limited = scenario_from(crossed_street(), {"road.speed_limit=8", "lane.north.speed_limit=12"});
  ASSERT_TRUE(limited.task.map->has_rules);
  EXPECT_EQ(limited.task.map->lanes[1].speed_limit, 8);
  EXPECT_EQ(limited.task.map->lanes[2].speed_limit, 12);
}

TEST(RuleKeys, GiveARouteThroughTheViaPoints) {
  const std::vector<std::string> turn{"ego.lane=road", "goal.position=[78.25, -50]"};
  const auto lanes_taken = [](const Scenario& scenario) {
    std::vector<std::string> ids;
    for (const LaneStretch& stretch : scenario.task.route.value_or(Route()).path)
      ids.push_back(scenario.task.map->lanes[stretch.lane].id);
    return ids;
  };
  EXPECT_THAT(lanes_taken(scenario_from(crossed_street() + right_turn(), turn)), ElementsAre("road", "right", "south"));
  const std::string loop =
      "[[lane]]\nid = 'loop'\ncenterline = [[100, 0], [130, 0], [130, 50], [78.25, 50], [78.25, 30]]\n";
  EXPECT_THAT(
      lanes_taken(scenario_from(crossed_street() + right_turn() + loop, {turn[0], turn[1], "goal.via=[[130, 25]]"})),
      ElementsAre("road", "loop", "south"));
}

/// A straight lanelet, 4 m wide, between two points.
std::string lanelet_xml(int id, const Eigen::Vector2d& from, const Eigen::Vector2d& to, const std::string& more = "") {
  const auto bound = [&](const std::string& tag, double side) {
    std::string text = "<" + tag + ">";
    for (const Eigen::Vector2d& end : {from, to}) {
      const Eigen::Vector2d point = end + side * turned_left((to - from).normalized());
      text += "<point><x>" + std::to_string(point.x()) + "</x><y>" + std::to_string(point.y()) + "</y></point>";
    }
    return text + "</" + tag + ">";
  };
  return "<lanelet id='" + std::to_string(id) + "'>" + bound("leftBound", 2) + bound("rightBound", -2) + more +
         "</lanelet>";
}

/// Lanelet 1 ends at x = 50 with the references `rules`, and goes on in 2 and, to the left, in 3. The goal is lanelet 2
/// in the steps from 0 to `last_step`, and the run starts at step 10.
Scenario fork_with(const std::string& map, const std::string& more, int last_step = 400,
                   const std::vector<std::string>& overrides = {}) {
  const std::string text =
      "<commonRoad commonRoadVersion='2020a' timeStepSize='0.1'>" +
      lanelet_xml(1, {0, 0}, {50, 0}, "<successor ref='2'/><successor ref='3'/>" + map) +
      lanelet_xml(2, {50, 0}, {120, 0}) + lanelet_xml(3, {50, 0}, {80, 15}) + more +
      "<intersection id='9'><incoming id='8'><incomingLanelet ref='1'/><successorsLeft ref='3'/></incoming>"
      "</intersection><planningProblem id='7'><initialState><position><point><x>10</x><y>0</y></point></position>"
      "<orientation><exact>0</exact></orientation><time><exact>10</exact></time><velocity><exact>10</exact></velocity>"
      "</initialState><goalState><position><rectangle><length>20</length><width>4</width><center><x>80</x><y>0</y>"
      "</center></rectangle></position><time><intervalStart>0</intervalStart><intervalEnd>" +
      std::to_string(last_step) + "</intervalEnd></time></goalState></planningProblem></commonRoad>";
  TemporaryFolder folder;
  return read_scenario(folder.write("fork.xml", text), overrides);
}

/// Red for 10 s and then green for 5 s.
std::string light_xml(const std::string& in_cycle = "", const std::string& more = "", const std::string& red = "red") {
  return "<trafficLight id='5'><cycle><cycleElement><duration>100</duration><color>" + red +
         "</color></cycleElement><cycleElement><duration>50</duration><color>green</color></cycleElement>" + in_cycle +
         "</cycle>" + more + "</trafficLight>";
}

constexpr const char* light_reference = "<trafficLightRef ref='5'/>";

// commonroad-io begins the cycle at the time step `timeOffset`.
TEST(CommonRoadRules, LightsKeepTheirCyclesOffsetsAndDirections) {
  const Scenario scenario =
      fork_with(light_reference, light_xml("<timeOffset>30</timeOffset>", "<direction>left</direction>"));
  ASSERT_EQ(scenario.task.map->stop_lines.size(), 1U);
  const StopLine& line = scenario.task.map->stop_lines[0];
  EXPECT_EQ(line.id, "1/5");
  EXPECT_EQ(line.station, 50);
  EXPECT_THAT(line.toward, ElementsAre(2));
  EXPECT_EQ(scenario.signals.at(0).colour_at(1.9), SignalColour::green);
  EXPECT_EQ(scenario.signals.at(0).colour_at(2), SignalColour::red);
  EXPECT_EQ(scenario.signals.at(0).colour_at(12), SignalColour::green);
  EXPECT_GT(run_closed_loop(scenario).ride.min_speed, 9);  // the arrow is not the ego's
  EXPECT_THROW(fork_with(light_reference, light_xml("", "", "blue")), InputError);
}

TEST(CommonRoadRules, SignsHoldAtTheStopLineUnlessALightWorks) {
  const std::string sign =
      "<trafficSign id='6'><trafficSignElement><trafficSignID>206</trafficSignID></trafficSignElement></trafficSign>";
  const std::string line =
      "<stopLine><point><x>45</x><y>2</y></point><point><x>45</x><y>-2</y></point>"
      "<trafficSignRef ref='6'/><trafficLightRef ref='5'/></stopLine>";
  const Scenario dark = fork_with(line, sign + light_xml("", "<active>false</active>"));
  ASSERT_EQ(dark.task.map->stop_lines.size(), 1U);
  EXPECT_EQ(dark.task.map->stop_lines[0].rule, LineRule::stop);
  EXPECT_NEAR(dark.task.map->stop_lines[0].station, 45, 1e-9);
  const Scenario lit = fork_with(line, sign + light_xml());
  ASSERT_EQ(lit.task.map->stop_lines.size(), 1U);
  EXPECT_EQ(lit.task.map->stop_lines[0].rule, LineRule::signal);
}

TEST(CommonRoadRules, ASettingDecidesBetweenTheGoalAndARedLight) {
  const auto run_until = [](int last_step, const std::vector<std::string>& overrides) {
    const Summary summary = run_closed_loop(fork_with(light_reference, light_xml(), last_step, overrides));
    return std::pair(summary.outcome, summary.ride.conduct.count(ViolationKind::red_light));
  };
  EXPECT_EQ(run_until(400, {}), std::pair(Outcome::goal, std::int64_t{0}));
  EXPECT_EQ(run_until(80, {}), std::pair(Outcome::goal, std::int64_t{1}));
  EXPECT_EQ(run_until(80, {"planner.goal_before_rules=false"}), std::pair(Outcome::timeout, std::int64_t{0}));
}

}  // namespace
}  // namespace riskway::test
