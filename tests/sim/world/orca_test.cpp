#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <sstream>

#include "planner/base/random.hpp"
#include "sim/world/behaviours/velocity_obstacle.hpp"
#include "tests/support/reference.hpp"
#include "tests/support/scenarios.hpp"
#include "tests/support/walkers.hpp"

namespace riskway {
namespace {

TEST(Orca, TwoAtRestEachTakeHalfOfTheGapOverTheHorizon) {
  const std::string keys = "orca = { step = 0.25, horizon = 5, margin = 0.05 }";
  test::Playground ground(test::walker("a", "orca", {0, 0}, {9, 0}, keys) +
                          test::walker("b", "orca", {4, 0}, {-9, 0}, keys));
  const double speed = (4 - 0.6) / 5 / 2;
  EXPECT_NEAR(ground.position(0.24, "a").x(), 0.24 * speed, 1e-9);
  EXPECT_NEAR(ground.position(0.24, "b").x(), 4 - 0.24 * speed, 1e-9);
}

TEST(Orca, TakesAllOfTheGapToOneWhoDoesNotReciprocate) {
  const std::string keys = "orca = { horizon = 5, margin = 0 }";
  const std::string tables = test::walker("a", "orca", {0, 0}, {9, 0}, keys) +
                             test::actor("b", "pedestrian", "position = [4, 0]") +
                             test::walker("c", "orca", {0, -46.1}, {0, -60}, keys);
  test::Playground ground(tables);
  EXPECT_NEAR(ground.at(0.06, "a").speed, 3.5 / 5, 1e-9);
  const double gap_to_ego = 3.9 - 0.25 - Vehicle().width / 2;
  EXPECT_NEAR(ground.at(0.06, "c").speed, gap_to_ego / 5, 1e-9);
  EXPECT_NEAR(test::Playground(tables, {"actor.c.orca.ego_share=0.5"}).at(0.06, "c").speed, gap_to_ego / 10, 1e-9);
}

TEST(Orca, AHeadOnPairKeepsRightAlongTheConesLeg) {
  const std::string keys = "speed = 1.2\norca.margin = 0.05";
  test::Playground ground(test::walker("a", "orca", {0, 0}, {9, 0}, keys) +
                          test::walker("b", "orca", {4, 0}, {-9, 0}, keys));
  const double angle = std::asin(0.6 / 4);
  EXPECT_NEAR(ground.at(0.06, "a").footprint.pose.heading, -angle, 1e-9);
  EXPECT_NEAR(ground.at(0.06, "a").speed, 1.2 * std::cos(angle), 1e-9);
  EXPECT_NEAR(ground.position(0.06, "b").y(), -ground.position(0.06, "a").y(), 1e-9);
  EXPECT_NEAR(test::least_gap_until(ground, 20), 0.1, 0.005);
  EXPECT_NEAR(ground.position(20, "a").x(), 9, 0.01);
}

TEST(Orca, ADenseSymmetricSwapEndsWithoutOverlap) {
  constexpr int count = 24;
  const auto start = [](int k) -> Eigen::Vector2d { return 4 * unit_vector(2 * pi * k / count); };
  std::string tables;
  for (int k = 0; k < count; ++k) tables += test::walker(std::to_string(k), "orca", start(k), -start(k));
  test::Playground ground(tables);
  EXPECT_GT(test::least_gap_until(ground, 90), 0);
  for (int k = 0; k < count; ++k) EXPECT_LT((ground.position(90, std::to_string(k)) + start(k)).norm(), 0.6) << k;
}

TEST(Orca, NearsAWallByItsGapOverTheWallHorizon) {
  test::Playground ground(
      test::wall(1.26, -9, 2, 9) +
      test::actor("a", "pedestrian", "behaviour = 'orca'\nposition = [0, 0]\nspeed = 1.2\norca.wall_horizon = 2"));
  EXPECT_NEAR(ground.position(1, "a").x(), 1 - std::pow(1 - 0.1 / 2, 10), 1e-9);
  EXPECT_NEAR(ground.position(60, "a").x(), 1, 1e-4);
}

TEST(Orca, GetsRoundTheEgoThatStandsAcrossItsWay) {
  test::Playground ground(test::walker("a", "orca", {0.2, -45}, {0, -56}));
  EXPECT_LT((ground.position(30, "a") - Eigen::Vector2d(0, -56)).norm(), 0.01);
  EXPECT_GT(ground.world().ride().min_clearance, 0.09);
}

TEST(Orca, TheHalfPlaneTouchesTheVelocityObstacle) {
  constexpr double horizon = 2;
  std::mt19937_64 stream = random_stream(1, "velocity obstacles", "");
  const auto draw = [&] { return 2 * draw_normal(stream); };
  for (int k = 0; k < 500; ++k) {
    const Footprint body{{4 * unit_vector(draw()), draw()}, k % 2 == 0 ? Shape::circle(2) : Shape{2, 1, 0.5}};
    const auto touches = [&](const Eigen::Vector2d& v) {
      return clearance(body, {{horizon * v / 2, std::atan2(v.y(), v.x())}, {horizon * v.norm() / 2, 0, 0}}) == 0;
    };
    const Eigen::Vector2d velocity = body.pose.position / 2 + Eigen::Vector2d{draw(), draw()};
    const HalfPlane plane = outside_velocity_obstacle(body, velocity, horizon, 0.1);
    const Eigen::Vector2d foot = velocity + plane.violation(velocity) * plane.normal;
    EXPECT_TRUE(touches(foot - 1e-5 * plane.normal)) << k;
    for (const double along : {-2.0, -0.1, 0.0, 0.1, 2.0})
      EXPECT_FALSE(touches(foot + 1e-5 * plane.normal + along * turned_left(plane.normal))) << k;
  }
}

TEST(Orca, SoftHalfPlanesGiveWayEquallyAndHardOnesNever) {
  const std::array<HalfPlane, 2> soft{{{{1, 0}, 0.6}, {{-1, 0}, 0.2}}};
  EXPECT_LT((nearest_permitted({0, 0.5}, 1, {}, soft) - Eigen::Vector2d(0.2, 0.5)).norm(), 1e-6);
  EXPECT_LT((nearest_permitted({0, 3}, 1, {}, std::span(soft).first(1)) - Eigen::Vector2d(0.6, 0.8)).norm(), 1e-6);
  const std::array<HalfPlane, 1> hard{{{{-1, 0}, -0.1}}};
  EXPECT_LT((nearest_permitted({0, 0.5}, 1, hard, soft) - Eigen::Vector2d(0.1, 0.5)).norm(), 1e-6);
}

/// The rows `t, x0, y0, ...` of each case.
std::map<int, std::vector<std::array<double, 11>>> crowdnav_cases(const std::filesystem::path& file) {
  std::map<int, std::vector<std::array<double, 11>>> cases;
  std::ifstream text(file);
  std::string line;
  std::getline(text, line);
  while (std::getline(text, line)) {
    std::ranges::replace(line, ',', ' ');
    std::istringstream values(line);
    int number = 0;
    values >> number;
    for (double& value : cases[number].emplace_back()) values >> value;
  }
  return cases;
}

/// The file rounds the starts to 1 mm, which ORCA amplifies to over 1 cm in a tenth of the cases. So they are drawn
/// again, with the numbers that NumPy gives for the case's seed.
std::vector<Eigen::Vector2d> crowdnav_starts(int number) {
  std::mt19937 stream(1000 + number);
  const auto uniform = [&] {
    const auto high = static_cast<double>(stream() >> 5U);
    return (high * 0x1p26 + static_cast<double>(stream() >> 6U)) * 0x1p-53;
  };
  std::vector<Eigen::Vector2d> starts{{0, -4}};
  while (starts.size() <= 5) {
    Eigen::Vector2d start = 4 * unit_vector(2 * pi * uniform());
    for (double& coordinate : start) coordinate += uniform() - 0.5;
    const auto is_near = [&](const Eigen::Vector2d& other) {
      return std::min((start - other).norm(), (start + other).norm()) < 0.8;
    };
    if (std::ranges::none_of(starts, is_near)) starts.push_back(start);
  }
  return {starts.begin() + 1, starts.end()};
}

using OrcaReference = test::ReferenceTest;

TEST_F(OrcaReference, TheCircleCrossingsPeopleWalkAsCrowdNavs) {
  const auto cases = crowdnav_cases(folder / "crowdnav.csv");
  ASSERT_EQ(cases.size(), 500);
  Scenario scenario = read_scenario(test::project_file("scenarios/circle_crossing.toml"));
  scenario.ego.pose.position = {0, -50};
  int near_at_first = 0;
  int near_throughout = 0;
  for (const auto& [number, rows] : cases) {
    const auto point = [](const auto& row, int k) { return Eigen::Vector2d(row[1 + 2 * k], row[2 + 2 * k]); };
    const std::vector<Eigen::Vector2d> starts = crowdnav_starts(number);
    for (int k = 0; k < 5; ++k) {
      ASSERT_LT((starts[k] - point(rows.front(), k)).norm(), 1e-3) << number;
      scenario.actors.at(k).motion = ConstantVelocity{{starts[k], 0}};
      scenario.actors.at(k).behaviour.waypoints = {-starts[k]};
    }
    World world(world_setup(scenario));
    double error = 0;
    for (const auto& row : rows) {
      world.advance({}, row[0]);
      const std::vector<ObservedActor> people = world.snapshot().actors;
      for (int k = 0; k < 5; ++k) error = std::max(error, (people[k].footprint.pose.position - point(row, k)).norm());
      near_at_first += static_cast<int>(row[0] == 3 && error <= 0.01);
    }
    near_throughout += static_cast<int>(error <= 0.01);
  }
  fmt::print("within 1 cm: {} for 3 s, and {} throughout\n", near_at_first, near_throughout);
  EXPECT_GE(near_at_first, 475);
}

}  // namespace
}  // namespace riskway
