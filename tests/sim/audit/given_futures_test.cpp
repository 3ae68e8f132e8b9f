#include <gtest/gtest.h>

#include "planner/pipeline/stack.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

// Walkers start 6 m to the right of x = 20, each at a speed of its own. The ego covers that place from 1.75 to 2.25 s,
// and reaches 1.055 m to each side, so it touches those from 2.2 to 4.03 m/s.
TEST(GivenFutures, AreAuditedAsTheirExactSumWithOrWithoutLabels) {
  PredictionSetup setup;
  setup.task.goal.position = {100, 0};
  const Observation seen{0, {{}, 10}, {}};
  const Plan plan =
      roll_out(setup.task.vehicle, seen.ego, setup.horizon, [](int, const VehicleState&) { return Control{}; });
  for (const int count : {6, 20, 1500}) {
    std::vector<WeightedPath> paths;
    double touching = 0;
    double total = 0;
    for (int k = 0; k < count; ++k) {
      const double speed = 0.5 * (k % 12) + 0.1;
      WeightedPath& path = paths.emplace_back(WeightedPath{1.0 + k, {}});
      for (int node = 0; node < setup.horizon.nodes(); ++node) path.positions.emplace_back(20, -6 + speed * 0.2 * node);
      const Footprint ego_then{{{20, 0}, 0}, Shape::box(0, 1.61)};
      const bool touches = clearance(ego_then, {{{20, -6 + speed * 2}, 0}, {0, speed * 0.2254, 0.25}}) == 0;
      touching += touches ? path.weight : 0;
      total += path.weight;
    }
    const FutureFitter fitter(setup);
    Prediction unlabelled{"p", Shape::circle(0.25), {fitter.from_samples("all", paths, pi / 2)}};
    Prediction labelled{"p",
                        Shape::circle(0.25),
                        {fitter.from_samples("a", std::span(paths).first(3), pi / 2),
                         fitter.from_samples("b", std::span(paths).subspan(3), pi / 2)}};
    for (Prediction* prediction : {&unlabelled, &labelled}) {
      normalise_weights(*prediction);
      const Audit audit = Auditor(setup).audit(plan, seen, {prediction, 1}, "test", 1024);
      EXPECT_NEAR(audit.probability, touching / total, 1e-12) << count;
      EXPECT_EQ(audit.lower, audit.upper);
    }
    EXPECT_GT(touching, 0);
  }
}

TEST(OwnPlanner, ThatWrapsOcpDrivesExactlyAsItDoes) {
  planners().add("wrapper", [](const Task& task, const PlannerSettings& settings) {
    return planners().make("ocp", task, settings);
  });
  const auto end_with = [](const std::string& kind) {
    const std::array overrides{"planner.kind=" + kind};
    return run_closed_loop(read_scenario(test::project_file("scenarios/random_passers.toml"), overrides))
        .ride.final_pose;
  };
  EXPECT_EQ(end_with("wrapper").position, end_with("ocp").position);
}

}  // namespace
}  // namespace riskway
