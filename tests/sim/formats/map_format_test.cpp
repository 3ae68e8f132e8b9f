#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "planner/base/random.hpp"
#include "sim/log/json.hpp"
#include "sim/log/log_values.hpp"
#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;

// JSON's lists of numbers and strings are TOML's too.
std::string lane_table(const Lane& lane, const Lanes& lanes) {
  Json successors = Json::array();
  Json neighbours = Json::array();
  for (const LaneLink& link : lane.links) successors.push_back(lanes[link.lane].id);
  for (const int other : lane.alongside) neighbours.push_back(lanes[other].id);
  Json keys = lanes_json({lane})[0];
  keys.erase("links");
  keys.erase("alongside");
  if (keys["speed_limit"].is_null() || std::isinf(lane.speed_limit)) keys.erase("speed_limit");
  keys.update({{"successors", successors}, {"neighbours", neighbours}});
  std::string text = "[[lane]]\n";
  for (const auto& item : keys.items()) text += fmt::format("{} = {}\n", item.key(), item.value().dump());
  return text;
}

/// The scenario's map, written down as TOML and read again.
std::shared_ptr<const Map> written_down(const Scenario& scenario) {
  const Map& map = *scenario.task.map;
  const Polyline& first = map.lanes.front().centerline;
  const auto point = [](const Eigen::Vector2d& at) { return fmt::format("[{}, {}]", at.x(), at.y()); };
  std::string text = fmt::format(
      "format = 1\nduration = 1\nego = {{ position = {}, cruise_speed = 5, lane = '{}' }}\n"
      "goal = {{ position = {}, radius = 1 }}\ntraffic = {{ side = '{}', general_priority = {} }}\n",
      point(first.point_at(5)), map.lanes.front().id, point(first.point_at(15)),
      traffic_side_names.at(static_cast<std::size_t>(map.side)), map.has_general_priority);
  for (const Lane& lane : map.lanes) text += lane_table(lane, map.lanes);
  for (const Polygon& piece : map.area->polygons())
    text += "[[pavement]]\ncorners = " + points_json(piece).dump() + "\n";
  for (const StopLine& line : map.stop_lines) {
    text += fmt::format("[[stop_line]]\nid = '{}'\nlane = '{}'\nposition = {}\nrule = '{}'\n", line.id,
                        map.lanes[line.lane].id, point(map.pose_of(line).position),
                        line_rule_names.at(static_cast<std::size_t>(line.rule)));
  }
  for (const Crosswalk& crosswalk : map.crosswalks)
    text +=
        fmt::format("[[crosswalk]]\nid = '{}'\ncorners = {}\n", crosswalk.id, points_json(crosswalk.corners).dump());
  return test::scenario_from(text).task.map;
}

Scenario on_the_corner() {
  return test::scenario_from(fmt::format(
      "format = 1\nduration = 9\nopendrive.file = '{}'\nego = {{ position = [10, -1.75], cruise_speed = 9 }}\n"
      "goal = {{ position = [111.75, 70], radius = 2 }}",
      test::project_file("tests/samples/inputs/corner.xodr").string()));
}

TEST(MapFormat, ImportedMapsAreWrittenDownWithoutLoss) {
  for (const Scenario& scenario :
       {on_the_corner(), read_scenario(test::project_file("tests/samples/inputs/street.xml"))}) {
    const Map& map = *scenario.task.map;
    const std::shared_ptr<const Map> again = written_down(scenario);
    ASSERT_TRUE(map.lanes.front().left.line);
    EXPECT_EQ(lanes_json(again->lanes), lanes_json(map.lanes));
    EXPECT_EQ(rules_json(*again)["conflicts"], rules_json(map)["conflicts"]);
    EXPECT_EQ(again->stop_lines.size(), map.stop_lines.size());
    std::mt19937_64 stream(1);
    for (int k = 0; k < 20'000; ++k) {
      const Eigen::Vector2d point(140 * draw_uniform(stream) - 10, 120 * draw_uniform(stream) - 20);
      ASSERT_EQ(again->area->contains(point), map.area->contains(point)) << point.transpose();
    }
    EXPECT_EQ(lanes_json(map_from(scenario_json(scenario))->lanes), lanes_json(map.lanes)) << "through a run's log";
  }
}

std::string widening_lane(const std::string& keys = "") {
  return test::open_plane() + "[[lane]]\nid = 'a'\ncenterline = [[-10, 0], [110, 0]]\n" + keys + "\n";
}

TEST(MapFormat, BoundariesDecideWhatIsInALaneAndDrivable) {
  const Scenario scenario = test::scenario_from(
      widening_lane("left_boundary = [[-10, 1], [110, 3]]\nright_boundary = [[-10, -2], [110, -2]]"), {"ego.lane=a"});
  const Map& map = *scenario.task.map;
  EXPECT_NEAR(map.lanes[0].width, 4, 1e-3);
  for (const auto& [point, is_inside] :
       {std::pair(Eigen::Vector2d(-4, 1.5), false), {{104, 2.8}, true}, {{50, -2.2}, false}}) {
    EXPECT_EQ(map.under(point).size(), is_inside ? 1 : 0) << point.transpose();
    EXPECT_EQ(map.area->contains(point), is_inside) << point.transpose();
  }
}

TEST(MapFormat, RefusesWhatContradictsItself) {
  const auto refusal = [](const std::string& keys) {
    return test::refusal_of([&] { test::scenario_from(widening_lane(keys)); });
  };
  EXPECT_THAT(refusal("left_boundary = [[-10, -2], [110, -2]]"), HasSubstr("other side"));
  EXPECT_THAT(refusal("left_boundary = [[110, 2], [-10, 2]]"), HasSubstr("direction"));
  EXPECT_THAT(refusal("left_boundary = [[-10, 2], [20, 2]]"), HasSubstr("whole centerline"));
  EXPECT_THAT(refusal("successors = 'a'"), HasSubstr("120.0 m"));
  EXPECT_THAT(refusal("neighbours = 'b'\n[[lane]]\nid = 'b'\ncenterline = [[9, -9], [9, 9]]"), HasSubstr("beside"));
  EXPECT_THAT(refusal("[[lane]]\nid = 'b'\nlevel = 1\ncenterline = [[-10, 0.1], [110, 0.1]]"),
              HasSubstr("above or below"));
  EXPECT_THAT(refusal("successors = ['b']"), HasSubstr("no lane 'b'"));
  EXPECT_THAT(refusal("successors = 'b'\n[[lane]]\nid = 'b'\ncenterline = [[200, 0], [300, 0]]"), HasSubstr("90.0 m"));
  EXPECT_THAT(refusal("[[pavement]]\ncorners = [[0, 0], [1, 0], [0, 1]]"), HasSubstr("ego.lane"));
}

/// A car comes from the ego's right, and would meet it at x = 40 after 4 s.
std::string crossroads(const std::string& keys = "") {
  return widening_lane("[[lane]]\nid = 'b'\ncenterline = [[40, -60], [40, 60]]\n" + keys) +
         test::actor("car", "car", "position = [40, -40]\nheading_deg = 90\nspeed = 10");
}

TEST(MapFormat, LeftHandTrafficMirrorsThePriorities) {
  for (const auto& [side, priority] : {std::pair("right", Priority::yields), {"left", Priority::has}}) {
    const Scenario scenario = test::scenario_from(crossroads(), {std::string("traffic.side=") + side});
    EXPECT_EQ(scenario.task.map->conflicts.at(0).lane, 0);
    EXPECT_EQ(scenario.task.map->conflicts.at(0).priority, priority);
  }
}

TEST(MapFormat, TrafficOnABridgeNeitherConflictsNorCollides) {
  const auto run = [](const std::string& level) {
    return run_closed_loop(test::scenario_from(
        crossroads("level = " + level), {"ego.lane=a", "duration=15", "planner.weights.risk=0", "sensor.dropout=1"}));
  };
  EXPECT_EQ(run("0").outcome, Outcome::collision);
  const Summary under_bridge = run("1");
  EXPECT_EQ(under_bridge.outcome, Outcome::goal);
  EXPECT_EQ(under_bridge.ride.min_clearance, std::numeric_limits<double>::infinity());
}

// Only the middle 8 m of the upper road are on level 1, and the lower road is cut just before them.
TEST(MapFormat, NobodyBrakesForABridgeOfShortLanes) {
  std::string text = test::open_plane();
  for (const auto& [id, keys] : {std::pair("a", "[[-10, 0], [37, 0]]"),
                                 {"a2", "[[37, 0], [150, 0]]"},
                                 {"up", "[[40, -90], [40, -4]]"},
                                 {"span", "[[40, -4], [40, 4]]\nlevel = 1"},
                                 {"down", "[[40, 4], [40, 150]]"}})
    text += fmt::format("[[lane]]\nid = '{}'\ncenterline = {}\n", id, keys);
  text += test::actor("car", "car", "position = [40, -40]\nspeed = 10\nlane = 'up'\nbehaviour = 'idm'");
  double slowest = 10;
  const auto watch = [&](const Observation& truth) {
    slowest = std::min({slowest, truth.ego.speed, truth.actors.at(0).speed});
  };
  const Summary summary =
      run_closed_loop(test::scenario_from(text, {"ego.lane=a", "duration=15"}), {.on_state = watch, .on_cycle = {}});
  EXPECT_EQ(summary.outcome, Outcome::goal);
  EXPECT_GT(slowest, 9.5);
}

}  // namespace
}  // namespace riskway
