#include <utility>

#include <gmock/gmock.h>

#include "sim/metrics/encounter.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

/// Two cars on one line: a starts at 0 with 10 m/s, and b 50 m clear of it with 5 m/s.
std::string two_cars() {
  return test::actor("a", "car", "position = [0, 0]\nspeed = 10") +
         test::actor("b-2", "car", "position = [54.5, 0]\nspeed = 5") +
         "[[region]]\nid = 'box'\ncorners = [[30, -1], [40, -1], [35, 1], [30, 1]]\n"
         "[[region]]\nid = 'disk'\nposition = [25, 3]\nradius = 5\n"
         "[[lane]]\nid = 'left'\ncenterline = [[0, 3.5], [500, 3.5]]\n";
}

std::string event(const std::string& when, const std::string& more = "") {
  return "[[event]]\nwhen = \"" + when + "\"\n" + more + "\n";
}

TEST(Event, HappensWhenItsConditionIsFirstTrue) {
  const std::vector<std::pair<std::string, double>> cases{
      {"time >= 1.5", 1.5},
      {"distance(a, b-2) < 40", 2},
      {"ttc(a, 'b-2') < 7", 3},
      {"headway(a, b-2) < 3", 4},
      {"x(a) > x(b-2) - 2 * speed(b-2) - y(ego) - 30", 12.9},
      {"inside(a, box)", 3},
      {"inside(a, disk)", 2.1},
      {"time > 5 or time > 1 and not x(a) < 25", 2.5},
      {"not inside(a, box) and not (time < 3.2)", 3.75},
      {"max(time, 0.5) ^ 2 >= 9", 3},
  };
  for (const auto& [when, time] : cases) {
    test::Playground ground(two_cars() + event(when));
    ground.at(15, "a");
    ASSERT_EQ(ground.world().happenings().size(), 1) << when;
    EXPECT_NEAR(ground.world().happenings()[0].time, time + 0.01, 0.0101) << when;
  }
}

TEST(Event, CanWaitForALaterOneAndForItsDelay) {
  test::Playground ground(two_cars() + event("happened(first)", "delay = 1") +
                          event("time >= 1", "id = 'first'\ndelay = 0.5"));
  ground.at(5, "a");
  const std::vector<Happening>& happenings = ground.world().happenings();
  EXPECT_EQ(happenings.at(0).event, "first");
  EXPECT_NEAR(happenings.at(0).time, 1.5, 1e-9);
  EXPECT_NEAR(happenings.at(1).time, 2.52, 1e-9);
}

std::string at_two(const std::string& action) { return two_cars() + event("time >= 2", "action = " + action); }

TEST(Action, ChangesSpeedToAComputedValueAtTheGivenRate) {
  test::Playground ground(at_two("{ do = 'change_speed', actor = 'a', speed = 'speed(b-2) - 1', acceleration = 3 }"));
  EXPECT_NEAR(ground.at(3, "a").speed, 7, 1e-9);
  EXPECT_NEAR(ground.position(6, "a").x(), 20 + 14 + 8, 1e-6);
}

TEST(Action, ChangesLaneInTheGivenTime) {
  test::Playground ground(at_two("{ do = 'change_lane', actor = 'a', lane = 'left', duration = 4 }"));
  const Pose halfway = ground.at(4, "a").footprint.pose;
  EXPECT_NEAR(halfway.position.y(), 1.75, 0.02);
  EXPECT_NEAR(halfway.heading, std::atan(1.5 * 3.5 / 40), 1e-3);
  EXPECT_NEAR(ground.position(6.1, "a").y(), 3.5, 1e-9);
}

TEST(Action, SendsAnActorToAPlaceWithoutAJump) {
  test::Playground ground(at_two("{ do = 'go_to', actor = 'a', position = ['x(a) + 30', 40] }"));
  EXPECT_NEAR(ground.at(2.04, "a").footprint.pose.heading, 0, 0.06);
  EXPECT_LT((ground.position(20, "a") - Eigen::Vector2d(50, 40)).norm(), 0.01);
}

TEST(Action, AnOncomingLaneIsTakenTheWrongWay) {
  test::Playground ground(at_two("{ do = 'change_lane', actor = 'a', lane = 'left' }"), {"lane.left.oncoming=true"});
  EXPECT_LT((ground.position(10, "a") - Eigen::Vector2d(99.7, 3.5)).norm(), 0.2);
  test::Playground far(at_two("{ do = 'change_lane', actor = 'a', lane = 'left' }"), {"actor.a.position=[0, 40]"});
  EXPECT_THAT(test::refusal_of([&] { far.at(3, "a"); }), testing::HasSubstr("neither along it"));
}

TEST(Action, ACarTurnsBackAndStopsAsACarCan) {
  for (const char* place : {"[0, 0]", "[23, 3]"}) {
    test::Playground ground(at_two(std::string("{ do = 'go_to', actor = 'a', position = ") + place + " }"));
    Eigen::Vector2d velocity(10, 0);
    for (int step = 1; step < 300; ++step) {
      const Eigen::Vector2d last = std::exchange(velocity, velocity_of(ground.at(0.1 * step, "a")));
      ASSERT_LT((velocity - last).norm() / 0.1, 8) << place << step;
    }
    EXPECT_EQ(velocity.norm(), 0);
  }
}

TEST(Action, IsDroppedForAnEndedTrackOrAValueAboutAnAbsentActor) {
  test::Playground ground(at_two("[{ do = 'change_speed', actor = 'c', speed = 5 }, { do = 'change_speed', actor = "
                                 "'a', speed = 'speed(c)' }]") +
                              test::actor("c", "car", "track = [[0, 0, 20], [1, 5, 20]]"),
                          {"event.event-1.delay=0.5"});
  EXPECT_EQ(ground.at(4, "c").id, "");
  EXPECT_EQ(ground.at(4, "a").speed, 10);
}

TEST(Action, MakesActorsAppearAndVanish) {
  test::Playground ground(
      at_two("[{ do = 'vanish', actor = 'a' }, { do = 'appear', actor = 'b-2', position = [0, 9] }]"),
      {"actor.b-2.present=false"});
  EXPECT_EQ(ground.at(1.99, "b-2").id, "");
  EXPECT_EQ(ground.at(2, "a").id, "");
  EXPECT_LT((ground.position(3, "b-2") - Eigen::Vector2d(5, 9)).norm(), 1e-9);
}

TEST(Action, SwitchesBehaviour) {
  test::Playground ground(at_two("{ do = 'switch_behaviour', actor = 'a', behaviour = 'idm' }"));
  EXPECT_NEAR(ground.at(60, "a").speed, 5, 0.01);
}

TEST(Event, AValueThatTurnsOutUnusableIsNamed) {
  test::Playground ground(at_two("{ do = 'change_speed', actor = 'a', speed = 'ttc(b-2, ego)' }"));
  EXPECT_THAT(test::refusal_of([&] { ground.at(3, "a"); }), testing::HasSubstr("at 2 s, 'ttc(b-2, ego)' is inf"));
}

TEST(Event, WhatIsUnknownOrMalformedIsRefusedWithItsLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {event("speed(b2) > 1"), ":32: event.when: unknown actor 'b2'; did you mean 'b-2'?"},
      {event("inside(a, bx)"), ":32: event.when: unknown region 'bx'; did you mean 'box'?"},
      {event("happened(other)"), ":32: event.when: unknown event 'other'"},
      {event("tiem > 1"), "unknown parameter 'tiem'; did you mean 'time'?"},
      {event("distnce(a, ego) > 1"), "unknown function 'distnce'; did you mean 'distance'?"},
      {event("distance(a) > 1"), "write 'distance' as in distance(ego, ACTOR)"},
      {event("time >"), ":32: event.when: 'time >' is not a well-formed expression"},
      {event("(time > 1"), "a bracket is not closed"},
      {event(""), "is not a well-formed expression"},
      {event("time = 1"), "write == to compare"},
      {event("1 < time < 2"), "join two comparisons with 'and'"},
      {event("time > 1,5"), "a comma is no decimal mark"},
      {event("time > 1 && time < 2"), "the logic is 'and', 'or' and 'not'"},
      {event("true", "action = { do = 'vanish', actor = 'c' }"), ":33: event.action.actor: unknown actor 'c'"},
      {event("true", "action = { do = 'vanish', actor = 'ego' }"), "the planner drives the ego"},
      {event("true", "action = { do = 'vanish', actor = 'a', speed = 1 }"), "unknown key 'event.action.speed'"},
      {event("true", "action = { do = 'change_lane', actor = 'a', lane = 'lft' }"), "did you mean 'left'?"},
  };
  for (const auto& bad : cases) {
    EXPECT_THAT(test::refusal_of([&] { test::Playground{two_cars() + bad.first}; }), testing::HasSubstr(bad.second));
  }
}

TEST(Encounter, TimeToCollisionMatchesStepping) {
  const ObservedActor car{"a", ActorType::car, {{{0, 0}, 0.1}, Shape::box(4.5, 1.8)}, 10};
  int collisions = 0;
  for (int y = -40; y < -10; ++y) {
    const ObservedActor truck{"b", ActorType::truck, {{{30, y}, 1.4}, Shape::box(10, 2.5)}, 8};
    const auto moved = [](const ObservedActor& actor, double time) {
      return Footprint{{actor.footprint.pose.position + time * velocity_of(actor), actor.footprint.pose.heading},
                       actor.footprint.shape};
    };
    int milliseconds = 0;
    while (milliseconds < 10'000 && clearance(moved(car, milliseconds / 1e3), moved(truck, milliseconds / 1e3)) > 0)
      ++milliseconds;
    EXPECT_NEAR(std::min(10.0, time_to_collision(car, truck)), milliseconds / 1e3, 1.1e-3) << y;
    collisions += milliseconds < 10'000 ? 1 : 0;
  }
  EXPECT_THAT(collisions, testing::AllOf(testing::Gt(5), testing::Lt(25)));
}

std::string absent_car() { return test::actor("gone", "car", "position = [0, 20]\npresent = false"); }

TEST(Event, AValueOfAnAbsentActorMakesNoConditionTrue) {
  const std::vector<std::pair<std::string, bool>> cases{{"min(100, x(gone)) > 50", false},
                                                        {"min(x(gone), 100) > 50", false},
                                                        {"max(100, x(gone)) > 50", false},
                                                        {"speed(gone) and true", false},
                                                        {"speed(gone) or false", false},
                                                        {"speed(gone) ? true : false", false},
                                                        {"not speed(gone)", true},
                                                        {"x(gone) > 5 or time > 1", true},
                                                        {"x(gone) != 5", true},
                                                        {"time > 1 ? min(3, 2) == 2 : false", true}};
  for (const auto& [when, happens] : cases) {
    test::Playground ground(absent_car() + event(when));
    ground.at(2, "gone");
    EXPECT_EQ(!ground.world().happenings().empty(), happens) << when;
  }
}

TEST(Event, AnActionThatAsksAboutAnAbsentActorIsSkipped) {
  const auto speed_after = [](const std::string& value) {
    const std::string action = "action = { do = 'change_speed', actor = 'a', speed = '" + value + "' }";
    return test::Playground(two_cars() + absent_car() + event("true", action)).at(1, "a").speed;
  };
  for (const char* value : {"distance(ego, gone)", "min(3, ttc(gone, ego))", "x(gone)", "inside(gone, box)"}) {
    EXPECT_EQ(speed_after(value), 10) << value;
  }
  EXPECT_NEAR(speed_after("inside(a, box)"), 8, 1e-9);
  EXPECT_THAT(test::refusal_of([&] { speed_after("sqrt(-time - 1)"); }), testing::HasSubstr("must be from"));
}

}  // namespace
}  // namespace riskway
