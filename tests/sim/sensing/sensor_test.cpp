#include <gmock/gmock.h>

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
    const bool is_seen = is_visible(actors.front(), actors, {0, 0}, 100);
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
