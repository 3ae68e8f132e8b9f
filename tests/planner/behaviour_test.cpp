#include <gmock/gmock.h>

#include "planner/behaviour/behaviour_planner.hpp"
#include "planner/behaviour/lane_driver.hpp"
#include "planner/map/lane_network.hpp"
#include "planner/reference/lane_corridor.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

using testing::StartsWith;

Lane lane_at(const std::string& id, double y, double from = -100, double to = 1000) {
  return {id, Polyline({{from, y}, {to, y}})};
}

/// The route is the first lane.
Task task_on(Lanes lanes, double left, double goal_x = 900, double cruise_speed = 14) {
  Task task{.vehicle = {},
            .route = Route{{{0, 0}, {1000, 0}}, left, 1.75},
            .goal = {{goal_x, 0}, 2},
            .cruise_speed = cruise_speed};
  find_neighbours(lanes, 0);
  task.map = make_map({.lanes = std::move(lanes), .has_rules = true});
  return task;
}

Task two_way_street() { return task_on({lane_at("own", 0), lane_at("oncoming", 3.5, 1000, -100)}, 5.25); }

ObservedActor car_at(const std::string& id, const Pose& pose, double speed) {
  return {id, ActorType::car, {pose, Shape::box(4.5, 1.8)}, speed};
}

Reference decided(const Task& task, const VehicleState& ego, std::vector<ObservedActor> actors) {
  return BehaviourPlanner(task, {}).update({0, ego, std::move(actors)}, {});
}

WeighedManoeuvre chosen_in(const Reference& reference) {
  return *std::ranges::find(reference.route.manoeuvres, true, &WeighedManoeuvre::is_chosen);
}

double cost_of(const WeighedManoeuvre& manoeuvre, const std::string& term) {
  return std::ranges::find(manoeuvre.costs, term, &NamedCost::name)->value;
}

TEST(LaneLayout, CountsTheChangesToTheGoalAndHowLateEachMayBeMade) {
  Lanes lanes{lane_at("right", 0), lane_at("middle", 3.5), lane_at("left", 7, -100, 300)};
  const Task task = task_on(lanes, 8.75);
  const Route route = task.route.value_or(Route());
  const Corridor corridor = lane_corridor(route, {task, {}}, 14);
  const double start = corridor_overhang(route);
  const LaneLayout layout(task, route, corridor, start + 600, {-1, 1});
  const CrossSection& section = layout.at(start + 100);
  EXPECT_EQ(section.lane_at(0).changes, 0);
  EXPECT_EQ(section.lane_at(3.5).changes, 1);
  EXPECT_EQ(section.lane_at(7).changes, 2);
  EXPECT_EQ(section.lane_at(7).toward, -1);
  EXPECT_NEAR(section.lane_at(3.5).deadline - start, 600, 2.3);
  EXPECT_NEAR(section.lane_at(7).deadline - start, 300, 2.3);
  EXPECT_NEAR(layout.time_between(start, start + 140), 10, 0.01);
}

TEST(LaneLayout, NoChangeLeadsAcrossASolidLine) {
  Lanes lanes{lane_at("right", 0), lane_at("left", 3.5)};
  lanes[1].right.marking = Marking::solid;
  const Task task = task_on(lanes, 5.25);
  const Route route = task.route.value_or(Route());
  const LaneLayout layout(task, route, lane_corridor(route, {task, {}}, 14), 600, {-1, 1});
  EXPECT_EQ(layout.at(100).lane_at(3.5).changes, LaneSlot::no_way);
}

TEST(LaneDriver, ClosesARoomAtItsBrakingWithoutOvershooting) {
  double room = 100;
  double speed = 15;
  double hardest = 0;
  for (int step = 0; step < 2000; ++step) {
    const double acceleration = std::min(0.0, closing_acceleration(room, speed, 2, 0.5));
    hardest = std::max(hardest, -acceleration);
    speed += 0.01 * acceleration;
    room -= 0.01 * speed;
  }
  EXPECT_THAT(hardest, testing::AllOf(testing::Gt(1.7), testing::Le(2)));
  EXPECT_NEAR(room, 0, 0.01);
}

TEST(Behaviour, AnEmptyRoadCostsNothingAndAStartTheTimeToGetUpToSpeed) {
  EXPECT_NEAR(chosen_in(decided(two_way_street(), {{{5, 0}, 0}, 14}, {})).cost(), 0, 0.01);
  // v / 2a, and about 0.3 s more for the jerk and the last approach.
  EXPECT_NEAR(cost_of(chosen_in(decided(two_way_street(), {{{5, 0}, 0}}, {})), "progress"), 14 / (2 * 1.97) + 0.2,
              0.25);
}

TEST(Behaviour, APassBeginsOnlyIfItCanBeFinished) {
  const auto widest_soon = [](double oncoming_x) {
    const Reference reference =
        decided(two_way_street(), {{{40, 0}, 0}, 8},
                {car_at("oncoming", {{oncoming_x, 3.5}, pi}, 12), test::standing("van", {70, 0})});
    return reference.line_at(reference.ego_station + 18).offset;
  };
  EXPECT_GT(widest_soon(600), 1);
  EXPECT_LT(widest_soon(130), 0.2);
}

TEST(Behaviour, OvertakesWhatIsMuchSlowerUnlessThatCutsSomeoneUp) {
  const Task task = task_on({lane_at("right", 0), lane_at("left", 3.5)}, 5.25, 990, 25);
  const VehicleState ego{{{50, 0}, 0}, 20};
  EXPECT_THAT(chosen_in(decided(task, ego, {car_at("a", {{85, 0}, 0}, 24.5)})).name, StartsWith("keep"));
  const ObservedActor slow = car_at("a", {{85, 0}, 0}, 17);
  EXPECT_EQ(decided(task, ego, {slow}).indicator, Indicator::left);
  const Reference waiting = decided(task, ego, {slow, car_at("b", {{20, 3.5}, 0}, 30)});
  EXPECT_LT(waiting.line_at(waiting.ego_station + 40).offset, 0.3);
  EXPECT_LT(cost_of(chosen_in(waiting), "imposed"), 0.1);
}

TEST(Behaviour, MeetsAWindowThatOpensLateOrClosesEarly) {
  Task task = test::street_task();
  const auto area = std::make_shared<const Area>(std::vector<Polygon>{test::wall("", 60, -2, 68, 2).corners}, 0);
  const auto last_speed = [&](const Range& time) {
    task.goal.windows = {{time, area, {}, {}}};
    const Reference reference = decided(task, {{{5, 0}, 0}, 10}, {});
    EXPECT_EQ(cost_of(chosen_in(reference), "goal"), 0);
    return reference.guide.value_or(Guide()).speeds.at(20);
  };
  EXPECT_NEAR(last_speed({0, 20}), 10, 1e-6);
  // Braking evenly covers the 61 m to the area's far side in 10 s at 0.78 m/s^2.
  EXPECT_NEAR(last_speed({10, 11}), 10 - 4 * 0.78, 0.4);
  EXPECT_GT(last_speed({0, 4.8}), 12);
}

}  // namespace
}  // namespace riskway
