#include "planner/ocp/hidden_users.hpp"

#include <gtest/gtest.h>

#include <random>

namespace riskway {
namespace {

/// The ego drives along x, past a van whose far corner is at (20, -1.5).
class BehindAVan : public testing::Test {
 protected:
  [[nodiscard]] HiddenUsers seen_from(double x, const std::vector<Viewpoint>& earlier = {}) const {
    return {settings, {10, {{{x, 0}, 0}}, {van}}, {}, earlier};
  }
  static double intensity_at(const HiddenUsers& hidden, const Eigen::Vector2d& point) {
    Occluders occluders = hidden.occluders_for(point, 0);
    return hidden.intensity(point, occluders);
  }
  static Plan steady(double x, double speed, double duration) {
    return roll_out({}, {{{x, 0}, 0}, speed}, {duration, 20}, [](int, const VehicleState&) { return Control{}; });
  }

  HiddenSettings settings{0.02, {.has_occlusion = true}, 0.2, {}};
  ObservedActor van{"van", ActorType::truck, {{{17, -2.5}, 0}, Shape::box(6, 2)}};
};

TEST_F(BehindAVan, PeopleAreOnlyOutOfSightAndComeBackWhereTheEgoHasLooked) {
  EXPECT_EQ(intensity_at(seen_from(0), {21, -1}), 0);
  EXPECT_EQ(intensity_at(seen_from(0), {21, -2.5}), 0.02);
  EXPECT_NEAR(intensity_at(seen_from(0, {{9, {{25, 0}, 0}}}), {21, -2.5}), 0.02 * (1 - std::exp(-0.5)), 1e-12);
  van.speed = 5;
  EXPECT_EQ(intensity_at(seen_from(0), {21, -2.5}), 0) << "only what stands hides anyone";
}

TEST_F(BehindAVan, ABlindEgoMeetsEveryoneOnTheGroundThatItSweeps) {
  settings.view.range = 1e-3;
  van.footprint.pose.position.y() = 500;
  EXPECT_NEAR(seen_from(0).contacts(steady(0, 8, 4), 4), 0.02 * 32 * (1.61 + 0.4), 0.01);
}

TEST_F(BehindAVan, ContactsForEachMetreMatchSampledPeople) {
  constexpr double speed = 8;
  constexpr double stopping_time = 0.2 + speed / 8;
  const Eigen::Vector2d last_chance(21 - 4.508 / 2 - (0.2 * speed + speed * speed / 16), 0);
  const HiddenUsers hidden = seen_from(0);
  const std::array approaches{HiddenUsers::Approach{speed, {last_chance, 0}}};
  const double claimed =
      hidden.contacts_per_metre(hidden.patches_near({21, 0}, 0, speed), {{21 - 4.508 / 2, 0}, 0}, approaches).front();

  // Beyond the van's end and under the line of sight past its corner, in a square of 25 m^2.
  std::mt19937_64 stream(1);
  const auto uniform = [&] { return std::uniform_real_distribution<>()(stream); };
  constexpr int people = 400'000;
  int met = 0;
  for (int k = 0; k < people; ++k) {
    const Eigen::Vector2d start(20 + 5 * uniform(), -1.5 - 5 * uniform());
    const bool is_hidden =
        start.y() < -1.5 * (start.x() - last_chance.x()) / (20 - last_chance.x()) && start.y() > -3.5 * start.x() / 14;
    const double way = 3 * stopping_time * std::sqrt(uniform());
    const Eigen::Vector2d end = start + way * unit_vector(2 * pi * uniform());
    met += static_cast<int>(is_hidden && std::abs(end.x() - 21) < 0.1 && std::abs(end.y()) < 1.61 / 2 + 0.2);
  }
  const double counted = 0.02 * 25 * met / people / 0.2;
  EXPECT_NEAR(claimed, counted, 0.1 * counted);
}

TEST_F(BehindAVan, ASlowerEgoMeetsFewerAndAWallLetsNobodyThrough) {
  const HiddenUsers hidden = seen_from(0);
  EXPECT_LT(hidden.contacts(steady(0, 3, 10), 10), hidden.contacts(steady(0, 10, 3), 3) / 20);
  van.footprint.shape = Shape::box(200, 0.2);
  EXPECT_EQ(seen_from(0).contacts(steady(0, 10, 3), 3), 0);
}

}  // namespace
}  // namespace riskway
