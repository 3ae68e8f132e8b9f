#include <gmock/gmock.h>

#include "tests/support/storyboards.hpp"

namespace riskway::test::xosc {
namespace {

TEST(StoryboardTriggers, AnEdgeNeedsAnEarlierValueAndADelayFollowsIt) {
  const Played run({.events = event("at_once", when(condition(time_is("lessThan", 2)))) +
                              event("never", when(condition(time_is("lessThan", 2), "rising"))) +
                              event("falls", when(condition(time_is("lessThan", 2), "falling", 1.5))) +
                              event("both", when(condition(time_is("greaterOrEqual", 1), "rising") +
                                                 condition(time_is("greaterOrEqual", 2)))) +
                              event("either", from(7) + from(5))});
  EXPECT_EQ(run.time_of("at_once"), 0);
  EXPECT_EQ(run.time_of("never"), -1);
  EXPECT_DOUBLE_EQ(run.time_of("falls"), 3.5);
  EXPECT_EQ(run.time_of("both"), -1);
  EXPECT_DOUBLE_EQ(run.time_of("either"), 5);
  EXPECT_EQ(run.summary.outcome, Outcome::goal);
  EXPECT_DOUBLE_EQ(run.summary.time, 10);
}

TEST(StoryboardTriggers, PrioritiesDecideBetweenTheEventsOfAManeuver) {
  const auto with = [](const std::string& priority) {
    return Played({.events = event("slow", from(0), speed(0, dynamics("linear", "time", 5))) +
                             event("second", from(1), no_action, "priority='" + priority + "'")});
  };
  EXPECT_NEAR(with("override").other(9).speed, 8, 1e-9);
  EXPECT_NEAR(with("overwrite").other(9).speed, 8, 1e-9);
  EXPECT_EQ(with("parallel").other(9).speed, 0);
  EXPECT_DOUBLE_EQ(with("parallel").time_of("second"), 1);
  EXPECT_EQ(with("skip").time_of("second"), -1) << "a skip uses up its one execution";
  EXPECT_DOUBLE_EQ(with("skip' maximumExecutionCount='1000").time_of("second"), 5);
}

TEST(StoryboardSignals, EachLightOnALaneHasItsOwnLineAndConditionsKnowItsColour) {
  const auto light = [](const std::string& id, const std::string& s) {
    return tag("signal", "type='1000001' orientation='+' id='" + id + "' s='" + s + "'");
  };
  const auto set = [](const std::string& id, const std::string& state) {
    return nest({"GlobalAction", "InfrastructureAction", "TrafficSignalAction"},
                tag("TrafficSignalStateAction", "name='" + id + "' state='" + state + "'"));
  };
  const auto shows = [](const std::string& state) {
    return when(
        condition(tag("ByValueCondition", "", tag("TrafficSignalCondition", "name='near' state='" + state + "'"))));
  };
  const Played run({.events = event("dark", shows("off")) + event("a", from(0.5), set("near", "on;off;off")) +
                              event("b", from(0.5), set("far", "green")) + event("red", shows("red")),
                    .xodr = road("<line/>", tag("signals", "", light("near", "60") + light("far", "400"))),
                    .overrides = {}});
  EXPECT_EQ(run.time_of("dark"), 0);
  EXPECT_NEAR(run.time_of("red"), 0.5, 0.011);
  EXPECT_NEAR(run.at(10).ego.pose.position.x(), 56, 2);
}

TEST(StoryboardHandOver, ThePlannerKeepsTheEgoWhileItHasEitherDomainAndARunWithoutItSaysSo) {
  const auto activate = [](const std::string& domains) {
    return nest({"PrivateAction"}, tag("ActivateControllerAction", domains));
  };
  const std::string both = activate("longitudinal='true' lateral='true'");
  const Played partly({.events = event("on", from(0), both) + event("off", from(0.5), activate("lateral='false'")),
                       .actor = "Ego",
                       .stop = from(1),
                       .overrides = {}});
  EXPECT_GE(partly.summary.cycles, 9);
  const Played never({.events = event("on", from(5), both), .actor = "Ego", .stop = from(1), .overrides = {}});
  EXPECT_THAT(never.summary.warnings, testing::Contains(testing::HasSubstr("the planner did not drive")));
}

TEST(StoryboardTriggers, ANewActionStopsOneOfItsDomainAndATransitionIsSeenOnce) {
  const Played run({.events = event("slow", from(0), speed(0, dynamics("linear", "time", 5))) +
                              event("aside", from(1), lane_change(1, "Other", dynamics("linear", "time", 2))) +
                              event("stopped", when(condition(state_is("action", "slow_action", "stopTransition"))),
                                    no_action, "priority='parallel' maximumExecutionCount='5'") +
                              event("fast", from(2), speed(12))});
  EXPECT_NEAR(run.time_of("stopped"), 2, 0.011);
  EXPECT_EQ(run.time_of("stopped (2)"), -1);
  EXPECT_EQ(run.other(4).speed, 12);
  EXPECT_NEAR(run.other_place(4).y(), -1.75, 1e-9);
}

TEST(StoryboardTriggers, AnEventRepeatsAsOftenAsItMayAndCountsInAVariable) {
  const std::string add =
      tag("GlobalAction", "",
          tag("VariableAction", "variableRef='laps'", nest({"ModifyAction", "Rule"}, "<AddValue value='1'/>")));
  const Played run(
      {.events =
           event("lap", when(condition(time_is("greaterOrEqual", 0), "none", 1)), add,
                 "priority='parallel' maximumExecutionCount='3'") +
           event("third", when(condition(tag("ByValueCondition", "",
                                             "<VariableCondition variableRef='laps' rule='equalTo' value='3'/>")))),
       .declarations =
           tag("VariableDeclarations", "", "<VariableDeclaration name='laps' variableType='int' value='0'/>")});
  EXPECT_NEAR(run.time_of("lap (3)"), 3, 0.03);
  EXPECT_EQ(run.time_of("lap (4)"), -1);
  EXPECT_EQ(run.time_of("third"), run.time_of("lap (3)"));
}

/// When a condition first holds for the ego, which comes at 10 m/s up to a car that stands 90 m of s ahead.
double first_time_of(const std::string& test, const std::string& curve = "<line/>") {
  return Played({.other = teleport(lane(-1, 100)),
                 .events = event("e", when(condition(by_entity("Ego", test)))),
                 .xodr = road(curve)})
      .time_of("e");
}

TEST(StoryboardConditions, EachFiresWhenItsClosedFormSays) {
  const std::string other = "entityRef='Other' rule='lessOrEqual' ";
  const std::string target = tag("TimeToCollisionConditionTarget", "", "<EntityRef entityRef='Other'/>");
  for (const auto& [test, time] : std::map<std::string, double>{
           {tag("RelativeDistanceCondition",
                other + "value='30' freespace='false' relativeDistanceType='longitudinal'"),
            6},
           {tag("RelativeDistanceCondition",
                other + "value='30' freespace='true' relativeDistanceType='cartesianDistance'"),
            5.56},
           {tag("TimeHeadwayCondition", other + "value='2' freespace='true' alongRoute='true'"), 6.56},
           {tag("TimeToCollisionCondition", "rule='lessOrEqual' value='1' freespace='false'", target), 8},
           {tag("CollisionCondition", "", "<ByType type='vehicle'/>"), 8.56},
           {tag("CollisionCondition", "", "<ByType type='pedestrian'/>"), -1},
           {tag("ReachPositionCondition", "tolerance='2'", tag("Position", "", lane(-1, 50))), 3.8},
           {tag("TraveledDistanceCondition", "value='25'"), 2.5},
           {tag("RelativeSpeedCondition", "entityRef='Other' rule='equalTo' value='10'"), 0},
           {tag("StandStillCondition", "duration='0'"), -1},
           {tag("OffroadCondition", "duration='0'"), -1}}) {
    EXPECT_NEAR(first_time_of(test), time, 0.011) << test;
  }
}

TEST(StoryboardConditions, TheCoordinateSystemChangesTheAnswerOnACurve) {
  const auto within_60_m = [](const std::string& system) {
    return first_time_of(tag("RelativeDistanceCondition",
                             "entityRef='Other' rule='lessOrEqual' value='60' freespace='false' "
                             "relativeDistanceType='longitudinal' coordinateSystem='" +
                                 system + "'"),
                         "<arc curvature='0.01'/>");
  };
  constexpr double radius = 101.75;
  EXPECT_NEAR(within_60_m("road"), radius * 0.3 / 10, 0.011);
  EXPECT_NEAR(within_60_m("lane"), (radius * 0.9 - 60) / 10, 0.011);
  EXPECT_NEAR(within_60_m("entity"), radius * (0.9 - std::asin(60 / radius)) / 10, 0.011);
}

std::string light_at_100() {
  return road("<line/>", tag("signals", "", "<signal id='4' s='100' t='-8' orientation='+' type='1000001'/>"));
}

TEST(StoryboardSignals, AControllerCyclesAndThePlannerWaitsAtItsRedLight) {
  const auto phase = [](const std::string& name, const std::string& duration, const std::string& state) {
    return tag("Phase", "name='" + name + "' duration='" + duration + "'",
               tag("TrafficSignalState", "trafficSignalId='4' state='" + state + "'"));
  };
  const Played run(
      {.other = teleport(lane(2, 20)),
       .events = event(
           "green", when(condition(tag("ByValueCondition", "", "<TrafficSignalCondition name='4' state='green'/>")))),
       .stop = from(20),
       .xodr = light_at_100(),
       .signals = tag(
           "TrafficSignals", "",
           tag("TrafficSignalController", "name='c'", phase("wait", "14", "on;off;off") + phase("go", "20", "green"))),
       .overrides = {}});
  EXPECT_DOUBLE_EQ(run.time_of("green"), 14);
  EXPECT_LT(run.at(14).ego.pose.position.x(), 100 - 2.2);
  EXPECT_GT(run.at(20).ego.pose.position.x(), 105);
  EXPECT_THAT(run.summary.ride.conduct.violations, testing::IsEmpty());
}

}  // namespace
}  // namespace riskway::test::xosc
