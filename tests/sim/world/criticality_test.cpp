// The ego is 4 m by 1.61 m. It starts with its front at x = 10, at 10 m/s.

#include <gtest/gtest.h>

#include "sim/metrics/score.hpp"
#include "tests/support/scripted.hpp"

namespace riskway::test {
namespace {

std::string car_with(const std::string& keys) { return actor("car", "car", "length = 4\nwidth = 1.8\n" + keys); }

/// Into the lane on the left, which the tests turn the ego's way.
Control changing_lanes(const Observation& now) {
  const Pose& pose = now.ego.pose;
  return {0, 5 * (0.02 * (3.5 - pose.position.y()) - 0.45 * pose.heading - now.ego.steering)};
}

std::vector<std::string> two_lanes() { return {"lane.oncoming.oncoming=false", "duration=6"}; }

// After 3 s the gap is 30 - 3 * 4 = 18 m.
TEST(Criticality, OfFollowingHasItsClosedForms) {
  const Criticality closing = scripted(car_with("position = [42, 0]\nspeed = 6"), {"duration=3"}).ride.criticality;
  EXPECT_NEAR(closing.min_time_gap, 1.8, 1e-6);
  EXPECT_NEAR(closing.max_drac, 4 * 4 / (2 * 18.0), 1e-6);
  EXPECT_TRUE(std::isinf(closing.min_pet));
  // RSS asks for 10 + 1.75 + 13.5^2 / 8 - 6^2 / 16 = 32.28 m, which a gap of 40 m is under after 1.93 s.
  EXPECT_NEAR(scripted(car_with("position = [52, 0]\nspeed = 6"), {"duration=5"}).ride.criticality.rss_violation_time,
              5 - 1.93, 0.1);
  EXPECT_TRUE(std::isinf(scripted(car_with("position = [42, 1.8]\nspeed = 10")).ride.criticality.min_time_gap));
}

TEST(Criticality, MeasuresATimeGapAlongABend) {
  const std::string bend = "[[lane]]\nid = 'bend'\ncenterline = [[-60, -60], [-60, 0], [9, 0]]\nturn_radius = 50\n";
  const std::string car = car_with("position = [-60, -55]\nspeed = 20\nlane = 'bend'\nbehaviour = 'follow_lane'");
  EXPECT_NEAR(scripted(bend + car, {"duration=0.05", "ego.speed=0"}).ride.criticality.min_time_gap,
              (5 + 25 * pi + 18 - 4 - 1) / 20, 0.03);
}

// The ego's rear leaves x = 82.65 at 7.665 s, and the car's front gets to y = -0.805 at (y + 2.805) / -10 s.
TEST(Criticality, ThePostEncroachmentTimeHoldsInEitherOrder) {
  const auto pet = [](double y) {
    return scripted(car_with("position = [81.75, " + std::to_string(y) + "]\nheading_deg = 90\nspeed = 10"))
        .ride.criticality.min_pet;
  };
  EXPECT_NEAR(pet(-100), 9.72 - 7.665, 0.2);
  EXPECT_NEAR(pet(-50), 7.085 - 5.28, 0.2);
  EXPECT_TRUE(std::isinf(pet(-200)));
}

TEST(Criticality, TimesThePersonalSpace) {
  const auto passing = [](const std::string& y) {
    return scripted(actor("p", "pedestrian", "position = [50, " + y + "]"));
  };
  const Summary close = passing("-1.155");
  EXPECT_NEAR(close.ride.criticality.min_person_clearance, 0.1, 1e-9);
  EXPECT_NEAR(close.ride.criticality.personal_space_time, (4 + 2 * std::sqrt(0.45 * 0.45 - 0.35 * 0.35)) / 10, 0.02);
  EXPECT_EQ(score_of(close), 0.5);
  EXPECT_NEAR(score_of(passing("-1.805")), 0.9, 1e-9);
  EXPECT_EQ(score_of(passing("-2.1")), 1);
}

TEST(Criticality, TheInjuryRiskFollowsTheCurvesAndVanishesAtRest) {
  const auto risk = [](const std::string& tables, const std::string& speed) {
    return scripted(tables, {"ego.vehicle.mass=1425", "ego.speed=" + speed}).ride.criticality.injury_risk;
  };
  const auto logistic = [](double odds) { return 1 / (1 + std::exp(-odds)); };
  const std::string person = actor("p", "pedestrian", "position = [12, 0]");
  EXPECT_NEAR(risk(person, "10"), logistic(-3.164 + 0.288 * 9.5), 1e-6);
  EXPECT_LT(risk(person, "0.2"), 1e-3);
  EXPECT_NEAR(risk(car_with("position = [20, 0]\nheading_deg = 90\nmass = 1425"), "20"),
              logistic(-4.457 + 0.177 * 10 + 0.244), 1e-6);
  EXPECT_NEAR(risk("[[obstacle]]\nid = 'w'\nposition = [20, 0]\nradius = 1\n", "10"), logistic(-4.457 + 1.77), 1e-6);
  EXPECT_EQ(risk("", "10"), 0);
}

TEST(LaneChange, IsJudgedAsAnEntryWhetherOrNotTheFollowerBrakes) {
  const auto before = [](const std::string& keys) { return scripted(car_with(keys), two_lanes(), changing_lanes); };
  for (const std::string behaviour : {"follow_lane", "idm"}) {
    const Summary rude = before("position = [-16, 3.5]\nspeed = 17\nbehaviour = '" + behaviour + "'");
    EXPECT_EQ(rude.ride.conduct.count(ViolationKind::missed_yield), 1) << behaviour;
    EXPECT_GT(rude.ride.conduct.imposed_braking, 3) << behaviour;
  }
  // It has to lose 3 m/s within what is left of 46 m when the ego enters after some 1.5 s, less 0.5 s of its own way.
  const Conduct polite = before("position = [-42, 3.5]\nspeed = 13").ride.conduct;
  EXPECT_TRUE(polite.violations.empty());
  EXPECT_LT(polite.imposed_braking, 3 * 3 / (2 * 35.0));
}

TEST(LaneChange, IntoOncomingTrafficIsAMissedYield) {
  const auto missed = [](const std::string& x) {
    return conduct_in(car_with("heading_deg = 180\nspeed = 10\nposition = [" + x + ", 3.5]"), {"duration=3"},
                      changing_lanes)
        .count(ViolationKind::missed_yield);
  };
  EXPECT_EQ(missed("76"), 1);
  EXPECT_EQ(missed("140"), 0);
}

TEST(LaneChange, LeavesTheRouteForAsLongAsACornerIsOutside) {
  EXPECT_EQ(conduct_in("", {"ego.position=[8, 0.9]"}).lane_departure_time, 0);
  for (const char* rules : {"road.speed_limit=20", "duration=3"})
    EXPECT_NEAR(conduct_in("", {"ego.position=[8, 1.1]", "duration=3", rules}).lane_departure_time, 3, 1e-6);
}

TEST(Score, BlamesTheEgoOnlyForTheGapsOfItsOwnMaking) {
  const Summary tailgated = scripted(car_with("position = [1, 0]\nspeed = 10"));
  EXPECT_NEAR(tailgated.ride.criticality.min_time_gap, 0.3, 1e-6);
  EXPECT_EQ(score_of(tailgated), 1);
  const Summary cut_off = scripted(car_with("track = [[0, 12, 3.5], [2, 34, 0], [30, 342, 0]]"), {two_lanes()[0]});
  EXPECT_LT(cut_off.ride.criticality.min_time_gap, 0.3);
  EXPECT_EQ(score_of(cut_off), 1);
  EXPECT_EQ(score_of(scripted(car_with("position = [15, 0]\nspeed = 10.01"))), 0.5);
}

TEST(Score, FeelsBrakingForNothingBeforeAFollower) {
  const Script braking = [](const Observation& now) {
    return Control{now.time > 3 && now.ego.speed > 0.2 ? -8.0 : 0.0};
  };
  const std::string follower = car_with("position = [-13, 0]\nspeed = 10\nbehaviour = 'idm'\ncruise_speed = 14");
  EXPECT_GT(conduct_in(follower, {"duration=8"}, braking).imposed_braking, 3);
  const std::string child = actor("child", "pedestrian", "position = [50, 0]");
  EXPECT_EQ(conduct_in(follower + child, {"duration=8"}, braking).imposed_braking, 0);
}

TEST(Pace, IsLostOnlyWithoutAReason) {
  const Script pausing = [](const Observation& now) {
    const double wanted = now.time > 3 && now.time < 13 ? 0 : 10;
    return Control{std::clamp((wanted - now.ego.speed) / 0.02, -2.0, 2.0)};
  };
  const Summary idle = scripted("", {}, pausing);
  EXPECT_NEAR(idle.ride.pace.time_loss, 10, 0.2);
  EXPECT_NEAR(idle.ride.pace.stalled_at.value_or(0), 8, 0.11);
  const Summary waiting = scripted(signal_at_70("red", 13, "green"), {}, pausing);
  EXPECT_LT(waiting.ride.pace.time_loss, 0.2);
  EXPECT_FALSE(waiting.ride.pace.stalled_at);
  EXPECT_LT(score_of(idle), score_of(waiting) - 0.1);
  const Summary slow = scripted("", {"ego.speed=5"});
  EXPECT_NEAR(slow.ride.pace.time_loss, (22 - 2 - 5) / 2.0, 0.2);
  const std::string follower = car_with("position = [-4, 0]\nspeed = 5");
  EXPECT_EQ(scripted(follower, {"ego.speed=5"}).ride.pace.time_loss, slow.ride.pace.time_loss);
  EXPECT_TRUE(scripted(actor("p", "pedestrian", "position = [75, -1.9]"), {}, pausing).ride.pace.stalled_at);
  EXPECT_FALSE(scripted(actor("p", "pedestrian", "position = [75, -1.3]"), {}, pausing).ride.pace.stalled_at);
  EXPECT_GT(scripted(line_at_70("yield"), {"ego.position=[48, 0]", "ego.speed=0.15"}).ride.pace.time_loss, 5);
}

// Round the wall's end, the way from (x, 0) to the goal's edge is about hypot(4.5 - x, 20) + 20 m.
TEST(Progress, GoesRoundWalls) {
  World world(world_setup(scenario_from(R"(format = 1
duration = 4
ego = { position = [0, 0], speed = 1, cruise_speed = 1, vehicle = { drive = "differential", length = 0.6, width = 0.5 } }
goal = { position = [5, 0], radius = 0.2 }
obstacle = [{ id = "wall", corners = [[4.5, -20], [4.6, -20], [4.6, 20], [4.5, 20]] }])")));
  world.advance({}, 4);
  EXPECT_NEAR(world.ride().progress, 0.5 / 41, 0.04);
}

}  // namespace
}  // namespace riskway::test
