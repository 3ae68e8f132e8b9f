#include <gmock/gmock.h>

#include "planner/pipeline/run_account.hpp"
#include "sim/loop/closed_loop.hpp"
#include "tests/support/input_errors.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

/// Each metre from x = 20 to 30 has a chance of 1 %, of which a plan is charged those still ahead.
Audit over_a_minefield(const Plan& plan, std::string_view /*draw*/) {
  const Range field{20, 30};
  return {.probability = 0.01 * (field.nearest(plan.states.back().pose.position.x()) -
                                 field.nearest(plan.states.front().pose.position.x()))};
}

TEST(RunAccount, ChargesEachRiskOnceAndOnlyWhenItCanNoLongerBeAvoided) {
  const Task task{{}, {}, {}, 10};
  RunAccount account(task, {});
  for (int k = 0; k < 40; ++k) {
    const Plan plan = roll_out({}, {{{k, 0}, 0}, 10}, {}, [](int, const VehicleState&) { return Control{}; });
    const double spent = account.commit(account.with(plan, 0.1 * k, "record", over_a_minefield));
    // It drives a metre, and then stops in 6.25 m.
    EXPECT_NEAR(spent, 0.01 * std::clamp(k + 7.25 - 20, 0.0, 10.0), 2e-4) << k;
  }
}

TEST(RunBudget, IsSpentWhateverThePlansAuditCovers) {
  const auto spent_with = [](const std::string& horizon) {
    return run_closed_loop(
               read_scenario(test::project_file("scenarios/random_passers.toml"),
                             std::array<std::string, 2>{"planner.run_budget=0.5", "planner.audit_horizon=" + horizon}))
        .budget_spent;
  };
  const double spent = spent_with("0");
  EXPECT_GT(spent, 0);
  EXPECT_EQ(spent_with("0.1"), spent);
}

TEST(RunBudget, ALooserOneIsSpentOnAShorterTrip) {
  const auto run_with = [](const std::string& budget) {
    return run_closed_loop(
        read_scenario(test::project_file("scenarios/random_passers.toml"), std::array{"planner.run_budget=" + budget}));
  };
  const Summary tight = run_with("0.01");
  const Summary loose = run_with("0.5");
  EXPECT_LE(tight.budget_spent, 0.01);
  EXPECT_LT(loose.time, tight.time);
  EXPECT_THAT(test::refusal_of([&] { run_with("0"); }), testing::HasSubstr("resolve a budget below"));
}

TEST(HiddenPeople, TheEgoSlowsForAGapBetweenVansAndNotOnAnEmptyStreet) {
  const auto run_with = [](const std::vector<std::string>& overrides) {
    return run_closed_loop(read_scenario(test::project_file("scenarios/between_vans.toml"), overrides));
  };
  EXPECT_EQ(run_with({"sensor.hidden_rate=0"}).outcome, Outcome::collision);
  const std::string street =
      "format = 1\nduration = 3\nroad = { centerline = [[0, 0], [99, 0]], left = 2, right = 2 }\n"
      "ego = { position = [0, 0], speed = 9, cruise_speed = 9 }\ngoal = { position = [90, 0], radius = 3 }\n";
  EXPECT_EQ(run_closed_loop(test::scenario_from(street, {"sensor.occlusion=true", "sensor.range=40"})).ride.distance,
            run_closed_loop(test::scenario_from(street)).ride.distance);
  EXPECT_EQ(test::scenario_from(street, {"ego.cruise_speed=30"}).sensor.hidden_rate, 0);
}

}  // namespace
}  // namespace riskway
