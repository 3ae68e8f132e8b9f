#include <gmock/gmock.h>

#include <map>

#include "sim/loop/stages.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

/// A lane east, with one to its left and one against it to its right, and a branch that turns left by 20 m at x = 100.
Scenario lanes_with(const std::string& car) {
  return test::scenario_from(
      test::open_plane() +
          "[[lane]]\nid = 'east'\ncenterline = [[0, 0], [300, 0]]\n"
          "[[lane]]\nid = 'left'\nbeside = 'east'\noffset = 3.5\n"
          "[[lane]]\nid = 'west'\nbeside = 'east'\noffset = -3.5\noncoming = true\n"
          "[[lane]]\nid = 'turn'\ncenterline = [[100, 0], [120, 0], [120, 90]]\nturn_radius = 20\n" +
          test::actor("a", "car", car),
      {"ego.position=[70, -20]", "prediction.samples=8192", "prediction.car.erratic_weight=0",
       "prediction.car.brake_weight=0.08", "prediction.car.accelerate_weight=0.04"});
}

std::map<std::string, Manoeuvre> manoeuvres_of(const std::string& car, double acceleration = 0) {
  const Scenario scenario = lanes_with(car);
  Observation seen = World(world_setup(scenario)).snapshot();
  seen.actors.at(0).acceleration = acceleration;
  std::vector<Prediction> predictions;
  PredictionSetup setup = prediction_setup(scenario);
  setup.keep_pmfs = true;
  make_scenario_predictor(scenario, setup)->predict(seen, predictions);
  std::map<std::string, Manoeuvre> named;
  double total = 0;
  for (const Manoeuvre& manoeuvre : predictions.at(0).manoeuvres) {
    named.emplace(manoeuvre.name, manoeuvre);
    total += manoeuvre.map.weight;
  }
  EXPECT_NEAR(total, 1, 1e-12);
  return named;
}

Eigen::Vector2d end_of(const Manoeuvre& manoeuvre) { return manoeuvre.map.slices.back().pose.position; }

TEST(Polyline, LocatesPointsBesideItRoundACornerAndPastItsEnds) {
  const Polyline line({{0, 0}, {10, 0}, {10, 0}, {10, 10}});
  const std::vector<std::array<double, 4>> cases{{4, 1, 4, 1}, {13, -4, 10, -5}, {9, 15, 25, 1}, {-3, -2, -3, -2}};
  for (const auto& [x, y, station, offset] : cases) {
    EXPECT_NEAR(line.locate({x, y}).station, station, 1e-12);
    EXPECT_NEAR(line.locate({x, y}).offset, offset, 1e-12);
  }
  EXPECT_NEAR(with_round_corners(line, 4).length(), 12 + 2 * pi, 1e-3);
  EXPECT_NEAR(shifted_left(line, 1).length(), 18, 1e-12);
}

TEST(LanePrediction, ACarInItsLaneSeldomChangesAndNeverIntoOncomingTraffic) {
  const auto manoeuvres = manoeuvres_of("position = [20, 0]\nspeed = 10");
  EXPECT_NEAR(manoeuvres.at("change left").map.weight, 0.88 * 0.002, 1e-5);
  EXPECT_NEAR(end_of(manoeuvres.at("change left")).y(), 3.5, 0.1);
  EXPECT_FALSE(manoeuvres.contains("change right"));
  EXPECT_FALSE(manoeuvres.contains("branch"));
}

TEST(LanePrediction, SidewaysMotionMakesTheChangeLikeliest) {
  EXPECT_GT(manoeuvres_of("position = [20, 0.8]\nspeed = 10\nheading_deg = 7").at("change left").map.weight, 0.7);
  EXPECT_GT(manoeuvres_of("position = [20, 1.2]\nspeed = 10").at("keep").map.weight, 0.8);
}

TEST(LanePrediction, ABranchHasItsWeightAndItsSamplesLieAlongTheBend) {
  const Manoeuvre branch = manoeuvres_of("position = [80, 0]\nspeed = 10").at("branch");
  EXPECT_NEAR(branch.map.weight, 0.88 * 0.25 / 1.25, 1e-3);
  const Eigen::Vector2d centre(100, 20);
  EXPECT_LT((end_of(branch) - centre - 20 * unit_vector(1 - pi / 2)).norm(), 0.05);
  // Also those far ahead of the mean or behind it.
  const Pmf& pmf = branch.pmfs.back();
  double mass = 0;
  double radius = 0;
  for (Eigen::Index cell = 0; cell < pmf.mass.size(); ++cell) {
    if (std::abs(pmf.grid.centre(cell).x()) < 4) continue;
    mass += pmf.mass(cell);
    radius += pmf.mass(cell) * (branch.map.slices.back().pose.to_world(pmf.grid.centre(cell)) - centre).norm();
  }
  EXPECT_NEAR(radius / mass, 20, 0.1);
}

TEST(LanePrediction, ACarThatCrossesTheLanesGoesStraightOn) {
  EXPECT_NEAR(end_of(manoeuvres_of("position = [70, 0]\nspeed = 10\nheading_deg = -90").at("keep")).y(), -40, 0.1);
  EXPECT_GT(manoeuvres_of("position = [50, 0]\nspeed = 10\nheading_deg = -25").at("straight on").map.weight, 0.8);
}

TEST(LanePrediction, ObservedBrakingGoesOnToAStop) {
  EXPECT_FALSE(manoeuvres_of("position = [40, 0]\nspeed = 10", -0.2).contains("trend"));
  const Manoeuvre trend = manoeuvres_of("position = [40, 0]\nspeed = 10", -5).at("trend");
  EXPECT_NEAR(trend.map.weight, 0.88 * default_motion_models().front().trend_share, 2e-3);
  EXPECT_NEAR(end_of(trend).x(), 50, 0.5);
}

}  // namespace
}  // namespace riskway
