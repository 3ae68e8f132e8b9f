#include <gtest/gtest.h>

#include "planner/drivers/rule_keeper.hpp"
#include "planner/map/make_map.hpp"

namespace riskway {
namespace {

enum CrossingLane : std::uint8_t { east_lane, west_lane, north_lane, left_lane };

/// `east` and `west` are one street, and `north` crosses it at the origin. `left` turns from `east` into `north`.
Lanes crossing_lanes() {
  Lanes lanes{{"east", Polyline({{-100, 0}, {100, 0}})},
              {"west", Polyline({{100, 3.5}, {-100, 3.5}})},
              {"north", Polyline({{0, -100}, {0, 100}})},
              {"left", with_round_corners(Polyline({{-12, 0}, {0, 0}, {0, 12}}), 11)}};
  lanes[east_lane].links = {{88, left_lane, 0}};
  lanes[left_lane].links = {{lanes[left_lane].centerline.length(), north_lane, 112}};
  return lanes;
}

std::shared_ptr<const Map> map_of(Lanes lanes, std::vector<StopLine> lines, TrafficSide side,
                                  bool has_general_priority) {
  return make_map({.lanes = std::move(lanes),
                   .stop_lines = std::move(lines),
                   .has_rules = true,
                   .has_general_priority = has_general_priority,
                   .side = side});
}

const Conflict* conflict_between(const Map& map, int lane, int other) {
  for (int k = 0; k < std::ssize(map.conflicts); ++k) {
    if (map.conflicts[k].lane == lane && map.conflicts[counterpart_of(k)].lane == other) return &map.conflicts[k];
  }
  return nullptr;
}

Priority priority_between(const Map& map, int lane, int other) {
  const Conflict* conflict = conflict_between(map, lane, other);
  if (conflict == nullptr) throw std::logic_error("the lanes have no conflict");
  return conflict->priority;
}

TEST(Conflicts, LieWhereLanesCrossOrMergeAndNotWhereTheyBranchOrRunSideBySide) {
  const auto map = map_of(crossing_lanes(), {}, TrafficSide::right, true);
  EXPECT_EQ(conflict_between(*map, east_lane, west_lane), nullptr);
  EXPECT_EQ(conflict_between(*map, east_lane, left_lane), nullptr);
  const Conflict* crossing = conflict_between(*map, east_lane, north_lane);
  ASSERT_NE(crossing, nullptr);
  EXPECT_FALSE(crossing->is_merge);
  EXPECT_NEAR(crossing->stations.low, 100 - 2.9, 0.5);
  EXPECT_NEAR(crossing->stations.high, 100 + 2.9, 0.5);
  const Conflict* merge = conflict_between(*map, left_lane, north_lane);
  ASSERT_NE(merge, nullptr);
  EXPECT_TRUE(merge->is_merge);
  EXPECT_NEAR(merge->radius, 11, 0.5);
}

// On the turn, the middle of a bus is 4² / (2 × 11) = 0.73 m inside the line. Its side is then 2 m from that, and
// reaches a bus in the lane that is 3.2 m away until the arc ends, at x = -9.4.
TEST(Conflicts, ReachAsFarAsABusCutsTheCornerButNotBackOverALine) {
  const Lanes lanes{{"east", Polyline({{-100, -1.6}, {100, -1.6}}), 3.2},
                    {"left", with_round_corners(Polyline({{1.6, -20}, {1.6, 1.6}, {-20, 1.6}}), 11), 3.2}};
  EXPECT_NEAR(map_of(lanes, {}, TrafficSide::right, true)->conflicts.at(0).stations.low, 100 - 9.4, 0.75);
  const auto with_line = map_of(lanes, {{"sign", 0, 94, LineRule::stop}}, TrafficSide::right, true);
  EXPECT_EQ(with_line->conflicts.at(0).stations.low, 94);
  EXPECT_EQ(with_line->conflicts.at(0).line, 0);
}

TEST(Priorities, FollowTheGeneralRulesWhereNothingIsSigned) {
  const auto map = map_of(crossing_lanes(), {}, TrafficSide::right, true);
  EXPECT_EQ(priority_between(*map, east_lane, north_lane), Priority::yields);  // north comes from its right
  EXPECT_EQ(priority_between(*map, west_lane, north_lane), Priority::has);
  EXPECT_EQ(priority_between(*map, left_lane, west_lane), Priority::yields);
  EXPECT_EQ(priority_between(*map, west_lane, left_lane), Priority::has);
  EXPECT_EQ(priority_between(*map_of(crossing_lanes(), {}, TrafficSide::right, false), east_lane, north_lane),
            Priority::unknown);
}

TEST(Priorities, FollowSignsAndThenTheLanesOwnAndPassToBranches) {
  Lanes lanes = crossing_lanes();
  lanes[east_lane].priority = 1;
  const auto ranked = map_of(lanes, {}, TrafficSide::right, true);
  EXPECT_EQ(priority_between(*ranked, east_lane, north_lane), Priority::has);
  EXPECT_EQ(priority_between(*ranked, left_lane, north_lane), Priority::has);
  const auto signed_rules = map_of(lanes, {{"sign", east_lane, 85, LineRule::yield}}, TrafficSide::right, true);
  EXPECT_EQ(priority_between(*signed_rules, east_lane, north_lane), Priority::yields);
  EXPECT_EQ(priority_between(*signed_rules, left_lane, north_lane), Priority::yields);
}

TEST(Priorities, ComeFromASignalOnlyWhileItIsOn) {
  const auto map = map_of(crossing_lanes(), {{"light", east_lane, 85, LineRule::signal}}, TrafficSide::right, true);
  const auto conflict = static_cast<int>(conflict_between(*map, east_lane, north_lane) - map->conflicts.data());
  EXPECT_EQ(priority_at(*map, conflict, std::array{SignalColour::green}), Priority::has);
  EXPECT_EQ(priority_at(*map, counterpart_of(conflict), std::array{SignalColour::green}), Priority::yields);
  EXPECT_EQ(priority_at(*map, conflict, std::array{SignalColour::off}), Priority::yields);
  EXPECT_EQ(priority_at(*map, counterpart_of(conflict), std::array{SignalColour::off}), Priority::has);
}

TEST(TravelTime, AgreesWithSmallSteps) {
  for (const auto& [speed, wanted] : {std::pair(0.0, 5.0), {12.0, 4.0}, {3.0, 30.0}, {6.0, 6.0}}) {
    constexpr double step = 1e-4;
    double time = 0;
    for (double way = 0, now = speed; way < 40; time += step) {
      now = std::clamp(wanted, now - 2 * step, now + 2 * step);
      way += now * step;
    }
    EXPECT_NEAR(travel_time(40, speed, 2, wanted), time, 1e-3);
  }
}

/// A car on `east`, and a line 10 m before the crossing.
class Keeping : public testing::Test {
 protected:
  void put_up(LineRule rule) {
    map = map_of(crossing_lanes(), {{"line", east_lane, 90, rule}}, TrafficSide::right, true);
    path_rules = rules_along(*map, {{east_lane, 0, 200}}, 4);
  }

  /// With its front `distance` before the line.
  std::optional<Hold> hold_at(double distance, double speed, SignalColour colour = SignalColour::off,
                              const std::vector<ObservedActor>& others = {}) {
    const ObservedActor self{"self", ActorType::car, {{{-12 - distance, 0}, 0}, Shape::box(4, 2)}, speed};
    const std::array signals{colour};
    return keeper.update(time += 0.1, {self, path_rules, 88 - distance, 14, 1.5, 2, 8}, {},
                         LaneTraffic(*map, signals, others));
  }

  static std::vector<ObservedActor> northbound(double y, double speed) {
    return {{"other", ActorType::car, {{{0, y}, pi / 2}, Shape::box(4, 2)}, speed}};
  }

  std::shared_ptr<const Map> map;
  PathRules path_rules;
  RuleKeeper keeper;
  double time = 0;
};

TEST_F(Keeping, DecidesOnceAtYellow) {
  put_up(LineRule::signal);
  EXPECT_FALSE(hold_at(50, 14, SignalColour::green));
  EXPECT_EQ(hold_at(45, 14, SignalColour::yellow).value_or(Hold()).station, 90);
  EXPECT_TRUE(hold_at(20, 14, SignalColour::yellow));  // too near to decide on stopping now
  EXPECT_FALSE(hold_at(20, 14, SignalColour::green));
  EXPECT_FALSE(hold_at(20, 14, SignalColour::yellow));
  EXPECT_FALSE(hold_at(15, 5, SignalColour::yellow));  // it could stop by now
  EXPECT_TRUE(hold_at(10, 5, SignalColour::red));
}

TEST_F(Keeping, BrakesHardAtYellowRatherThanArriveAtRed) {
  put_up(LineRule::signal);
  EXPECT_TRUE(hold_at(80, 25, SignalColour::yellow));  // 3.9 m/s^2, and 3.2 s away
}

TEST_F(Keeping, CountsOnlyAStopNearTheSign) {
  put_up(LineRule::stop);
  EXPECT_TRUE(hold_at(8, 0));
  EXPECT_TRUE(hold_at(1, 0.5));
  EXPECT_FALSE(hold_at(1, 0));
  EXPECT_FALSE(hold_at(0.5, 1));
}

TEST_F(Keeping, WaitsAtTheLineForAGap) {
  put_up(LineRule::yield);
  const std::optional<Hold> hold = hold_at(1, 0, SignalColour::off, northbound(-55, 12));
  EXPECT_EQ(hold.value_or(Hold()).station, 90);
  EXPECT_EQ(hold.value_or(Hold()).reason, WaitReason::priority);
  EXPECT_FALSE(hold_at(1, 0, SignalColour::off, northbound(10, 12)));
  EXPECT_FALSE(hold_at(1, 0, SignalColour::off, northbound(-95, 6)));
}

TEST_F(Keeping, GivesUpOnOneWhoHasPriorityAndStaysWhereItIs) {
  put_up(LineRule::yield);
  while (time < 10 && hold_at(1, 0, SignalColour::off, northbound(-7, 0))) {
  }
  EXPECT_NEAR(time, usual_driver.patience_for_priority + 0.1, 0.11);
}

TEST_F(Keeping, StaysOutOfAJunctionWhoseExitIsFull) {
  put_up(LineRule::signal);
  const auto standing_at = [](double x) {
    return std::vector<ObservedActor>{{"other", ActorType::car, {{{x, 0}, 0}, Shape::box(4, 2)}, 0}};
  };
  EXPECT_EQ(hold_at(30, 8, SignalColour::green, standing_at(8)).value_or(Hold()).station, 90);
  EXPECT_FALSE(hold_at(30, 8, SignalColour::green, standing_at(15)));
}

}  // namespace
}  // namespace riskway
