#include "sim/loop/closed_loop.hpp"

#include <gmock/gmock.h>

#include "sim/log/tracks_csv.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

Scenario plaza(const std::vector<std::string>& overrides = {}) {
  Scenario scenario = read_scenario(test::project_file("scenarios/robot_plaza.toml"), overrides);
  scenario.duration = 4;
  return scenario;
}

std::string tracks_of(const Scenario& scenario, int threads = 1) {
  std::string tracks;
  const auto on_state = [&](const Observation& state) { tracks += track_rows(state, scenario.task.vehicle); };
  run_closed_loop(scenario, {.threads = threads, .on_state = on_state, .on_cycle = {}});
  return tracks;
}

TEST(ClosedLoop, TheSeedAloneDecidesTheBytes) {
  Scenario scenario = plaza();
  const std::string tracks = tracks_of(scenario);
  EXPECT_EQ(tracks_of(scenario), tracks);
  EXPECT_EQ(tracks_of(scenario, 4), tracks);
  std::ranges::reverse(scenario.actors);
  EXPECT_EQ(tracks_of(scenario), tracks);
  EXPECT_NE(tracks_of(plaza({"seed=2"})), tracks);
}

/// Where each cycle's plan ends, with a recorded walker who is at `last` after 2.4 s.
std::vector<Eigen::Vector2d> plan_ends(const Eigen::Vector2d& last) {
  Scenario scenario = plaza();
  scenario.actors = {
      {"walker", ActorType::pedestrian, Shape::circle(0.2), Track{{-1, {6, -3}}, {1.25, {5, -1}}, {2.4, last}}}};
  std::vector<Eigen::Vector2d> ends;
  const auto on_cycle = [&](const CycleRecord& record) {
    ends.push_back(record.decision.plan.states.back().pose.position);
  };
  run_closed_loop(scenario, {.on_state = {}, .on_cycle = on_cycle});
  return ends;
}

TEST(ClosedLoop, AnActorsFutureDoesNotReachEarlierPlans) {
  const std::vector<Eigen::Vector2d> one = plan_ends({4.5, 0});
  const std::vector<Eigen::Vector2d> other = plan_ends({5, -2.5});
  // The futures part at 1.25 s, just before cycle 13.
  const auto first_difference = std::ranges::mismatch(one, other).in1 - one.begin();
  EXPECT_EQ(first_difference, 13);
}

Scenario moved_by(Scenario scenario, const Eigen::Vector2d& offset) {
  scenario.ego.pose.position += offset;
  scenario.task.goal.position += offset;
  if (scenario.task.road) {
    for (Eigen::Vector2d& point : scenario.task.road->centerline) point += offset;
  }
  for (Actor& actor : scenario.actors) std::get<ConstantVelocity>(actor.motion).start.position += offset;
  return scenario;
}

TEST(ClosedLoop, EveryScenarioAlsoPassesAtUtmSizedCoordinates) {
  for (const auto& file : std::filesystem::directory_iterator(test::project_file("scenarios"))) {
    if (file.path().extension() != ".toml") continue;
    const Summary summary = run_closed_loop(moved_by(read_scenario(file), {691'607.3, 5'334'760.7}));
    EXPECT_THAT(summary.unmet, testing::IsEmpty()) << file;
  }
}

TEST(ClosedLoop, FailedSolvesNeitherEndTheRunNorReachTheVehicle) {
  const Summary summary =
      run_closed_loop(read_scenario(test::project_file("scenarios/blocked_road.toml"),
                                    std::array<std::string, 2>{"planner.max_iterations=1", "duration=6"}));
  EXPECT_EQ(summary.outcome, Outcome::timeout);
  EXPECT_GT(summary.fallbacks, 30);
  EXPECT_LE(summary.ride.max_speed, 13.9);
  EXPECT_LT(summary.ride.final_speed, 0.5);
}

TEST(ClosedLoop, ReportsTheStateEveryTenthOfASecondWithALongPeriod) {
  std::vector<double> times;
  const Summary summary =
      run_closed_loop(test::scenario_from(test::open_plane(), {"planner.period=0.3", "duration=0.45"}),
                      {.on_state = [&](const Observation& state) { times.push_back(state.time); }, .on_cycle = {}});
  EXPECT_EQ(summary.cycles, 2);
  EXPECT_THAT(times, testing::Pointwise(testing::DoubleNear(1e-9), {0.0, 0.1, 0.2, 0.3, 0.4, 0.45}));
}

TEST(ClosedLoop, SaysWhichExpectationsAreUnmet) {
  const Summary summary = run_closed_loop(test::scenario_from(
      test::open_plane() + "[expect]\ncycles = 20\ntime = { below = 2 }\nmin_speed = { above = 9 }"));
  EXPECT_THAT(summary.unmet,
              testing::ElementsAre("outcome should be 'goal' but is 'timeout'", "time should be below 2 but is 2"));
}

class FullBraking final : public Planner {
  Decision plan(const Observation& observation, std::span<const Prediction> /*predictions*/) override {
    Decision decision;
    decision.plan = {1, {observation.ego, observation.ego}, {{-100, 0}}};
    return decision;
  }
};

TEST(ClosedLoop, RunsARegisteredPlannerWithinTheVehiclesLimits) {
  planners().add("brake", [](const Task&, const PlannerSettings&) { return std::make_unique<FullBraking>(); });
  const Summary summary = run_closed_loop(test::scenario_from(test::open_plane(), {"planner.kind=brake"}));
  EXPECT_NEAR(summary.ride.distance, 100.0 / 16, 0.02);
  EXPECT_EQ(summary.ride.max_braking, 8);
}

}  // namespace
}  // namespace riskway
