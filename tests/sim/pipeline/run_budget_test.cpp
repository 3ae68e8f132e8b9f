#include <gmock/gmock.h>

#include "sim/loop/closed_loop.hpp"
#include "tests/support/input_errors.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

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

TEST(RunBudget, ARunThatOverspendsFails) {
  const auto run_with = [](const std::string& more) {
    return run_closed_loop(read_scenario(
        test::project_file("scenarios/random_passers.toml"),
        std::vector<std::string>{"planner.run_budget=0.01", "planner.kind=keep_out", "planner.rival_margin=0", more}));
  };
  const Summary summary = run_with("expect.outcome=any");
  EXPECT_GT(summary.budget_spent, 0.01);
  EXPECT_EQ(summary.budget_spent, summary.run_risk.probability);
  EXPECT_THAT(summary.unmet, testing::ElementsAre(testing::StartsWith("budget_spent should be below 0.01")));
  EXPECT_THAT(run_with("expect.budget_spent=any").unmet, testing::Not(testing::Contains(testing::HasSubstr("budget"))));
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
