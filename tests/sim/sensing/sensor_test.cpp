#include <gmock/gmock.h>

#include <set>

#include "planner/base/random.hpp"
#include "planner/model/visibility.hpp"
#include "planner/tracking/tracker.hpp"
#include "sim/sensing/sensor.hpp"

namespace riskway {
namespace {

ObservedActor car_at(const std::string& id, double x, double y, double speed = 0) {
  return {id, ActorType::car, {{{x, y}, 0}, Shape::box(4, 2)}, speed};
}

std::string ids_seen(const SensorSettings& settings, const std::vector<ObservedActor>& actors) {
  std::string ids;
  for (const ObservedActor& actor : Sensor(settings, 1).detect({0, {}, actors}).actors) ids += actor.id;
  return ids;
}

TEST(Sensor, SeesWhatIsInRangeAndPartlyInView) {
  const std::vector actors{car_at("a", 10, 0), car_at("b", 21.9, 0), car_at("c", 30, 3), car_at("d", 0, 21.1)};
  EXPECT_EQ(ids_seen({}, actors), "abcd");
  EXPECT_EQ(ids_seen({.range = 20}, actors), "ab");
  EXPECT_EQ(ids_seen({.occlusion = true}, actors), "acd");
}

TEST(Sensor, SeesFromItsMountingPointWithinItsOpening) {
  // The nearest corner of b is at 45 degrees from the centre, and at 56 from a point 2 m ahead.
  const std::vector actors{car_at("a", 10, 0), car_at("b", 4, 7), car_at("c", -10, 0)};
  EXPECT_EQ(ids_seen({.field_of_view = 92 * degree}, actors), "ab");
  EXPECT_EQ(ids_seen({.field_of_view = 88 * degree}, actors), "a");
  EXPECT_EQ(ids_seen({.field_of_view = 110 * degree, .position = {2, 0}}, actors), "a");
  EXPECT_EQ(ids_seen({.range = 7, .position = {2, 0}}, actors), "ab");
}

TEST(Sensor, AScanHasTheRangesOfWallsAndActors) {
  const FixedObstacles wall({{"w", {{-3, -50}, {-3, 50}, {-4, 50}, {-4, -50}}}}, {});
  const std::vector<double> scan =
      Sensor({.lidar_beams = 361, .lidar_range = 20}, 1, wall).detect({0, {}, {car_at("a", 10, 0)}}).scan;
  for (int k = 0; k < 361; ++k) {
    const Eigen::Vector2d way = unit_vector(2 * pi * (k - 180) / 361);
    const double to_car = std::abs(way.y()) < way.x() / 8 ? 8 / way.x() : 20;
    EXPECT_NEAR(scan.at(k), way.x() < 0 ? std::min(20.0, -3 / way.x()) : to_car, 1e-3) << k;
  }
}

TEST(Sensor, HasTheGivenFalseRateAndADriftingPoseErrorThatMovesAllAlike) {
  Sensor sensor({.field_of_view = pi / 2, .false_rate = 2, .ego_position_noise = 0.1, .ego_heading_noise = 0.01}, 1);
  std::set<std::string> ids;
  Eigen::Array3d sums = Eigen::Array3d::Zero();
  double last = 0;
  constexpr int cycles = 100'000;
  for (int k = 0; k < cycles; ++k) {
    const Observation seen = sensor.detect({0.1 * k, {}, {car_at("a", 10, 0)}});
    const Pose& ego = seen.ego.pose;
    ASSERT_LT((ego.to_local(seen.actors.at(0).footprint.pose.position) - Eigen::Vector2d(10, 0)).norm(), 1e-9);
    for (const ObservedActor& actor : seen.actors) ids.insert(actor.id);
    sums += Eigen::Array3d(ego.position.x(), ego.heading, ego.position.x() - std::exchange(last, ego.position.x()))
                .square();
  }
  EXPECT_NEAR(static_cast<double>(ids.size()) / (0.1 * cycles), 2, 0.05);
  const Eigen::Array3d expected(0.1, 0.01, 0.1 * std::sqrt(2 * 0.1 / 10));
  EXPECT_LT(((sums / cycles).sqrt() / expected - 1).abs().maxCoeff(), 0.1);
}

TEST(Sensor, DiscoversAnUnmappedObstacleOnceItIsNotBehindAWall) {
  Sensor sensor({}, 1,
                FixedObstacles({{"wall", {{5, -2}, {6, -2}, {6, 2}, {5, 2}}}, {"bin", {{9, 0}}, 0.3, false}}, {}));
  sensor.detect({0, {}, {}});
  EXPECT_THAT(sensor.discovered(), testing::IsEmpty());
  for (const double time : {1, 2}) sensor.detect({time, {{{4, 6}, 0}}, {}});
  EXPECT_THAT(sensor.discovered(), testing::ElementsAre("bin"));
}

TEST(Tracker, FollowsTwoWhoCrossFromLateUnevenPositionsAlone) {
  Tracker tracker({.position_noise = 0.02, .dropout = 0.1});
  std::mt19937_64 stream(3);
  const std::array velocities{Eigen::Vector2d(1.2, 0), Eigen::Vector2d(0, -1)};
  const auto place = [&](std::size_t k, double time) {
    return Eigen::Vector2d((time - 2 - 0.3 * static_cast<double>(k)) * velocities.at(k));
  };
  Observation tracked;
  for (double time = 0; time < 4; time += 0.05 + 0.1 * draw_uniform(stream)) {
    Observation seen{time, {}, {}};
    for (std::size_t k = 0; k < 2; ++k) {
      const Eigen::Vector2d noise(draw_normal(stream), draw_normal(stream));
      seen.actors.push_back({"",
                             ActorType::pedestrian,
                             {{place(k, time - 0.2) + 0.02 * noise}, Shape::circle(0.2)},
                             0,
                             false,
                             0,
                             0,
                             0.2});
    }
    if (time > 0 && stream() % 2 == 0) std::ranges::reverse(seen.actors);
    tracked = tracker.update(seen);
  }
  ASSERT_EQ(tracked.actors.size(), 2);
  for (std::size_t k = 0; k < 2; ++k) {
    EXPECT_LT((velocity_of(tracked.actors[k]) - velocities.at(k)).norm(), 0.3);
    EXPECT_LT((tracked.actors[k].footprint.pose.position - place(k, tracked.time)).norm(), 0.12);
  }
}

TEST(Tracker, KeepsWhatStandsOutsideTheOpeningUntilItLooksThereAgain) {
  Tracker tracker({.field_of_view = pi / 2});
  tracker.update({0, {}, {car_at("moves", 10, 0, 1), car_at("stands", 10, 3)}});
  const VehicleState turned{{{0, 0}, pi}};
  EXPECT_EQ(tracker.update({2.5, turned, {}}).actors.size(), 2);
  EXPECT_EQ(tracker.update({60, turned, {}}).actors.size(), 1);
  EXPECT_EQ(tracker.update({61.5, {}, {}}).actors.size(), 0);
}

TEST(Tracker, WithFalseDetectionsReportsOnlyWhatItHasSeenTwice) {
  Tracker tracker({.range = 50, .false_rate = 1});
  EXPECT_EQ(tracker.update({0, {}, {car_at("a", 10, 0), car_at("b", 9, 5)}}).actors.size(), 0);
  EXPECT_EQ(tracker.update({0.1, {}, {car_at("a", 10, 0)}}).actors.size(), 1);
  EXPECT_EQ(tracker.update({0.3, {}, {}}).actors.size(), 0);
}

TEST(Sensor, HasTheGivenNoiseAndDropout) {
  constexpr int cycles = 5000;
  Sensor sensor({.position_noise = 0.5, .speed_noise = 0.2, .heading_noise = 0.1, .dropout = 0.3}, 1);
  Eigen::Array4d squares = Eigen::Array4d::Zero();
  double seen = 0;
  for (int cycle = 0; cycle < cycles; ++cycle) {
    for (const ObservedActor& actor : sensor.detect({0, {}, {car_at("a", 0, 0)}}).actors) {
      const Pose& pose = actor.footprint.pose;
      squares += Eigen::Array4d(pose.position.x(), pose.position.y(), actor.speed, pose.heading).square();
      ++seen;
    }
  }
  EXPECT_NEAR(seen / cycles, 0.7, 0.02);
  EXPECT_LT(((squares / seen).sqrt() / Eigen::Array4d(0.5, 0.5, 0.2, 0.1) - 1).abs().maxCoeff(), 0.04);
}

TEST(Tracker, BridgesAGapForAsLongAsItsMemory) {
  Tracker tracker({.dropout = 0.5, .memory = 1});
  tracker.update({0, {}, {car_at("a", 0, 0, 10)}});
  EXPECT_NEAR(tracker.update({1, {}, {}}).actors.at(0).footprint.pose.position.x(), 10, 1e-9);
  EXPECT_TRUE(tracker.update({1.1, {}, {}}).actors.empty());
}

TEST(Tracker, PassesExactDetectionsOnAndFindsTheAcceleration) {
  Tracker tracker({});
  ObservedActor tracked;
  for (int cycle = 0; cycle <= 10; ++cycle)
    tracked = tracker.update({0.1 * cycle, {}, {car_at("a", cycle, 3, 20 - 0.4 * cycle)}}).actors.at(0);
  EXPECT_EQ(tracked.footprint.pose.position, Eigen::Vector2d(10, 3));
  EXPECT_NEAR(tracked.acceleration, -4, 0.01);
  EXPECT_TRUE(tracker.update({1.1, {}, {}}).actors.empty());
}

TEST(Tracker, LeavesTheErrorThatThePredictionAllowsFor) {
  constexpr int cycles = 5000;
  const SensorSettings settings{.position_noise = 0.5};
  Sensor sensor(settings, 1);
  Tracker tracker(settings);
  double squares = 0;
  for (int cycle = 0; cycle < cycles; ++cycle) {
    const Observation tracked = tracker.update(sensor.detect({0.1 * cycle, {}, {car_at("a", cycle, 0, 10)}}));
    squares += square(tracked.actors.at(0).footprint.pose.position.y());
  }
  const double allowed = allowing_for(settings, 0.1, {})[0].position_noise;
  EXPECT_LT(allowed, 0.2);
  EXPECT_NEAR(std::sqrt(squares / cycles), allowed, 0.1 * allowed);
}

TEST(Sensor, SeesAWallWhoseCentreAndCornersAreHidden) {
  const auto wall = [](const char* id, double x, double y, double length, double width) {
    return ObservedActor{id, ActorType::object, {{{x, y}, 0}, Shape::box(length, width)}};
  };
  EXPECT_EQ(ids_seen({.occlusion = true}, {wall("e", 6, 4, 0.2, 20), wall("l", 0, 1, 11.8, 0.2),
                                           wall("r", 0, -1, 11.8, 0.2), wall("x", 9, 0, 1, 1)}),
            "elr");
}

/// By marching along each of many rays until it touches something.
bool some_ray_reaches(const std::vector<ObservedActor>& actors) {
  const Footprint& target = actors.front().footprint;
  const double distance = target.pose.position.norm();
  for (int ray = -150; ray <= 150; ++ray) {
    const Eigen::Vector2d direction = unit_vector(std::asin(target.shape.reach() / distance) * ray / 150);
    for (double way = 0; way < 2 * distance;) {
      const auto gap_to = [&](const ObservedActor& actor) {
        return clearance({{way * direction}, {}}, actor.footprint);
      };
      const auto nearest = std::ranges::min_element(actors, {}, gap_to);
      if (gap_to(*nearest) < 1e-4 && nearest == actors.begin()) return true;
      way += gap_to(*nearest) < 1e-4 ? 2 * distance : gap_to(*nearest);
    }
  }
  return false;
}

TEST(Sensor, SeesWhatSomeRayReaches) {
  std::mt19937_64 stream(2);
  const auto between = [&](double low, double high) { return std::lerp(low, high, draw_uniform(stream)); };
  int visible = 0;
  int disagreements = 0;
  for (int scene = 0; scene < 100; ++scene) {
    std::vector<ObservedActor> actors;
    for (int k = 0; k < 5; ++k) {
      const Pose pose = k == 0 ? Pose{{12, 0}, between(0, pi)} : Pose{{between(5, 12), between(-2, 2)}, between(0, pi)};
      actors.push_back(
          {"",
           ActorType::object,
           {pose, stream() % 3 == 0 ? Shape::circle(between(0.3, 1)) : Shape::box(between(1, 5), between(0.2, 1))}});
    }
    const bool is_seen = Sight{{100, true}, {}, actors, Outline()}.sees(actors.front());
    const bool is_reached = some_ray_reaches(actors);
    EXPECT_TRUE(is_seen || !is_reached) << scene;
    visible += static_cast<int>(is_seen);
    disagreements += static_cast<int>(is_seen != is_reached);
  }
  EXPECT_THAT(visible, testing::AllOf(testing::Gt(20), testing::Lt(80)));
  EXPECT_LE(disagreements, 2);  // a sliver may lie between two rays
}

}  // namespace
}  // namespace riskway
