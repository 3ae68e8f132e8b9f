#include <gtest/gtest.h>

#include "sim/metrics/score.hpp"
#include "tests/support/scripted.hpp"

namespace riskway::test {
namespace {

/// Brakes from 10 m/s to `slowest`, which it has with its front at `x`, and speeds up again.
Script slowing_to(double slowest, double x) {
  return [=, has_slowed = false](const Observation& now) mutable {
    has_slowed = has_slowed || now.ego.speed < slowest + 1e-6;
    if (has_slowed) return Control{now.ego.speed < 10 ? 2.0 : 0.0};
    const bool is_due = now.ego.pose.position.x() + 2 >= x - (100 - slowest * slowest) / 4 - 1e-6;
    return Control{is_due ? std::max(-2.0, (slowest - now.ego.speed) / 0.02) : 0};
  };
}

/// Follows the lane `right` by pure pursuit.
Script turning_right() {
  const Polyline line = with_round_corners(Polyline({{0, 0}, {78.25, 0}, {78.25, -100}}), 8);
  return [line](const Observation& now) {
    const Pose& pose = now.ego.pose;
    const Eigen::Vector2d aim = pose.to_local(line.point_at(line.locate(pose.position).station + 4));
    return Control{0, 10 * (std::atan(2 * 2.3 * aim.y() / aim.squaredNorm()) - now.ego.steering)};
  };
}

std::string northbound_car(double y, const std::string& behaviour) {
  return actor(
      "car", "car",
      "position = [81.75, " + std::to_string(y) + "]\nspeed = 10\nlane = 'north'\nbehaviour = '" + behaviour + "'");
}

TEST(Judge, CountsALinePassedAtRedByTheFrontBumper) {
  const Conduct late = conduct_in(signal_at_70("yellow", 5.9, "red"));
  ASSERT_EQ(late.count(ViolationKind::red_light), 1);
  EXPECT_EQ(late.violations[0].id, "line");
  EXPECT_NEAR(late.violations[0].time, 6, 0.03);
  EXPECT_TRUE(conduct_in(signal_at_70("yellow", 6.1, "red")).violations.empty());
  EXPECT_TRUE(conduct_in(signal_at_70("red", 5.9, "green")).violations.empty());
}

TEST(Judge, IsNotFooledByGoingRoundTheLine) {
  EXPECT_EQ(conduct_in(signal_at_70("red", 100, "green"), {"ego.position=[8, 3.5]"}).count(ViolationKind::red_light),
            1);
  const std::vector<std::string> own_lane{"ego.position=[8, 3.5]", "lane.oncoming.oncoming=false"};
  EXPECT_TRUE(conduct_in(signal_at_70("red", 100, "green"), own_lane).violations.empty());
}

TEST(Judge, HoldsAnArrowOnlyAgainstThoseWhoGoItsWay) {
  const std::vector<std::string> turn{"ego.lane=road", "goal.position=[78.25, -40]", "ego.speed=4"};
  const auto reds = [&](const std::string& toward, bool turns) {
    const std::string tables = right_turn() + signal_at_70("red", 100, "green", "toward = '" + toward + "'");
    return (turns ? conduct_in(tables, turn, turning_right()) : conduct_in(tables)).count(ViolationKind::red_light);
  };
  EXPECT_EQ(reds("right", true), 1);
  EXPECT_EQ(reds("right", false), 0);
  EXPECT_EQ(reds("road", true), 0);
  EXPECT_EQ(reds("road", false), 1);
}

TEST(Judge, WantsAFullStopWithinThreeMetresOfTheSign) {
  const auto missed = [](const Script& script) {
    return conduct_in(line_at_70("stop"), {}, script).count(ViolationKind::missed_stop);
  };
  EXPECT_EQ(missed({}), 1);
  EXPECT_EQ(missed(slowing_to(0.05, 67.5)), 0);
  EXPECT_EQ(missed(slowing_to(0.15, 67.5)), 1);
  EXPECT_EQ(missed(slowing_to(0.05, 66.5)), 1);
}

// The ego is in the way for 0.58 s from 7.085 s, and the car wants a second more. From 10 m/s, it covers 13.3 m in that
// time if it brakes at 2 m/s^2. The ego's side is at y = -0.8, so the car's centre must then be before y = -16.36.
TEST(Judge, CountsAnEntryThatAsksForMoreThanGentleBraking) {
  const auto missed = [](double y_at_entry) {
    return conduct_in(line_at_70("yield") + northbound_car(y_at_entry - 70.85, "follow_lane"))
        .count(ViolationKind::missed_yield);
  };
  EXPECT_EQ(missed(-7), 1);
  EXPECT_EQ(missed(-15.8), 1);
  EXPECT_EQ(missed(-16.9), 0);
  EXPECT_EQ(missed(10), 0);
}

TEST(Judge, CountsAnEntryEvenIfTheOtherBrakesInTime) {
  const Summary summary = scripted(line_at_70("yield") + northbound_car(-77, "idm"));
  EXPECT_EQ(summary.ride.conduct.count(ViolationKind::missed_yield), 1);
  EXPECT_EQ(conduct_in(northbound_car(-78.75, "follow_lane"), {"road.priority=1"}).count(ViolationKind::missed_yield),
            0);
}

// The ego's front reaches the crosswalk at 3.8 s.
TEST(Judge, CountsCuttingOffSomeoneOnACrosswalk) {
  const auto missed = [](double y_at_entry, double speed) {
    const std::string walker = "position = [50, " + std::to_string(y_at_entry - 3.8 * speed) +
                               "]\nspeed = " + std::to_string(std::abs(speed)) +
                               "\nheading_deg = " + (speed > 0 ? "90" : "-90");
    return conduct_in(zebra_at_50() + actor("walker", "pedestrian", walker)).count(ViolationKind::missed_yield);
  };
  EXPECT_EQ(missed(3, -1), 1);
  EXPECT_EQ(missed(3, 1), 0);
  EXPECT_EQ(missed(6, -1), 0);
  EXPECT_EQ(missed(-1.8, 1), 1) << "about to step onto it";
  EXPECT_EQ(missed(-1.8, -1), 0);
}

TEST(Judge, TimesSpeedingAndTheWrongWay) {
  EXPECT_NEAR(conduct_in("", {"road.speed_limit=9.7"}).speeding_time, 11, 0.03);
  EXPECT_EQ(conduct_in("", {"road.speed_limit=9.9"}).speeding_time, 0);
  EXPECT_NEAR(conduct_in("", {"ego.position=[8, 1.9]", "duration=5"}).wrong_way_time, 5, 0.03);
  EXPECT_EQ(conduct_in("", {"ego.position=[8, 1.6]", "duration=5"}).wrong_way_time, 0);
  EXPECT_EQ(conduct_in("", {"ego.position=[8, 3.5]", "ego.speed=0"}).wrong_way_time, 0);
}

TEST(Judge, HoldsTheLimitBesideTheLanesToo) {
  for (const char* start : {"ego.position=[8, 3.5]", "ego.position=[8, -4]"})
    EXPECT_NEAR(conduct_in("", {"road.speed_limit=9", "road.right=6", start, "duration=5"}).speeding_time, 5, 0.03);
}

TEST(Judge, GoesByTheDirectionOfMotion) {
  const auto reversing = [](const std::string& tables, const std::string& heading) {
    return conduct_in(tables, {"ego.vehicle.max_reverse_speed=8", "ego.speed=-8", "ego.position=[50, 0]", "duration=4",
                               "ego.heading_deg=" + heading});
  };
  EXPECT_NEAR(reversing("", "0").wrong_way_time, 4, 0.03);
  const Conduct backward = reversing(signal_at_70("red", 100, "green"), "180");
  EXPECT_EQ(backward.wrong_way_time, 0);
  ASSERT_EQ(backward.count(ViolationKind::red_light), 1);
  EXPECT_NEAR(backward.violations[0].time, (70 - 52) / 8.0, 0.03);
}

TEST(Judge, ExcusesTheWrongWayOnlyForWhatIsInTheEgosOwnLane) {
  const auto metres_with = [](const std::string& tables) {
    return conduct_in(tables, {"ego.position=[8, 3.5]", "duration=3"}).wrong_way_in_a_second;
  };
  EXPECT_EQ(metres_with(actor("p", "pedestrian", "position = [30, 0]")), 0);
  EXPECT_NEAR(metres_with(actor("p", "pedestrian", "position = [30, -2.5]")), 10, 0.3);
  EXPECT_NEAR(metres_with(actor("p", "pedestrian", "position = [30, 6]")), 10, 0.3);
  EXPECT_EQ(metres_with("[[obstacle]]\nid = 'w'\ncorners = [[20, 0], [40, 0], [40, -2]]\n"), 0);
  EXPECT_NEAR(metres_with("[[obstacle]]\nid = 'w'\ncorners = [[20, 5.5], [40, 5.5], [40, 7]]\n"), 10, 0.3);
}

TEST(Judge, CountsALineOnABranchOnlyForThoseWhoTakeIt) {
  const std::string tables = right_turn() + line_at_70("stop");
  EXPECT_EQ(conduct_in(tables, {"stop_line.line.lane=right"}).count(ViolationKind::missed_stop), 0);
  for (const char* toward : {"stop_line.line.rule=stop", "stop_line.line.toward=right"}) {
    EXPECT_EQ(conduct_in(tables, {"stop_line.line.lane=right", toward, "ego.speed=5", "duration=20"}, turning_right())
                  .count(ViolationKind::missed_stop),
              1)
        << toward;
  }
}

TEST(Score, IsTheWeightedMeanTimesItsFactors) {
  EXPECT_EQ(score_of(scripted("")), 1);
  EXPECT_NEAR(score_of(scripted("", {"duration=5.5"})), 0.5 * (5 * 0.5 + 5 + 4 + 2) / 16, 1e-3);
  EXPECT_EQ(score_of(scripted("", {"duration=2"})), 0);
  EXPECT_NEAR(score_of(scripted("", {"road.speed_limit=8.8"})), (12 + 4 * (1 - 1 / 2.23)) / 16, 1e-3);
  EXPECT_EQ(score_of(scripted(line_at_70("stop"))), 0.5);
  EXPECT_EQ(score_of(scripted("", {"ego.position=[8, 1.9]"})), 0);
  EXPECT_EQ(score_of(scripted(actor("parked", "car", "position = [100, 0]"))), 0);
  const Summary cone = scripted(actor("cone", "object", "position = [100, 0]"));
  EXPECT_NEAR(score_of(cone), 0.5 * (5 * cone.ride.progress + 4 + 2) / 16, 1e-9);
  const Summary wall = scripted("[[obstacle]]\nid = 'w'\ncorners = [[100, -1], [101, -1], [101, 1], [100, 1]]\n");
  EXPECT_NEAR(score_of(wall), 0.5 * (5 * wall.ride.progress + 4 + 2) / 16, 1e-9);
}

TEST(Score, IsAtMostAHalfForAnEgoThatIsHitThroughNoFaultOfItsOwn) {
  const Summary hit = scripted(actor("car", "car", "position = [-50, 0]\nspeed = 16"));
  EXPECT_FALSE(hit.ride.at_fault);
  EXPECT_NEAR(score_of(hit), 0.5 * (5 * hit.ride.progress + 11) / 16, 1e-9);
}

TEST(Fault, OfASwipeIsWithWhoeverHasLeftTheLane) {
  const std::string swiper = actor("car", "car", "track = [[0, 8, 3.5, 0], [2, 28, 3.5, 0], [5, 58, 0, 0]]");
  const Summary swiped = scripted(swiper);
  EXPECT_EQ(swiped.outcome, Outcome::collision);
  EXPECT_FALSE(swiped.ride.at_fault);
  EXPECT_FALSE(swiped.ride.conduct.has_had_close_call);
  EXPECT_TRUE(scripted(swiper, {"ego.position=[8, 1.2]"}).ride.at_fault);
  EXPECT_TRUE(scripted(actor("car", "car", "position = [30, 0.9]\nspeed = 5")).ride.at_fault);
}

}  // namespace
}  // namespace riskway::test
