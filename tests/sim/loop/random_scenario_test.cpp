#include <gtest/gtest.h>

#include "planner/base/random.hpp"
#include "planner/model/arrival.hpp"
#include "sim/loop/closed_loop.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

/// A valid scenario with any vehicle, road, traffic, sensor and planner.
std::string random_scenario(int seed) {
  std::mt19937_64 stream = random_stream(seed, "random scenario", "");
  const auto between = [&](double low, double high) { return std::lerp(low, high, draw_uniform(stream)); };
  const auto one_of = [&](std::initializer_list<const char*> words) {
    return std::data(words)[stream() % words.size()];
  };
  const double size = between(0.5, 12);
  const double speed = size * between(0.2, 6);
  std::ostringstream text;
  text << "format = 1\nduration = 1.5\nseed = " << seed
       << "\n[ego]\nposition = [0, 0]\nheading_deg = " << between(-15, 15) << "\nspeed = " << speed * between(0, 1)
       << "\ncruise_speed = " << speed << "\ndynamics.model = " << one_of({"'kinematic'", "'dynamic'"})
       << "\n[ego.vehicle]\nlength = " << size << "\nwidth = " << size * between(0.2, 0.7)
       << "\nmax_speed = " << speed * between(1.01, 2) << "\nmax_reverse_speed = " << one_of({"0", "2"})
       << "\nmax_acceleration = " << between(0.3, 6) << "\nmax_braking = " << between(0.5, 10)
       << "\nmax_steering_deg = " << between(10, 80) << "\nmax_steering_rate_deg = " << between(5, 200)
       << "\n[goal]\nposition = [" << speed * between(-4, 10) << ", " << size * between(-1, 1)
       << "]\nradius = " << size / 3 << "\n[sensor]\nposition_noise = " << one_of({"0", "0.3"})
       << "\ndropout = " << one_of({"0", "0.3"}) << "\ndelay = " << one_of({"0", "0.17"}) << "\n[planner]\nkind = "
       << one_of({"'ocp'", "'ocp'", "'ocp'", "'keep_out'", "'chance'", "'paper'", "'sampling'"})
       << "\nintervals = " << one_of({"5", "20", "31"}) << "\nperiod = " << one_of({"0.1", "0.07", "0.3"}) << '\n'
       << one_of({"", "risk_budget = 0.03", "risk_limit = 0.05"}) << '\n';
  if (seed % 2 == 0) {
    text << "[road]\ncenterline = [[-50, 0], [" << 3 * speed << ", 0], [" << 6 * speed << ", " << speed * between(-5, 5)
         << "]]\nleft = " << size * between(0.6, 3) << "\nright = " << size * between(0.6, 3) << '\n';
  }
  for (int k = 0; k < seed % 6; ++k) {
    text << "[[actor]]\nid = 'a" << k
         << "'\ntype = " << one_of({"'car'", "'truck'", "'bicycle'", "'pedestrian'", "'object'"})
         << "\nbehaviour = " << one_of({"'keep_velocity'", "'random'", "'social_force'", "'idm'"}) << "\nposition = ["
         << size + 3 + speed * between(0, 4) << ", " << size * between(-2, 2)
         << "]\nheading_deg = " << between(-180, 180) << "\nspeed = " << std::max(0.0, between(-3, 12)) << '\n';
  }
  return text.str();
}

/// The solver is all that keeps a plan within this limit; the others are also enforced by clamping.
void expect_lateral_limit_is_kept(const Scenario& scenario, const Decision& decision) {
  const Vehicle& vehicle = scenario.task.vehicle;
  for (const Candidate& candidate : decision.candidates) {
    if (scenario.planner.kind == "paper" || candidate.status != SolveStatus::converged) continue;
    for (const VehicleState& state : std::span(candidate.plan.states).subspan(1)) {
      ASSERT_LT(std::abs(lateral_acceleration(vehicle, state)), 1.01 * vehicle.max_lateral_acceleration);
    }
  }
}

TEST(RandomScenarios, PlansAreFeasibleAuditedAndDriven) {
  int driven = 0;
  int risky = 0;
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(random_scenario(seed));
    const Scenario scenario = test::scenario_from(random_scenario(seed));
    const Vehicle& vehicle = scenario.task.vehicle;
    const bool follows_plan = scenario.dynamics.model == VehicleModel::kinematic && scenario.sensor.delay == 0;
    std::optional<VehicleState> planned;
    const auto on_state = [&](const Observation& state) {
      ASSERT_TRUE(state.ego.pose.position.allFinite());
      for (const ObservedActor& actor : state.actors) ASSERT_TRUE(actor.footprint.pose.position.allFinite());
    };
    const auto on_cycle = [&](const CycleRecord& record) {
      expect_lateral_limit_is_kept(scenario, record.decision);
      if (planned && follows_plan) {
        // The world clamps the speed and the steering, so it would depart from a plan that broke their limits.
        EXPECT_NEAR(record.observation.ego.speed, planned->speed, 1e-9);
        EXPECT_NEAR(record.observation.ego.steering, planned->steering, 1e-9);
        EXPECT_LT((record.observation.ego.pose.position - planned->pose.position).norm(), 0.01 * vehicle.length);
        ++driven;
      }
      planned = planned_state(record.decision.plan, vehicle, scenario.planner.period);
      const Audit audit = record.audit.value_or(Audit());
      ASSERT_GE(audit.samples, scenario.planner.audit.samples);
      ASSERT_TRUE(0 <= audit.lower && audit.lower <= audit.probability && audit.probability <= audit.upper &&
                  audit.lower < audit.upper && audit.upper <= 1);
      risky += static_cast<int>(audit.probability > 0);
    };
    const Summary summary = run_closed_loop(scenario, {.on_state = on_state, .on_cycle = on_cycle});
    for (const auto& [key, value] : metrics_of(summary)) {
      EXPECT_FALSE(std::holds_alternative<double>(value) && std::isnan(std::get<double>(value))) << key;
    }
  }
  EXPECT_GT(driven, 60);
  EXPECT_GT(risky, 60);
}

}  // namespace
}  // namespace riskway
