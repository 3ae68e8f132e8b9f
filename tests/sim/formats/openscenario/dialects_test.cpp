// What differs between the standard's versions, and in CARLA's files.

#include <gmock/gmock.h>

#include "tests/support/storyboards.hpp"

namespace riskway::test::xosc {
namespace {

using Rewrites = std::vector<std::pair<std::string, std::string>>;

Scenario rewritten(const Sketch& sketch, const Rewrites& rewrites) {
  std::string text = sketch.text();
  for (const auto& [before, after] : rewrites) text.replace(text.find(before), before.size(), after);
  TemporaryFolder folder;
  create_directory(folder / "maps");
  folder.write("road.xodr", sketch.xodr);
  folder.write("maps/town.xodr", sketch.xodr);
  return read_scenario(folder.write("s.xosc", text), sketch.overrides);
}

Scenario as_carlas(const Sketch& sketch) {
  return rewritten(sketch, {{"revMinor='2'", "revMinor='0' description='CARLA:Test'"}, {"road.xodr", "road"}});
}

TEST(StandardVersions, AnOrientationWithoutATypeIsAbsoluteInTwoOfThem) {
  const Sketch sketch{.other = teleport(lane(1, 100, "1", "<Orientation h='0.5'/>"))};
  for (const auto& [minor, heading] : {std::pair("0", 0.5 - pi), {"1", 0.5}, {"2", 0.5}, {"3", 0.5 - pi}}) {
    const Played run(rewritten(sketch, {{"revMinor='2'", std::string("revMinor='") + minor + "'"}}));
    EXPECT_NEAR(wrap_angle(run.other(0).footprint.pose.heading), heading, 1e-9) << minor;
  }
}

TEST(StandardVersions, DsLaneRunsAsTheEntityFaces) {
  const auto place = [](const std::string& distance) {
    return Played({.ego = teleport(lane(1, 100)),
                   .other = teleport(tag("RelativeLanePosition", "entityRef='Ego' dLane='0' " + distance))})
        .other_place(0)
        .x();
  };
  EXPECT_NEAR(place("dsLane='30'"), 70, 1e-6);
  EXPECT_NEAR(place("ds='30'"), 130, 1e-6);
}

TEST(StandardVersions, AKeyHoldsActionsToTheLimitsAsEsminiDoes) {
  const Played run({.events = event("go", from(0), speed(20, dynamics("linear", "time", 0.5))),
                    .overrides = {"openscenario.scripted=true", "openscenario.keeps_to_limits=true"}});
  EXPECT_NEAR(run.other(1).speed, 14, 1e-9);
}

TEST(StandardVersions, AnAccelerationWithoutADirectionIsTheTotal) {
  const auto fires = [](const std::string& direction) {
    const std::string test = tag("AccelerationCondition", "rule='greaterThan' value='0.9' " + direction);
    return Played({.events = event("bend", when(condition(by_entity("Other", test)))),
                   .xodr = road("<arc curvature='0.01'/>")})
               .time_of("bend") >= 0;
  };
  EXPECT_TRUE(fires(""));
  EXPECT_FALSE(fires("direction='longitudinal'"));
}

TEST(StandardVersions, DistancesMayBeInTheWorldsFrame) {
  const std::string test = tag("RelativeDistanceCondition",
                               "entityRef='Other' coordinateSystem='world' relativeDistanceType='longitudinal' "
                               "freespace='false' rule='lessThan' value='50'");
  const Played run(
      {.other = teleport(lane(-2, 100)), .events = event("near", when(condition(by_entity("Ego", test))))});
  EXPECT_NEAR(run.time_of("near"), 4, 0.021);
}

TEST(StandardVersions, AClearanceHoldsOnceNobodyIsInItsArea) {
  const std::string test = tag("RelativeClearanceCondition",
                               "oppositeLanes='false' freeSpace='false' distanceForward='20' distanceBackward='10'",
                               "<RelativeLaneRange from='-1' to='-1'/>");
  const auto clear_at = [&](int other_lane) {
    return Played({.other = teleport(lane(other_lane, 20)),
                   .events = event("free", when(condition(by_entity("Ego", test))))})
        .time_of("free");
  };
  EXPECT_NEAR(clear_at(-2), 2, 0.021);
  EXPECT_NEAR(clear_at(1), 0, 0.021);
}

TEST(StandardVersions, AGroupStateSetsAllLightsOfItsController) {
  const std::string phase = tag("Phase", "name='p' duration='99'", "<TrafficSignalGroupState state='red'/>");
  const Played run(
      {.xodr = road("<line/>", "<signals><signal id='7' s='60' t='-8' orientation='+' type='1000001'/></signals>"),
       .signals = tag("TrafficSignals", "", tag("TrafficSignalController", "name='c'", phase))});
  EXPECT_THAT(run.at(1).signals, testing::ElementsAre(SignalColour::red, SignalColour::red));
}

TEST(StandardVersions, ASplinesFirstSegmentStartsWithTheAction) {
  const std::string segments =
      tag("ClothoidSplineSegment", "curvatureStart='0' curvatureEnd='0' length='20'") +
      tag("ClothoidSplineSegment", "curvatureStart='0' curvatureEnd='0' length='20' timeStart='4'");
  const Played run({.events = event("go", from(0),
                                    follow(tag("ClothoidSpline", "timeEnd='8'", segments),
                                           "<Timing domainAbsoluteRelative='relative' scale='1' offset='0'/>"))});
  EXPECT_NEAR(run.other_place(2).x(), 110, 0.1);
}

TEST(StandardVersions, APathMayHaveBackslashes) {
  EXPECT_EQ(rewritten({}, {{"road.xodr", "maps\\town.xodr"}}).task.map->lanes.size(), 4);
}

TEST(StoryboardEgo, ItDrivesOffFromTheVeryStartOfARoad) {
  const Played run({.ego = teleport(lane(-1, 0)) + speed(10), .stop = from(3), .overrides = {}});
  EXPECT_TRUE(run.summary.passed());
}

TEST(StoryboardEgo, WithoutASpeedItGoesAtTheLimitOrItsOwn) {
  const std::string xodr = road("<line/>", "<type s='0' type='town'><speed max='8'/></type>");
  EXPECT_NEAR(Played({.ego = teleport(lane(-1, 10)), .xodr = xodr, .overrides = {}}).at(9).ego.speed, 8, 0.2);
  EXPECT_NEAR(
      Played({.ego = teleport(lane(-1, 10)), .xodr = xodr, .overrides = {"ego.cruise_speed=5"}}).at(9).ego.speed, 5,
      0.2);
}

TEST(StoryboardEgo, ItsSpeedActionEndsOnlyOnceItIsThatFast) {
  const Played run({.other = teleport(lane(1, 500)),
                    .events = event("go", from(0), speed(28, dynamics("linear", "time", 2))),
                    .actor = "Ego",
                    .stop = when(condition(state_is("action", "go_action", "completeState"))),
                    .overrides = {}});
  EXPECT_NEAR(run.states.back().ego.speed, 28, 1.2);
}

TEST(CarlasDialect, PositionsAreMirrored) {
  const Played run(as_carlas({.other = teleport("<WorldPosition x='50' y='5.25' h='0.2'/>")}));
  EXPECT_NEAR(run.other_place(0).y(), -5.25, 1e-6);
  EXPECT_NEAR(run.other(0).footprint.pose.heading, -0.2, 1e-9);
}

TEST(CarlasDialect, CriteriaAreNoConditionsAndAStepLastsForItsDistance) {
  const std::string criterion =
      tag("Condition", "name='criteria_CollisionTest' conditionEdge='rising' delay='0'",
          tag("ByValueCondition", "", "<ParameterCondition parameterRef='' value='' rule='lessThan'/>"));
  const Scenario scenario =
      as_carlas({.events = event("go", from(0), speed(5, dynamics("step", "distance", 20))), .stop = when(criterion)});
  EXPECT_THAT(scenario.warnings, testing::Contains(testing::HasSubstr("'criteria_CollisionTest'")));
  EXPECT_NEAR(Played(scenario).states.back().time, 4, 0.11);
}

TEST(CarlasDialect, AGroupsConditionsNeedNotHoldAtOnce) {
  const Sketch sketch{
      .events = event("both", when(condition(time_is("lessThan", 1)) + condition(time_is("greaterThan", 2))))};
  EXPECT_LT(Played(sketch).time_of("both"), 0);
  EXPECT_NEAR(Played(as_carlas(sketch)).time_of("both"), 2, 0.021);
}

}  // namespace
}  // namespace riskway::test::xosc
