#include "planner/prediction/place.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "planner/audit/auditor.hpp"
#include "planner/base/random.hpp"
#include "planner/geometry/simplify.hpp"
#include "planner/prediction/particle_predictor.hpp"
#include "riskmap/vector_target.hpp"
#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

const char* const two_lanes = R"(format = 1
duration = 30
lane = [{ id = "a", centerline = [[-100, 0], [400, 0]] }, { id = "b", centerline = [[-100, 3.5], [400, 3.5]] }]
ego = { lane = "a", position = [0, 0], speed = 10, cruise_speed = 10 }
goal = { position = [200, 0], radius = 3 }
)";

ObservedActor person_at(double x, double y, double heading) {
  return {"p", ActorType::pedestrian, {{{x, y}, heading}, Shape::circle(0.25)}, 1.2};
}

/// Along x = 3, but for a door round y = 1.
std::string wall_with_door(double door) {
  return fmt::format(
      "[[obstacle]]\nid = 'a'\ncorners = [[3, -30], [3.05, -30], [3.05, {0}], [3, {0}]]\n"
      "[[obstacle]]\nid = 'b'\ncorners = [[3, {1}], [3.05, {1}], [3.05, 30], [3, 30]]\n",
      1 - door / 2, 1 + door / 2);
}

class PlacedFutures : public testing::Test {
 protected:
  ~PlacedFutures() override { pin_vector_target("auto"); }

  void predict(const std::string& text, const ObservedActor& actor, const std::vector<std::string>& overrides = {}) {
    const Scenario scenario = test::scenario_from(text, overrides);
    setup = prediction_setup(scenario);
    seen = {0, scenario.ego, {actor}};
    make_particle_predictor(setup)->predict(seen, predictions);
  }

  [[nodiscard]] const Manoeuvre* named(std::string_view name) const {
    const auto found = std::ranges::find(predictions.at(0).manoeuvres, name, &Manoeuvre::name);
    return found != predictions.at(0).manoeuvres.end() ? &*found : nullptr;
  }

  /// The audit's chance that the actor gets into the box within 4 s.
  double chance_of_entering(const Eigen::Vector2d& centre, double length, double width) {
    setup.task.vehicle.length = length;
    setup.task.vehicle.width = width;
    const std::array poses{Pose{centre, 0}, Pose{centre, 0}};
    return Auditor(setup).audit_poses(poses, 4, seen, predictions, "", 1 << 17).probability;
  }

  /// Of the maps at 4 s, in a box.
  [[nodiscard]] double mass_in(const Eigen::Vector2d& lower, const Eigen::Vector2d& upper) const {
    std::vector<IntensityMap> maps;
    for (const Manoeuvre& manoeuvre : predictions.at(0).manoeuvres) maps.push_back(manoeuvre.map);
    const Grid grid{{lower.x(), upper.x(), 150}, {lower.y(), upper.y(), 150}};
    double mass = 0;
    for (int cell = 0; cell < 150 * 150; ++cell) mass += grid.cell_area() * intensity(maps, 4, grid.centre(cell)).value;
    return mass;
  }

  PredictionSetup setup;
  Observation seen;
  std::vector<Prediction> predictions;
};

TEST_F(PlacedFutures, NoneCrossesAThinWallOnAnyInstructionSet) {
  for (const std::string& target : available_vector_targets()) {
    pin_vector_target(target);
    for (const double heading : {0.0, 0.7, -1.3}) {
      predict(test::open_plane() + wall_with_door(0), person_at(2, 0, heading), {"sensor.delay=1"});
      EXPECT_EQ(chance_of_entering({8.2, 0}, 10, 40), 0) << target;
      EXPECT_LT(mass_in({3.4, -10}, {10, 10}), 0.025) << "a spline blurs a little, on " << target;
    }
  }
}

TEST_F(PlacedFutures, SomeoneWhoHeadsPastADoorGoesThroughIt) {
  predict(test::open_plane() + wall_with_door(1), person_at(1, -0.8, 0.4));
  const double sampled = chance_of_entering({8.5, 0}, 10, 40);
  EXPECT_GT(sampled, 0.7);
  EXPECT_NEAR(mass_in({3.25, -10}, {10, 10}), sampled, 0.06);
  EXPECT_EQ(chance_of_entering({3.5, -6}, 0.5, 4), 0);
}

// Without noise, one who sets off at a uniform time has come 1.2 m/s x (4 s - that time) x (1 + 0.25 z).
TEST_F(PlacedFutures, SteppingOffTheKerbHasItsClosedForm) {
  std::vector<std::string> exact{"prediction.pedestrian.crossing_rate=0.1", "prediction.pedestrian.erratic_weight=0.5",
                                 "prediction.pedestrian.outlier_share=0"};
  for (const char* noise : {"position", "speed", "drift", "speed_process", "drift_process"})
    exact.push_back(fmt::format("prediction.pedestrian.{}_noise=0", noise));
  predict(two_lanes, person_at(20, -2.5, 0), exact);
  const double weight = 0.5 * -std::expm1(-0.1 * 4.2);
  EXPECT_NEAR(named("cross")->map.weight, weight, 1e-9);
  double share = 0;  // that gets 1.35 m, to touch a box whose side is at y = -0.9
  for (int k = 0; k < 1000; ++k) share += normal_share((1 - 1.35 / (1.2 * 0.004 * (k + 0.5))) / 0.25) / 1050;
  EXPECT_NEAR(chance_of_entering({22, 0}, 30, 1.8), weight * share, 0.002);
  EXPECT_NEAR(mass_in({15, -1.15}, {30, 8}), weight * share, 0.01);
}

TEST_F(PlacedFutures, PeopleKeepToThePavementAndCrossMoreAtACrosswalk) {
  predict(two_lanes, person_at(20, -2.1, 0), {"prediction.pedestrian.keeps_to_pavements=false"});
  const double wandering = chance_of_entering({22, 0}, 30, 1.8);
  predict(two_lanes, person_at(20, -2.1, 0));
  EXPECT_LT(chance_of_entering({22, 0}, 30, 1.8), 0.6 * wandering);
  const double usual = named("cross")->map.weight;
  predict(two_lanes + std::string("[[crosswalk]]\nid = 'z'\ncorners = [[21, -2], [24, -2], [24, 5.5], [21, 5.5]]\n"),
          person_at(20, -2.1, 0));
  EXPECT_GT(named("cross")->map.weight, 5 * usual);
}

TEST_F(PlacedFutures, SomeWaitAtTheKerbButOnlyForAnEgoThatComes) {
  predict(two_lanes, person_at(20, -4, pi / 2));
  EXPECT_NEAR(named("give way")->map.slices.back().pose.position.y(), -2, 0.1);
  predict(two_lanes, person_at(-5, -4, pi / 2));
  EXPECT_EQ(named("give way"), nullptr);
}

TEST_F(PlacedFutures, OnlyASlowerCarBesideTheEgosLaneCutsIn) {
  const auto car_at = [](double y, double speed) {
    return ObservedActor{"c", ActorType::car, {{{15, y}, 0}, Shape::box(4.5, 1.8)}, speed};
  };
  predict(two_lanes, car_at(3.5, 4));
  EXPECT_NEAR(named("cut in")->map.slices.back().pose.position.y(), 3.5 - 1.5 * (4 - 4.2 / 2), 0.35);
  for (const ObservedActor& car : {car_at(3.5, 11), car_at(0, 4)}) {
    predict(two_lanes, car);
    EXPECT_EQ(named("cut in"), nullptr);
  }
}

TEST(RandomActors, KeepOutOfWalls) {
  for (int seed = 1; seed <= 10; ++seed) {
    test::Playground world(
        wall_with_door(0) + test::actor("p", "pedestrian", "behaviour = 'random'\nposition = [1, 0]\nspeed = 1.5"),
        {fmt::format("seed={}", seed)});
    for (int time = 1; time <= 10; ++time) EXPECT_LT(world.position(time, "p").x(), 2.86);
  }
}

TEST(RoughOutline, AStaircaseBecomesOneEdge) {
  std::vector<Edge> steps;
  steps.reserve(80);
  for (int k = 0; k < 40; ++k) steps.push_back({{0.05 * k, 0.05 * k}, {0.05 * (k + 1), 0.05 * k}});
  for (int k = 1; k <= 40; ++k) steps.push_back({{0.05 * k, 0.05 * k}, {0.05 * k, 0.05 * (k - 1)}});
  const std::vector<Edge> rough = simplified(steps, 0.08);
  ASSERT_EQ(rough.size(), 1);
  EXPECT_EQ(rough[0].to, Eigen::Vector2d(2, 2));
  EXPECT_EQ(simplified(steps, 0.01).size(), 80);
}

TEST(HiddenOncoming, APassMustFitIntoWhatCanBeSeen) {
  const auto wrong_way_time = [](int range) {
    return run_closed_loop(test::scenario_from(R"(format = 1
duration = 15
lane = [{ id = "a", centerline = [[-100, 0], [900, 0]], speed_limit = 20 }, { id = "b", centerline = [[900, 3.5], [-100, 3.5]], speed_limit = 20 }]
ego = { lane = "a", position = [0, 0], speed = 12, cruise_speed = 20 }
goal = { position = [800, 0], radius = 3 }
actor = [{ id = "slow", type = "truck", position = [35, 0], speed = 8, behaviour = "follow_lane" }]
)",
                                               {fmt::format("sensor.range={}", range)}))
        .ride.conduct.wrong_way_time;
  };
  EXPECT_GT(wrong_way_time(500), 1);
  EXPECT_EQ(wrong_way_time(80), 0);
}

}  // namespace
}  // namespace riskway
