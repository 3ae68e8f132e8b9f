#include "planner/reference/reference.hpp"

#include <gmock/gmock.h>

#include "planner/reference/lane_corridor.hpp"
#include "planner/reference/lane_scan.hpp"
#include "planner/reference/traffic.hpp"
#include "tests/support/derivatives.hpp"
#include "tests/support/driving.hpp"

namespace riskway {
namespace {

DrivingStyle car_style() { return {test::street_task(), {}}; }

TEST(Corridor, MeasuresACircularRoad) {
  const Corridor corridor = lane_corridor(test::arc_road(30, 4, 2), car_style(), 20);
  const Eigen::Vector2d point(29, 0);
  const CorridorPlace<double> place = corridor.locate(point, corridor.nearest_station(point, {0, 1}));
  EXPECT_NEAR(place.heading(), pi / 2, 1e-2);
  EXPECT_NEAR(place.left - place.offset, 3, 0.02);
  EXPECT_NEAR(place.right + place.offset, 3, 0.02);
  EXPECT_NEAR(place.speed, std::sqrt(car_style().lateral_acceleration * 30), 0.2);
  EXPECT_LT((corridor.point_at(place.station, place.offset) - point).norm(), 1e-6);
}

TEST(Corridor, DerivativesMatchCentralDifferences) {
  const Corridor corridor = lane_corridor({{{0, 0}, {20, 0}, {20, 20}}, 4, 2}, car_style(), 10);
  const Eigen::Vector2d point(17.3, 0.9);
  const double near = corridor.nearest_station(point, {1, 0});
  using Place = CorridorPlace<Jet2>;
  const auto place_of = [&](const Eigen::Vector2d& at) {
    Place place = corridor.locate_jet({0, 0}, std::array{Jet2::variable(at.x(), 0), Jet2::variable(at.y(), 1)}, near);
    place.turn.value = place.heading();
    return place;
  };
  for (const auto member :
       {&Place::station, &Place::offset, &Place::turn, &Place::left, &Place::right, &Place::speed}) {
    test::expect_exact_derivatives<2>([&](const Eigen::Vector2d& at) { return place_of(at).*member; }, point, 1e-4,
                                      1e-4);
  }
}

TEST(Corridor, AShortIslandNarrowsItForLongerThanTheGapsBetweenTheBodysStations) {
  const Corridor corridor = lane_corridor(test::street_with_island(50, 2, 51.2, 3), car_style(), 10);
  const auto room = [&](double x) { return corridor.locate({x, 0}, corridor.nearest_station({x, 0}, {1, 0})).left; };
  for (const double x : {49.5, 50.6, 51.7}) EXPECT_NEAR(room(x), 2, 0.1) << x;
  EXPECT_NEAR(room(10), 13, 0.01);
}

TEST(SpeedProfile, BrakesEvenlyTowardTheSlowestPoint) {
  std::vector<CorridorPoint> points(101, {{0, 0}, 10});
  points[80].speed = 2;
  slow_down_ahead(1.5, 0.5, points);
  for (int k = 0; k <= 100; ++k)
    EXPECT_NEAR(points[k].speed, k > 80 ? 10 : std::min(10.0, std::sqrt(4 + 1.5 * (80 - k))), 1e-9) << k;
}

TEST(SpeedProfile, AStopIsAtItsUsualBrakingUnlessThatIsTooLate) {
  EXPECT_NEAR(stopping_speed(100.0, 2), 20, 0.05);
  EXPECT_EQ(stopping_speed(0.0, 2), 0);
  EXPECT_EQ(stop_at(100, 0, 10, 2).braking, 2);
  EXPECT_EQ(stop_at(10, 0, 10, 2).braking, 5);
}

LaneScan scan_street(std::vector<ObservedActor> actors) {
  const Reference street = test::first_reference(test::street_task(), {{{5, 0}, 0}});
  const CorridorPlace<double> ego = street.corridor->locate({5, 0}, street.ego_station);
  const Surroundings surroundings{{}, std::make_shared<const StandingActors>(std::move(actors))};
  LaneScan scan = scan_lane(*street.corridor, surroundings, {}, 0.025, ego, ego.station + 150);
  for (Lead& lead : scan.leads)
    lead.stations = {lead.stations.low + 5 - ego.station, lead.stations.high + 5 - ego.station};
  if (scan.block) scan.block->station += 5 - ego.station;
  return scan;
}

TEST(LaneScan, AParkedCarIsALeadOnlyForTheOffsetsThatTouchIt) {
  const LaneScan scan = scan_street({test::standing("parked", {60, -0.5})});
  EXPECT_FALSE(scan.block);
  ASSERT_EQ(scan.leads.size(), 1);
  EXPECT_NEAR(scan.leads[0].stations.low, 60 - 4.5, 0.6);
  EXPECT_NEAR(scan.leads[0].stations.high, 60 + 4.5, 0.6);
  EXPECT_NEAR(scan.leads[0].offsets.high, -0.5 + 0.9 + 0.805 + 0.025, 1e-6);
}

TEST(LaneScan, CarsInBothLanesBlockUnlessThereIsRoomBetweenThem) {
  const LaneScan abreast = scan_street({test::standing("a", {60, 0}), test::standing("b", {62, 3.3})});
  EXPECT_NEAR(abreast.block.value_or(LaneScan::Block()).station, 62 - 4.5, 0.6);
  EXPECT_FALSE(scan_street({test::standing("a", {60, -0.3}), test::standing("b", {62, 3.6})}).block);
  EXPECT_FALSE(scan_street({test::standing("a", {60, 0}), test::standing("b", {80, 3.3})}).block);
}

Prediction car_behind(double speed, double heading = 0, double y = 0) {
  return test::steady_prediction("car", {{{35, y}, heading}, Shape::box(4.5, 1.8)}, speed);
}

TEST(Traffic, AFollowerMovesTheWayThatTheEgoDoesBehindIt) {
  const Task task = test::street_task();
  const VehicleState forward{{{50, 0}, 0}, 10};
  EXPECT_TRUE(is_follower(car_behind(10), task, forward));
  EXPECT_FALSE(is_follower(car_behind(10, pi), task, forward));
  EXPECT_FALSE(is_follower(car_behind(10, 0, 3.5), task, forward));
  EXPECT_FALSE(is_follower(car_behind(0), task, {forward.pose, -2}));
}

TEST(Traffic, AFollowerIsPredictedToBrakeAndOneThatGainsMayNot) {
  const auto futures = [](double speed) {
    const Prediction follower = car_behind(speed);
    std::vector<Prediction> changed;
    return with_braking_followers(std::span(&follower, 1), test::street_task(), {{{50, 0}, 0}, 10}, 0.25, changed)[0]
        .manoeuvres;
  };
  const auto end_of = [](const Manoeuvre& manoeuvre) { return manoeuvre.map.slices.back().pose.position.x(); };
  ASSERT_EQ(futures(10).size(), 1);
  EXPECT_NEAR(end_of(futures(10)[0]), 35 + 0.6 * 10 + square(10.0) / 12, 1e-6);
  EXPECT_EQ(futures(11).size(), 1) << "its braking is not yet overdue";
  ASSERT_EQ(futures(17).size(), 2);
  EXPECT_EQ(futures(17)[0].map.weight, 0.75);
  EXPECT_NEAR(end_of(futures(17)[1]), 35 + 4 * 17, 1e-6);
}

TEST(Traffic, AStandingVehiclesRiskFadesAsTheEgoSlowsDown) {
  const auto share = [](double other_speed, double speed) {
    return risk_share(car_behind(other_speed), {}, {{{20, 0}, 0}, speed});
  };
  EXPECT_EQ(share(0, 5), 1);
  EXPECT_NEAR(share(0, -1), 0.26, 1e-12);
  EXPECT_NEAR(share(0, 0), 0.01, 1e-12);
  EXPECT_EQ(share(0.5, 0), 1);
}

}  // namespace
}  // namespace riskway
