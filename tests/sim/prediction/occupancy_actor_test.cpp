#include <gmock/gmock.h>

#include "sim/loop/stages.hpp"
#include "tests/support/files.hpp"
#include "tests/support/input_errors.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;

/// Four cells of 0.5 m round (0, 0) at 0 s and round (32, 16) at 4 s.
constexpr std::string_view two_slices =
    "t,x,y,p\n0,-.25,-.25,1\n0,-.25,.25,1\n0,.25,-.25,1\n0,.25,.25,1\n"
    "4,31.75,15.75,1\n4,31.75,16.25,1\n4,32.25,15.75,1\n4,32.25,16.25,1\n";

Scenario with_occupancy(const std::string& key, const std::vector<std::string>& overrides = {}) {
  test::TemporaryFolder folder;
  folder.write("car.csv", std::string(two_slices));
  const std::string actors =
      "\n[[actor]]\nid = 'plain'\ntype = 'car'\nposition = [20, 9]\n"
      "[[actor]]\nid = 'given'\ntype = 'car'\nposition = [10, -5]\nheading_deg = 90\nspeed = 3\n";
  return read_scenario(folder.write("s.toml", test::open_plane() + actors + key), overrides);
}

TEST(OccupancyActor, TheFileIsMovedTurnedAndInterpolatedInEveryCycle) {
  const Scenario scenario = with_occupancy("occupancy.file = 'car.csv'");
  EXPECT_THAT(scenario.warnings, testing::ElementsAre(HasSubstr("sums to 4")));
  const auto predictor = make_scenario_predictor(scenario, prediction_setup(scenario));
  std::vector<Prediction> predictions;
  for (const double now : {0.0, 2.0}) {
    Observation observation{now, scenario.ego, {}};
    for (const int k : {1, 0})
      observation.actors.push_back(actor_at(scenario.actors[k], now).value_or(ObservedActor{}));
    predictor->predict(observation, predictions);
    ASSERT_EQ(predictions.size(), 2);
    EXPECT_EQ(predictions[1].manoeuvres.at(0).name, "keep");
    const IntensityMap& map = predictions[0].manoeuvres.at(0).map;
    ASSERT_EQ(map.slices.size(), scenario.planner.horizon.nodes());
    // After 1 s it has gone 8 m ahead, which is north, and 4 m to its left. A blend in place would leave nothing there.
    const Eigen::Vector2d expected(10 - 4, -5 + 3 * now + 8);
    EXPECT_NEAR(expected_count({&map, 1}, 1, expected, 0.9).value, 1, 0.01);
    EXPECT_NEAR(expected_count({&map, 1}, 1, expected, 0.25).value, pi / 16, 0.02);
    EXPECT_NEAR(map.slices.back().pose.heading, pi / 2 + std::atan(0.5), 1e-9);
  }
}

TEST(OccupancyActor, WhatCannotBeUsedIsRefusedAtItsKey) {
  const auto refusal = [](const std::string& key, const std::vector<std::string>& overrides = {}) {
    return test::refusal_of([&] { with_occupancy(key, overrides); });
  };
  EXPECT_THAT(refusal("occupancy.file = 'car.csv'", {"planner.horizon=5"}),
              HasSubstr("actor.occupancy.file: the slices go from t = 0 s to 4 s"));
  EXPECT_THAT(refusal("occupancy.file = 'none.csv'"), HasSubstr("none.csv: cannot open"));
  EXPECT_THAT(refusal("occupancy = 'car.csv'"), HasSubstr("actor.occupancy: must be a table"));
  EXPECT_THAT(refusal("occupancy = { file = 'car.csv', cell = [0.3, 0.5] }"), HasSubstr("the grid is irregular"));
}

}  // namespace
}  // namespace riskway
