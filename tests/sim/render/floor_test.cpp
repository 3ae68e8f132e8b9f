#include <gmock/gmock.h>

#include "sim/analysis/replay.hpp"
#include "sim/log/run_folder.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/report/report.hpp"
#include "sim/render/scene/painter.hpp"
#include "tests/support/floor.hpp"
#include "tests/support/input_errors.hpp"

namespace riskway::render {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// Drives straight on. It has a route for four cycles, then a shorter one that is blocked, and at last none.
class RouteReporter final : public Planner {
 public:
  explicit RouteReporter(const Task& task) : vehicle_(task.vehicle) {}

  Decision plan(const Situation& situation) override {
    using Legs = std::vector<RouteLeg>;
    if (cycle_ == 0)
      route_.legs = std::make_shared<const Legs>(Legs{{{{0.5, 0.5}, {3.5, 0.5}}}, {{{3.5, 0.5}, {3.5, 1.5}}, true}});
    if (cycle_ == 4)
      route_ = {RouteStatus::blocked, "post", std::make_shared<const Legs>(Legs{{{{0.5, 0.5}, {2, 0.5}}}})};
    if (cycle_++ == 8) route_ = {RouteStatus::unreachable, "map"};
    Decision decision;
    decision.plan =
        roll_out(vehicle_, situation.observation.ego, {1, 5}, [](int, const VehicleState&) { return Control{}; });
    decision.route = route_;
    return decision;
  }

 private:
  Vehicle vehicle_;
  RouteReport route_;
  int cycle_ = 0;
};

class FloorRun : public testing::Test {
 protected:
  /// Into the folder `run`, from files that are gone afterwards.
  Summary run() {
    planners().add("routes",
                   [](const Task& task, const PlannerSettings&) { return std::make_unique<RouteReporter>(task); });
    const std::vector<std::string> overrides{"planner.kind=routes", "ego.speed=0.5"};
    const test::TemporaryFolder sources;
    scenario = read_scenario(test::copy_floor_to(sources), overrides);
    RunFolder out(folder / "run", scenario, LogDetail::compact);
    Summary summary =
        run_closed_loop(scenario, {.on_state = [&](const Observation& state) { out.add_state(state); },
                                   .on_cycle = [&](const CycleRecord& record) { out.add_cycle(record); }});
    out.finish(summary);
    return summary;
  }

  test::TemporaryFolder folder;
  Scenario scenario;
};

std::uint32_t colour_at(RunLog& log, const View& view, const Point& world) {
  const Point pixel = camera_of(log, view).to_screen(world) * layout_of(view).magnification;
  return Painter(log).image(view).pixels.at(static_cast<int>(pixel.y()) * view.width + static_cast<int>(pixel.x())) &
         0xFFFFFFU;
}

TEST_F(FloorRun, TheLogGivesBackTheTask) {
  run();
  const Task task = RunLog(folder / "run").scenario.task;
  const OccupancyGrid grid = task.fixed.grid().value_or(OccupancyGrid());
  EXPECT_EQ(grid.is_free, scenario.task.fixed.grid().value_or(OccupancyGrid()).is_free);
  EXPECT_EQ(grid.columns, 12);
  EXPECT_EQ(grid.origin.position, Point(-1, -1));
  EXPECT_EQ(task.fixed.obstacles().at(0).corners, scenario.task.fixed.obstacles().at(0).corners);
  EXPECT_EQ(task.fixed.obstacles().at(1).radius, 0.2);
  EXPECT_EQ(task.goal.via, scenario.task.goal.via);
  EXPECT_EQ(task.goal.heading.low, scenario.task.goal.heading.low);
  EXPECT_EQ(task.goal.max_speed, 0.1);
  EXPECT_TRUE(task.vehicle.turns_on_the_spot());
  EXPECT_DOUBLE_EQ(task.vehicle.max_yaw_acceleration, 240 * degree);

  std::string text = test::contents_of(folder / "run/run.jsonl");
  folder.write("run/run.jsonl", text.insert(text.find("\"runs\":[") + 8, "9"));
  EXPECT_THAT(test::refusal_of([&] { const RunLog log(folder / "run"); }), HasSubstr("runs do not add up"));
}

TEST_F(FloorRun, LegsAreWrittenOnceAndReadForEveryCycle) {
  EXPECT_THAT(run().no_route, HasSubstr("'map' is in the way"));
  std::istringstream lines(test::contents_of(folder / "run/run.jsonl"));
  std::string has_legs;
  for (std::string line; std::getline(lines, line);) has_legs += line.find("\"legs\"") != std::string::npos ? 'x' : '-';
  EXPECT_EQ(has_legs, "-x---x---x--");
  std::string legs;
  std::string passed;
  for (const LoggedCycle& cycle : RunLog(folder / "run").cycles) {
    const RouteReport route = cycle.decision.route.value_or(RouteReport());
    legs += std::to_string(route.legs ? route.legs->size() : 0);
    passed += std::to_string(cycle.observation.via_passed);
  }
  EXPECT_EQ(legs, "2222111100");
  EXPECT_THAT(passed, testing::MatchesRegex("0000[01]11111"));  // the via point's edge is reached at 0.4 s
}

TEST_F(FloorRun, TheExplanationAndTheReportTellOfTheRoute) {
  run();
  RunLog log(folder / "run");
  const auto explained = [&](int cycle) { return explanation_text(replay_cycle(log, cycle, {}, {}), false); };
  EXPECT_THAT(explained(1),
              AllOf(HasSubstr("The route goes 3.0 m forward, then 1.0 m in reverse."), HasSubstr("°/s² of yaw")));
  EXPECT_THAT(explained(6), AllOf(HasSubstr("There is no route: blocked by 'post'."), HasSubstr("passed 1 of 2")));
  write_report(log, folder / "report.html");
  EXPECT_THAT(test::contents_of(folder / "report.html"),
              AllOf(HasSubstr(R"("noRoute":"blocked by 'post'")"), HasSubstr(R"("isDifferential":true)")));
}

TEST_F(FloorRun, ThePictureHasTheWallsAndTheRouteWhereTheyAre) {
  run();
  RunLog log(folder / "run");
  View view;
  view.width = 1920;
  view.height = 1080;
  for (const Point& point : Points{{2.25, 2}, {4.25, 2}, {0, 2.25}, {4, 0}}) {
    EXPECT_EQ(colour_at(log, view, point), theme::wall.dark) << point;
  }
  EXPECT_EQ(colour_at(log, view, {2.25, 0.25}), theme::ground.dark);
  EXPECT_EQ(colour_at(log, view, {2.7, 0.5}), theme::route.dark);
  EXPECT_EQ(colour_at(log, view, {3.5, 0.5 + 12.5 / camera_of(log, view).scale}), theme::reverse_route.dark);
  view.time = 0.5;
  EXPECT_NE(colour_at(log, view, {2.7, 0.5}), theme::route.dark);
  EXPECT_EQ(colour_at(log, view, {3.8, 0}), theme::bad.dark);
}

TEST_F(FloorRun, TheCameraTakesInTheFloorAndKeepsTheEgoInSightWhenZoomed) {
  run();
  const RunLog log(folder / "run");
  View view;
  const Camera first = camera_of(log, view);
  EXPECT_TRUE(first.sight().contains(Eigen::AlignedBox2d(Point(-0.5, -0.5), Point(4.5, 2.5))));
  view.time = 1;
  EXPECT_EQ(camera_of(log, view).centre, first.centre);
  view.zoom = 10;
  EXPECT_TRUE(camera_of(log, view).sight().contains(Point(1, 0.5)));
}

TEST(WallPainter, AWallOfOneCellShowsFromFarAway) {
  OccupancyGrid grid{{{-50, -50}, 0}, 0.05, 2000, 2000, std::vector<bool>(4'000'000, true)};
  for (int row = 0; row < 2000; ++row) grid.is_free[row * 2000 + 1003] = false;
  Canvas canvas(100, 100, 1);
  WallPainter({{}, grid}).draw(canvas, {{0, 0}, 2, {0, 0, 100, 100}}, 1, "");
  const std::vector<std::uint32_t> pixels = canvas.pixels().pixels;
  EXPECT_EQ(pixels[50 * 100 + 50] & 0xFFFFFFU, theme::wall_edge.dark);
  EXPECT_EQ(pixels[50 * 100 + 54] & 0xFFFFFFU, 0);
}

}  // namespace
}  // namespace riskway::render
