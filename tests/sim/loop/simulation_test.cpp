#include "sim/loop/simulation.hpp"

#include <gmock/gmock.h>

#include "sim/log/json.hpp"
#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

Simulation simulation_of(const std::string& file, const std::vector<std::string>& overrides = {}) {
  return Simulation(read_scenario(test::project_file(file), overrides));
}

/// The true states and the audits of the next cycles, to the last digit.
std::string course_of(Simulation& simulation, int cycles) {
  std::string text;
  for (int k = 0; k < cycles && !simulation.outcome(); ++k) {
    text += std::to_string(simulation.step().audit.value_or(Audit()).probability);
    text += json_text(observation_json(simulation.truth()));
  }
  return text;
}

TEST(Simulation, ACopyGoesOnAsTheOriginalWouldAndOutlivesIt) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
      {"scenarios/busy_signals.toml", {}},
      {"scenarios/two_planners.toml", {"planner.kind=sampling"}},
      {"scenarios/noisy_sensors.toml", {"planner.kind=chance", "planner.solver=ipopt"}},
      {"scenarios/sluggish_crossing.toml", {"planner.run_budget=0.1"}},
      {"scenarios/swerving_cyclist.toml", {"planner.kind=paper"}},
      {"scenarios/between_vans.toml", {"notice=3.2"}},
      {"tests/samples/inputs/walker.xosc", {}}};
  for (const auto& [file, overrides] : cases) {
    std::optional<Simulation> original = simulation_of(file, overrides);
    course_of(*original, 6);
    Simulation copy = *original;
    const std::string expected = course_of(*original, 10);
    original.reset();
    EXPECT_EQ(course_of(copy, 10), expected) << file;
  }
}

TEST(Simulation, LookingChangesNothing) {
  Simulation plain = simulation_of("scenarios/random_crossing.toml");
  Simulation watched = plain;
  for (int k = 0; k < 10; ++k) {
    watched.audit({1, {}, {{1, 0}}});
    EXPECT_GT(watched.predictions().front().manoeuvres.front().map.slices.back().density.coefficients.size(), 0);
    EXPECT_EQ(course_of(watched, 1), course_of(plain, 1));
  }
}

TEST(Simulation, DrivesTheCallersControlsAndAuditsThemWithoutMaps) {
  Simulation bare = simulation_of("scenarios/random_crossing.toml");
  Simulation mapped = bare;
  double highest = 0;
  for (int k = 0; k < 10; ++k) {
    mapped.predictions();
    const CycleRecord& record = bare.drive(Control{1, 0});
    EXPECT_TRUE(record.predictions.front().manoeuvres.empty());
    const double probability = record.audit.value_or(Audit()).probability;
    EXPECT_NEAR(probability, mapped.drive(Control{1, 0}).audit.value_or(Audit()).probability, 0.002);
    highest = std::max(highest, probability);
  }
  EXPECT_GT(highest, 0.1);
  EXPECT_NEAR(bare.truth().ego.speed, 9, 1e-9);
  EXPECT_THROW(bare.drive(Control{std::nan(""), 0}), std::invalid_argument);
}

TEST(Simulation, PosesHaveTheAuditOfTheControlsThatDriveThem) {
  Simulation simulation = simulation_of("scenarios/random_crossing.toml");
  const Plan plan = roll_out({}, simulation.truth().ego, {}, [](int node, const VehicleState& /*state*/) {
    return Control{0.5, node == 0 ? 0.05 : 0};
  });
  std::vector<Pose> poses(plan.states.size());
  std::ranges::transform(plan.states, poses.begin(), &VehicleState::pose);
  EXPECT_GT(simulation.audit(plan).probability, 0.1);
  EXPECT_NEAR(simulation.audit(poses, plan.step).probability, simulation.audit(plan).probability, 0.005);
}

TEST(Simulation, APlannerWithoutACopyGetsAClearErrorAndItsOptions) {
  struct Braking final : Planner {
    double braking = 0;
    Decision plan(const Situation& situation) override {
      Decision decision;
      decision.plan = {1, {situation.observation.ego, situation.observation.ego}, {{-braking, 0}}};
      return decision;
    }
  };
  planners().add("braking", [](const Task& /*task*/, const PlannerSettings& settings) {
    auto planner = std::make_unique<Braking>();
    planner->braking = settings.options.number("braking", 0);
    return planner;
  });
  Simulation simulation(test::scenario_from(test::open_plane(), {"planner.kind=braking", "planner.options.braking=2"}));
  EXPECT_THAT([&] { return Simulation(simulation).outcome(); },
              testing::ThrowsMessage<std::logic_error>(testing::HasSubstr("deep_copy")));
  while (!simulation.outcome()) simulation.step();
  EXPECT_NEAR(simulation.summary().ride.final_speed, 6, 1e-9);
  EXPECT_THROW(simulation.step(), std::logic_error);
}

}  // namespace
}  // namespace riskway
