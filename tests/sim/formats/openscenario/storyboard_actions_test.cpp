#include <gmock/gmock.h>

#include "tests/support/storyboards.hpp"

namespace riskway::test::xosc {
namespace {

// A change of speed acts half a step early.
constexpr double half_step = 0.005;

TEST(StoryboardSpeed, ARateIsThePeakOfEachShape) {
  for (const auto& [shape, duration] : {std::pair("linear", 4.0), {"cubic", 6.0}, {"sinusoidal", 2 * pi}}) {
    const Played run({.events = event("go", from(1), speed(18, dynamics(shape, "rate", 2))) +
                                event("done", when(condition(state_is("event", "go", "endTransition"))))});
    EXPECT_NEAR(run.time_of("done"), 1 + duration, 0.011) << shape;
    EXPECT_NEAR(run.other_place(9).x(), 100 + 10 + 14 * duration + 18 * (8 - duration) + 8 * half_step, 0.002) << shape;
  }
}

TEST(StoryboardSpeed, ItStopsInADistanceAndKeepsToTheVehiclesLimits) {
  const Played by_distance({.events = event("go", from(0), speed(0, dynamics("linear", "distance", 25)))});
  EXPECT_NEAR(by_distance.other_place(9).x(), 125 - 10 * half_step, 1e-6);
  const std::string sudden = dynamics("linear", "time", 0.5);
  EXPECT_NEAR(Played({.events = event("go", from(0), speed(20, sudden + " followingMode='follow'"))}).other(1).speed,
              14, 1e-9);
  EXPECT_EQ(Played({.events = event("go", from(0), speed(20, sudden))}).other(1).speed, 20);
}

TEST(StoryboardSpeed, AProfileThatIsFollowedHasNoMoreJerkThanItsLimit) {
  const Played run(
      {.events = event("go", from(0),
                       nest({"PrivateAction", "LongitudinalAction"},
                            tag("SpeedProfileAction", "followingMode='follow'",
                                "<DynamicConstraints maxAccelerationRate='2' maxDecelerationRate='2'/>"
                                "<SpeedProfileEntry time='4' speed='18'/><SpeedProfileEntry time='4' speed='14'/>")))});
  EXPECT_NEAR(run.other(1).speed, 10 + 2 * 1.0 / 2, 1e-9);
  EXPECT_NEAR(run.other(7).speed, 15, 1e-9);
  for (int k = 1; k < 99; ++k) {
    const double bend = run.other(0.1 * (k + 1)).speed - 2 * run.other(0.1 * k).speed + run.other(0.1 * (k - 1)).speed;
    EXPECT_LE(std::abs(bend) / 0.01, 2 + 1e-6) << k;
  }
}

TEST(StoryboardLanes, TheSpeedIsThatAlongTheLaneAndNotTheReferenceLine) {
  const Played run({.xodr = road("<arc curvature='0.01'/>")});
  const double angle = 1 + 10 * 8 / 105.25;
  EXPECT_LT((run.other_place(8) - Eigen::Vector2d(105.25 * std::sin(angle), 100 - 105.25 * std::cos(angle))).norm(),
            1e-6);
}

TEST(StoryboardLanes, ALaneChangeCountsOverLaneZeroAndGoesToTheEntitysLeft) {
  const Played run({.events = event("go", from(1), lane_change(1, "Ego", dynamics("sinusoidal", "time", 4)))});
  EXPECT_NEAR(run.other_place(2).y(), -5.25 + 3.5 * (1 - std::cos(pi / 4)), 1e-6);
  EXPECT_NEAR(run.other_place(6).y(), 1.75, 1e-9);
  const Played oncoming({.other = teleport(lane(2, 300)) + speed(10),
                         .events = event("go", from(1), lane_change(1, "Other", dynamics("cubic", "distance", 30)))});
  EXPECT_NEAR(oncoming.other_place(2.5).y(), 3.5, 1e-6);
  EXPECT_NEAR(oncoming.other_place(5).y(), 1.75, 1e-9);
  EXPECT_LT(oncoming.other_place(5).x(), 251);
}

TEST(StoryboardLanes, AnOffsetTakesAsLongAsItsLateralAccelerationNeeds) {
  const std::string offset = nest({"PrivateAction", "LateralAction"},
                                  tag("LaneOffsetAction", "continuous='false'",
                                      "<LaneOffsetActionDynamics dynamicsShape='cubic' maxLateralAcc='0.375'/>" +
                                          tag("LaneOffsetTarget", "", "<AbsoluteTargetLaneOffset value='1'/>")));
  const Played run({.events = event("go", from(0), offset)});
  EXPECT_NEAR(run.other_place(2).y(), -4.75, 1e-6);
  EXPECT_NEAR(run.other_place(4).y(), -4.25, 1e-6);
}

TEST(StoryboardLanes, AnEntityTakesItsRouteThroughAJunctionAndStopsAtADeadEnd) {
  const auto waypoint = [](const std::string& position) { return nest({"Waypoint", "Position"}, position); };
  const std::string route =
      tag("Route", "name='r' closed='false'", waypoint(lane(-1, 70)) + waypoint(lane(1, 50, "3")));
  const auto on_route = [&](int id, double s) {
    return teleport(tag(
        "RoutePosition", "",
        tag("RouteRef", "", route) +
            tag("InRoutePosition", "",
                tag("FromLaneCoordinates", "laneId='" + std::to_string(id) + "' pathS='" + std::to_string(s) + "'"))));
  };
  Sketch sketch{
      .other = on_route(-1, 10) + speed(10) + nest({"PrivateAction", "RoutingAction", "AssignRouteAction"}, route),
      .stop = from(16),
      .xodr = contents_of(project_file("tests/samples/inputs/corner.xodr"))};
  const Played run(sketch);
  EXPECT_LT((run.other_place(5) - Eigen::Vector2d(111.75, 10 + 30 - 11.75 * pi / 2)).norm(), 0.02);
  EXPECT_NEAR(run.other_place(16).y(), 110, 1e-4);
  EXPECT_EQ(run.other(16).speed, 0);
  // The last road runs against the route. Both ways of counting its lanes mean the route's side.
  for (const int id : {-1, 1}) {
    sketch.other = on_route(id, 30 + 5 * pi + 20);
    EXPECT_LT((Played(sketch).other_place(0) - Eigen::Vector2d(111.75, 30)).norm(), 1e-4);
  }
}

TEST(StoryboardEntities, OneThatFacesAcrossTheRoadCrossesIt) {
  const Played run({.other = teleport("<WorldPosition x='200' y='-30' h='1.5707963267948966'/>") + speed(5)});
  EXPECT_LT((run.other_place(9) - Eigen::Vector2d(200, 15)).norm(), 1e-6);
}

TEST(StoryboardEntities, AnAddedOneKeepsItsSpeedAndOneWithoutAPlaceGetsAWarning) {
  const std::string add = nest(
      {"GlobalAction"}, tag("EntityAction", "entityRef='Other'", nest({"AddEntityAction", "Position"}, lane(-2, 100))));
  EXPECT_NEAR(Played({.other = speed(7), .events = event("add", from(1), add)}).other_place(3).x(), 114, 1e-6);
  EXPECT_THAT(Sketch{.other = speed(7)}.read().warnings,
              testing::Contains(testing::HasSubstr("'Other' gets no position")));
}

TEST(StoryboardEntities, ATeleportEndsATrajectory) {
  const std::string line =
      tag("Polyline", "",
          nest({"Vertex", "Position"}, world(100, -5.25)) + nest({"Vertex", "Position"}, world(200, -5.25)));
  const Played run(
      {.events = event("follow", from(0), follow(line)) + event("jump", from(1), teleport(lane(-2, 300)))});
  EXPECT_NEAR(run.other_place(2).x(), 310, 1e-6);
}

TEST(StoryboardPositions, InitPlacesAnEntityAfterTheOneThatItRefersTo) {
  const auto start_at = [](const std::string& position) {
    return Played({.other = teleport(position)}).other_place(0);
  };
  EXPECT_LT(
      (start_at("<RelativeLanePosition entityRef='Ego' dLane='1' ds='20' offset='0.5'/>") - Eigen::Vector2d(30, 2.25))
          .norm(),
      1e-9);
  EXPECT_LT((start_at("<RelativeRoadPosition entityRef='Ego' ds='20' dt='-3'/>") - Eigen::Vector2d(30, -4.75)).norm(),
            1e-9);
  EXPECT_LT((start_at("<RelativeObjectPosition entityRef='Ego' dx='9' dy='1'/>") - Eigen::Vector2d(19, -0.75)).norm(),
            1e-9);
  EXPECT_NEAR(start_at("<RelativeLanePosition entityRef='Ego' dLane='-1' ds='-10'/>").x(), 0, 1e-9)
      << "at the road's very start";
  const Played turned({.other = teleport(lane(-2, 50, "1", "<Orientation type='relative' h='1'/>"))});
  EXPECT_NEAR(turned.other(5).footprint.pose.heading, 1, 1e-12);
}

std::string distance_action(const std::string& attributes, const std::string& limits = "") {
  return nest({"PrivateAction", "LongitudinalAction"},
              tag("LongitudinalDistanceAction", "entityRef='Ego' " + attributes, limits));
}

TEST(StoryboardDistance, ItIsSetAtOnceOrApproachedWithinLimits) {
  const std::string ahead = "displacement='leadingReferencedEntity' timeGap='2' ";
  const auto gap_in = [](const Played& run, double time) {
    return run.other(time).footprint.pose.position.x() - run.at(time).ego.pose.position.x();
  };
  Sketch sketch;
  sketch.events = event("go", from(0), distance_action(ahead + "freespace='true'"));
  EXPECT_NEAR(gap_in(Played(sketch), 0), 24.4, 1e-9);
  sketch.events = event("go", from(0),
                        distance_action(ahead + "freespace='false' continuous='true'",
                                        "<DynamicConstraints maxAcceleration='3' maxDeceleration='3' maxSpeed='12'/>"));
  sketch.other = teleport(lane(-2, 25)) + speed(10);
  const Played run(sketch);
  EXPECT_NEAR(gap_in(run, 10), 20, 0.01);
  for (int k = 0; k < 100; ++k) EXPECT_LE(run.other(0.1 * k).speed, std::min(12.0, 10 + 0.3 * k) + 1e-9);
}

TEST(StoryboardSynchronize, TheTargetArrivesWithAMasterThatChangesItsSpeed) {
  const std::string meet =
      tag("PrivateAction", "",
          tag("SynchronizeAction", "masterEntityRef='Ego'",
              tag("TargetPositionMaster", "", lane(-1, 70)) + tag("TargetPosition", "", lane(-2, 150)) +
                  tag("FinalSpeed", "", tag("AbsoluteSpeed", "value='4'", "<TargetTimeSteadyState time='1'/>"))));
  // The ego covers 15 m in 2 s, and the other 45 m in 9 s.
  const Played run({.ego = teleport(lane(-1, 10)) + speed(10) + speed(5, dynamics("linear", "time", 2)),
                    .events = event("go", from(0), meet),
                    .stop = from(12)});
  EXPECT_NEAR(run.other_place(11).x(), 150, 0.05);
  EXPECT_NEAR(run.other(10.1).speed, 4, 1e-9);
}

TEST(StoryboardTrajectories, CurvesMatchTheirClosedForms) {
  const std::string start = tag("Position", "", world(100, 0));
  const auto control = [](double x, double y, double weight) {
    return tag("ControlPoint", "weight='" + std::to_string(weight) + "'", tag("Position", "", world(x, y)));
  };
  std::string quarter = control(100, 0, 1) + control(150, 0, std::sqrt(0.5)) + control(150, 50, 1);
  for (const char* knot : {"0", "0", "0", "1", "1", "1"}) quarter += tag("Knot", std::string("value='") + knot + "'");
  const std::string segment = "<ClothoidSplineSegment curvatureStart='0.02' curvatureEnd='0.02' length='35'/>";
  for (const std::string& shape : {tag("Clothoid", "curvature='0.02' curvaturePrime='0' length='70'", start),
                                   tag("Nurbs", "order='3'", quarter), tag("ClothoidSpline", "", segment + segment)}) {
    const Played run({.other = teleport(world(100, 0)) + speed(10) + follow(shape)});
    EXPECT_LT((run.other_place(6) - Eigen::Vector2d(100 + 50 * std::sin(1.2), 50 - 50 * std::cos(1.2))).norm(), 0.005)
        << shape;
  }
}

TEST(StoryboardTrajectories, TimesGiveTheSpeedAndANegativeSpeedReverses) {
  const auto vertex = [](double time, double x) {
    return tag("Vertex", "time='" + std::to_string(time) + "'", tag("Position", "", world(x, 5)));
  };
  const std::string line = tag("Polyline", "", vertex(0, 100) + vertex(1, 120) + vertex(2, 130) + vertex(3, 130));
  const std::string slowly = "<Timing domainAbsoluteRelative='relative' scale='2' offset='0'/>";
  const Played timed({.events = event("go", from(1), follow(line, slowly))});
  EXPECT_NEAR(timed.other_place(4).x(), 125, 1e-6);
  EXPECT_NEAR(timed.other(4).speed, 5, 1e-6);
  EXPECT_NEAR(timed.other_place(10).x(), 130, 1e-6);
  // From 10 m/s to rest at 5 m/s².
  EXPECT_NEAR(Played({.events = event("go", from(1), follow(line, slowly, "follow"))}).other_place(4).x(), 127.5, 1e-6);

  const Played reversing({.other = speed(-2) + follow(line)});
  EXPECT_NEAR(reversing.other_place(5).x(), 110, 1e-6);
  EXPECT_NEAR(std::cos(reversing.other(5).footprint.pose.heading), -1, 1e-9);
}

TEST(StoryboardEntities, OneIsDeletedAndAddedAndMovesStraightWithoutARoad) {
  const auto entity_action = [](const std::string& kind) {
    return tag("GlobalAction", "", tag("EntityAction", "entityRef='Other'", kind));
  };
  const Played run({.ego = teleport(world(0, 0)) + speed(10),
                    .other = teleport(world(0, 20)) + speed(3),
                    .events = event("out", from(2), entity_action("<DeleteEntityAction/>")) +
                              event("in", from(4), entity_action(nest({"AddEntityAction", "Position"}, world(7, 30)))),
                    .xodr = ""});
  EXPECT_NEAR(run.other_place(1).x(), 3, 1e-9);
  EXPECT_THAT(run.at(3).actors, testing::IsEmpty());
  EXPECT_LT((run.other_place(5) - Eigen::Vector2d(7, 30)).norm(), 1e-9);
}

}  // namespace
}  // namespace riskway::test::xosc
