#include <gmock/gmock.h>

#include <sstream>

#include "sim/formats/commonroad/file.hpp"
#include "sim/log/solution_xml.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/loop/stages.hpp"
#include "tests/support/reference.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;

template <class Value>
std::string tag(const std::string& name, const Value& content, const std::string& attributes = "") {
  std::ostringstream text;
  text << '<' << name << ' ' << attributes << '>' << content << "</" << name << '>';
  return text.str();
}

std::string point(double x, double y, const std::string& name = "point") {
  return tag(name, tag("x", x) + tag("y", y));
}
std::string exact(const std::string& name, double value) { return tag(name, tag("exact", value)); }
std::string interval(const std::string& name, double low, double high) {
  return tag(name, tag("intervalStart", low) + tag("intervalEnd", high));
}
std::string rectangle(double length, double width, const std::string& more = "") {
  return tag("rectangle", tag("length", length) + tag("width", width) + more);
}
std::string state(const std::string& name, int step, double x, double y, double speed) {
  return tag(name,
             exact("time", step) + tag("position", point(x, y)) + exact("orientation", 0) + exact("velocity", speed));
}

/// 100 m long and 3.5 m wide, heading along x. The first point is there twice, as in real files.
std::string lanelet(const std::string& id, double x, double y, const std::string& more) {
  const auto bound = [&](double at) { return point(x, at) + point(x, at) + point(x + 100, at); };
  return tag("lanelet", tag("rightBound", bound(y - 1.75)) + tag("leftBound", bound(y + 1.75)) + more,
             std::string("id='") + id + "'") +
         "\n";
}

/// Two lanes of 200 m. The ego starts in the right one at 10 m/s, at step 5.
std::string street(const std::string& goal, const std::string& more = "", const std::string& version = "2020a") {
  const std::string lanelets =
      lanelet("1", 0, 0, "<successor ref='3'/><adjacentLeft ref='2' drivingDir='same'/>") +
      lanelet("2", 0, 3.5, "<successor ref='4'/><successor ref='99'/><adjacentRight ref='1' drivingDir='same'/>") +
      lanelet("3", 100, 0, version == "2020a" ? "<trafficSignRef ref='50'/>" : "<speedLimit>6</speedLimit>") +
      lanelet("4", 100, 3.5, "") +
      tag("trafficSign", tag("trafficSignElement", tag("trafficSignID", 274) + tag("additionalValue", 6)), "id='50'");
  const std::string problem =
      tag("planningProblem", state("initialState", 5, 10, 0, 10) + tag("goalState", goal), "id='7'");
  return tag("commonRoad", lanelets + more + (goal.empty() ? "" : problem),
             std::string("timeStepSize='0.1' benchmarkID='ZAM_Own-1' commonRoadVersion='") + version + "'");
}

/// A car in the ego's lane at 5 m/s, which from step 25 on has `later_speed`.
std::string slow_car(const std::string& name, double later_speed) {
  std::string states;
  for (int step = 1; step < 60; ++step) {
    const double speed = step > 25 ? later_speed : 5;
    states += state("state", step, 52.5 + 0.1 * (step - 25) * speed, 0, speed);
  }
  return tag(name,
             tag("role", "dynamic") + tag("type", "car") + tag("shape", rectangle(4, 2)) +
                 state("initialState", 0, 40, 0, 5) + tag("trajectory", states),
             "id='1'");
}

class CommonRoad : public testing::Test {
 protected:
  Scenario read(const std::string& text, const std::vector<std::string>& overrides = {}) {
    return read_scenario(folder.write("s.xml", text), overrides);
  }

  test::TemporaryFolder folder;
};

TEST_F(CommonRoad, BothVersionsGiveTheSameScenarioOnTheProblemsClock) {
  for (const auto& [version, obstacle] : {std::pair{"2020a", "dynamicObstacle"}, {"2018b", "obstacle"}}) {
    const Scenario scenario = read(street(interval("time", 150, 150), slow_car(obstacle, 5), version));
    EXPECT_DOUBLE_EQ(scenario.duration, 14.5);
    EXPECT_EQ(scenario.task.map->lanes.at(1).links.size(), 1);
    const ObservedActor car = World(world_setup(scenario)).snapshot().actors.at(0);
    EXPECT_NEAR(car.footprint.pose.position.x(), 42.5, 1e-9);
    EXPECT_EQ(car.speed, 5);
    EXPECT_EQ(scenario.task.route.value_or(Route{}).speed_limits.at(150), 6);
  }
}

TEST_F(CommonRoad, ATimeOnlyGoalIsDrivenTowardWithinTheSpeedLimit) {
  const Summary summary = run_closed_loop(read(street(exact("time", 155))));
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_NEAR(summary.time, 15, 1e-9);
  EXPECT_NEAR(summary.ride.final_speed, 6, 0.2);
  EXPECT_NEAR(run_closed_loop(read(street(interval("time", 0, 1e6)))).time, 10, 1e-9);
}

TEST_F(CommonRoad, ANarrowWindowInTheNextLaneIsMetInTimePlaceSpeedAndHeading) {
  for (const auto& [step, speed] : {std::pair{60, 14.0}, {125, 2.0}}) {
    const Scenario scenario = read(
        street(exact("time", step) + tag("position", rectangle(2, 1.5, point(80, 3.5, "center"))) +
               interval("velocity", speed - 1, speed + 1) + interval("orientation", 2 * pi - 0.05, 2 * pi + 0.05)));
    const Summary summary = run_closed_loop(scenario);
    ASSERT_EQ(summary.outcome, Outcome::goal) << step;
    ASSERT_EQ(summary.ride.steps.size(), step - 4);
    const VehicleState& end = summary.ride.steps.back();
    EXPECT_NEAR(end.pose.position.x(), 80, 1);
    EXPECT_NEAR(end.pose.position.y(), 3.5, 0.75);
    EXPECT_NEAR(end.speed, speed, 1);
    const std::string solution =
        solution_document(scenario.commonroad.value_or(CommonRoadSource{}), summary.ride.steps);
    EXPECT_THAT(solution, testing::AllOf(HasSubstr("\"KS2:SM1:ZAM_Own-1:2020a\""), HasSubstr("planningProblem=\"7\""),
                                         HasSubstr("<x>10</x>"), HasSubstr("<time>5</time>")));
  }
}

TEST_F(CommonRoad, OfTwoGoalsItAimsAtTheOneThatItCanReach) {
  const auto goal = [](double x, int first) {
    return interval("time", first, first + 10) + tag("position", rectangle(4, 3, point(x, 0, "center")));
  };
  EXPECT_EQ(run_closed_loop(read(street(goal(90, 10) + "</goalState><goalState>" + goal(45, 55)))).outcome,
            Outcome::goal);
}

TEST_F(CommonRoad, AStartInsideAPolygonIsAContact) {
  const std::string zone = tag(
      "staticObstacle",
      tag("shape", tag("polygon", point(-90, -50) + point(90, -50) + point(0, 90))) + state("initialState", 0, 0, 0, 0),
      "id='z'");
  EXPECT_EQ(World(world_setup(read(street(exact("time", 40), zone)))).outcome(), Outcome::collision);
}

TEST_F(CommonRoad, TheRecordedFutureDoesNotReachThePlanner) {
  const auto steps = [&](double later_speed) {
    return run_closed_loop(read(street(exact("time", 40), slow_car("dynamicObstacle", later_speed)))).ride.steps;
  };
  const std::vector<VehicleState> one = steps(5);
  const std::vector<VehicleState> other = steps(1);
  // The car first differs at step 26, which is the ego's 21st, and the control then shows one later.
  EXPECT_EQ(std::ranges::mismatch(one, other, {}, &VehicleState::speed, &VehicleState::speed).in1 - one.begin(), 22);
}

TEST_F(CommonRoad, EveryKindOfShapeAndStateHasAFootprintThatHoldsIt) {
  const std::string triangle = tag("polygon", point(0, 0) + point(4, 0) + point(0, 2));
  const std::string uncertain =
      tag("initialState", exact("time", 5) + tag("position", rectangle(1, 0.5, point(70, 0, "center"))) +
                              interval("orientation", -0.1, 0.1));
  const std::string obstacles =
      tag("staticObstacle", tag("shape", rectangle(2, 1, point(3, 1, "center"))) + state("initialState", 0, 50, 0, 0),
          "id='a'") +
      tag("staticObstacle", tag("shape", triangle) + state("initialState", 0, 60, 0, 0), "id='b'") +
      tag("dynamicObstacle", tag("shape", rectangle(4, 2)) + uncertain, "id='c'") +
      tag("dynamicObstacle",
          tag("shape", tag("circle", tag("radius", 1))) + state("initialState", 0, 0, 9, 0) +
              tag("occupancySet", tag("occupancy", tag("shape", triangle) + interval("time", 1, 9))),
          "id='d'");
  const std::vector<ObservedActor> actors =
      World(world_setup(read(street(exact("time", 40), obstacles)))).snapshot().actors;
  ASSERT_EQ(actors.size(), 6);
  EXPECT_EQ(actors[0].footprint.pose.position, Eigen::Vector2d(53, 1));
  EXPECT_NEAR(actors[2].footprint.shape.length(), std::sqrt(20), 1e-12);
  EXPECT_EQ(actors[4].footprint.shape.length(), 5);
  EXPECT_EQ(actors[5].footprint.pose.position, Eigen::Vector2d(2, 1));
  EXPECT_EQ(actors[5].footprint.shape.area(), 8);
}

TEST_F(CommonRoad, EachCountrysSpeedLimitIsRead) {
  for (const char* sign : {"274", "R2-1", "r301", "B14", "C43", "R15", "3.24", "B31", "\u03a1-32", "274.1"}) {
    std::string text = street(interval("time", 150, 150));
    text.replace(text.find(">274<") + 1, 3, sign);
    const Scenario scenario = read(text);
    EXPECT_EQ(scenario.task.route.value_or(Route{}).speed_limits.at(150), 6) << sign;
    EXPECT_THAT(scenario.warnings, testing::IsEmpty());
  }
}

TEST_F(CommonRoad, AShapeTurnsAboutItsOwnCentreAndItsOffsetDoesNot) {
  const auto actors_of = [&](const char* kind, const std::string& shape) {
    const std::string turned =
        tag("initialState", exact("time", 5) + tag("position", point(60, 5)) + exact("orientation", pi / 2));
    return World(world_setup(read(street(exact("time", 40), tag(kind, tag("shape", shape) + turned, "id='o'")))))
        .snapshot()
        .actors;
  };
  // The triangle's centroid is (2, -4), so its corners go to (63, -1), (63, 5) and (60, -1).
  const std::string triangle = tag("polygon", point(0, -5) + point(6, -5) + point(0, -2));
  for (const char* kind : {"staticObstacle", "dynamicObstacle"}) {
    const Pose pose = actors_of(kind, rectangle(4, 2, point(0, -5, "center"))).at(0).footprint.pose;
    EXPECT_LT((pose.position - Eigen::Vector2d(60, 0)).norm(), 1e-9) << kind;
    EXPECT_NEAR(pose.heading, pi / 2, 1e-5);
  }
  EXPECT_LT((actors_of("staticObstacle", triangle).at(0).footprint.pose.position - Eigen::Vector2d(63, 2)).norm(),
            1e-4);
  EXPECT_LT((actors_of("dynamicObstacle", triangle).at(0).footprint.pose.position - Eigen::Vector2d(61.5, 2)).norm(),
            1e-4);
}

TEST_F(CommonRoad, AnOccupancyOverAnIntervalStandsStill) {
  const auto occupancy = [](double y, int from, int to) {
    return tag("occupancy", tag("shape", rectangle(4, 2, point(60, y, "center"))) + interval("time", from, to));
  };
  const std::string car =
      tag("dynamicObstacle",
          tag("shape", rectangle(4, 2)) + state("initialState", 0, 60, 30, 0) +
              tag("occupancySet", occupancy(30, 1, 40) + occupancy(0, 40, 70) + occupancy(9, 71, 100)),
          "id='c'");
  const Actor actor = read(street(exact("time", 100), car)).actors.at(0);
  for (const auto& [step, y] : {std::pair(20.0, 30), {39.9, 30}, {40, 0}, {41, 0}, {70.5, 0}, {71, 9}, {100, 9}}) {
    const ObservedActor there = actor_at(actor, 0.1 * (step - 5)).value_or(ObservedActor{});
    EXPECT_EQ(there.footprint.pose.position, Eigen::Vector2d(60, y)) << step;
    EXPECT_EQ(std::hypot(there.speed, there.side_speed), 0) << step;
  }
}

TEST_F(CommonRoad, ASolutionThatCannotBeWholeIsAnnounced) {
  const std::string second =
      tag("planningProblem", state("initialState", 0, 10, 3.5, 10) + tag("goalState", exact("time", 9)), "id='8'");
  EXPECT_THAT(read(street(exact("time", 40), second)).warnings, testing::ElementsAre(HasSubstr("covers all 2")));
  EXPECT_THAT(read(street(interval("time", 0, 50) + interval("velocity", 9, 11))).warnings,
              testing::ElementsAre(HasSubstr("a single state")));
  EXPECT_THAT(read(street(exact("time", 40)), {"ego.speed=3"}).warnings,
              testing::ElementsAre(HasSubstr("ego.speed changes")));
}

TEST_F(CommonRoad, TheRoadEndsAtItsEdge) {
  const auto outcome_at = [&](const char* y) {
    return World(world_setup(read(street(exact("time", 40)), {std::string("ego.position=[10, ") + y + "]"}))).outcome();
  };
  // The edge is at -1.75, and the car is 1.61 wide.
  EXPECT_EQ(outcome_at("-0.94"), std::nullopt);
  EXPECT_EQ(outcome_at("-0.96"), Outcome::off_road);
}

TEST_F(CommonRoad, ATomlScenarioAddsToAFile) {
  folder.write("map.xml", street(exact("time", 65), "<trafficLight id='8'/>"));
  const Scenario scenario = read_scenario(
      folder.write("s.toml", "format = 1\n[commonroad]\nfile = 'map.xml'\nvehicle = 1\n" +
                                 test::actor("mine", "car", "position = [30, 3.5]\nspeed = 8\nlane = '4'") +
                                 "[[event]]\nwhen = 'x(mine) > 40'\naction = { do = 'change_lane', actor = 'mine', "
                                 "lane = '1' }\n[expect]\nevents = 1\n"));
  EXPECT_EQ(scenario.task.vehicle.length, 4.298);
  EXPECT_THAT(scenario.warnings, testing::ElementsAre(testing::StartsWith("not obeyed: traffic lights")));
  EXPECT_THAT(run_closed_loop(scenario).unmet, testing::IsEmpty());
}

TEST_F(CommonRoad, AStartOffTheRoadIsAnOutcomeAndABadFileIsRefusedByName) {
  const std::string good = street(exact("time", 40));
  EXPECT_EQ(run_closed_loop(read(good, {"ego.position=[10, -9]"})).outcome, Outcome::off_road);
  const std::vector<std::pair<std::string, std::string>> cases{
      {street(""), "s.xml: the file has no planning problem"},
      {street(exact("time", 40), "", "2017a"), "s.xml:1: <commonRoad>: the version is '2017a'"},
      {street(tag("time", tag("exact", "soon"))), "s.xml:5: <exact>: 'soon' is not a number"},
      {street(exact("time", 9) + "<position><lanelet ref='12'/></position>"), "there is no lanelet '12'"},
      {good.substr(0, good.size() / 2), "not valid XML"},
  };
  for (const auto& bad : cases) EXPECT_THAT(test::refusal_of([&] { read(bad.first); }), HasSubstr(bad.second));
  EXPECT_THAT(test::refusal_of([&] { read(good, {"commonroad.problem=8"}); }),
              HasSubstr("no planning problem 8; the file has 7"));
}

using CommonRoadReference = test::ReferenceTest;

TEST_F(CommonRoadReference, TheCountsAreThoseOfTheSources) {
  const std::filesystem::path data = folder.parent_path() / "data/commonroad";
  std::ifstream sources(data / "SOURCES.tsv");
  int compared = 0;
  for (std::string line; std::getline(sources, line);) {
    std::vector<std::string> cells;
    std::istringstream row(line);
    for (std::string cell; std::getline(row, cell, '\t');) cells.push_back(cell);
    if (cells.size() < 10 || (cells[5] != "2018b" && cells[5] != "2020a")) continue;
    const CommonRoadFile file = read_commonroad(data / cells[0]);
    EXPECT_THAT(
        (std::array<long, 4>{std::ssize(file.lanelets), file.dynamic_obstacles, file.static_obstacles,
                             std::ssize(file.problems)}),
        testing::ElementsAre(std::stol(cells[6]), std::stol(cells[7]), std::stol(cells[8]), std::stol(cells[9])))
        << cells[0];
    ++compared;
  }
  EXPECT_GT(compared, 100);
}

}  // namespace
}  // namespace riskway
