#include "sim/loop/closed_loop.hpp"

#include <gmock/gmock.h>

#include "planner/map/make_map.hpp"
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
  if (scenario.task.route) {
    for (Eigen::Vector2d& point : scenario.task.route->centerline) point += offset;
  }
  Lanes lanes = scenario.task.map->lanes;
  for (Lane& lane : lanes) {
    std::vector<Eigen::Vector2d> points = lane.centerline.points();
    for (Eigen::Vector2d& point : points) point += offset;
    lane.centerline = Polyline(points);
  }
  scenario.task.map = make_map({lanes});
  for (Actor& actor : scenario.actors) std::get<ConstantVelocity>(actor.motion).start.position += offset;
  return scenario;
}

TEST(ClosedLoop, ScenariosAlsoPassAtUtmSizedCoordinates) {
  for (const char* name :
       {"narrow_gap", "oncoming_traffic", "dead_ahead", "follow_cyclist", "blocked_road", "fast_crossing", "motorway",
        "goal_behind", "hairpin", "robot_plaza", "curved_road", "cut_in", "merge"}) {
    const Scenario scenario = read_scenario((test::project_file("scenarios") / name).replace_extension(".toml"));
    EXPECT_THAT(run_closed_loop(moved_by(scenario, {691'607.3, 5'334'760.7})).unmet, testing::IsEmpty()) << name;
  }
}

TEST(ClosedLoop, EverythingRandomFollowsTheSeedAlone) {
  Scenario scenario = plaza({"actor.north.behaviour=random", "actor.south.behaviour=social_force", "sensor.dropout=0.2",
                             "sensor.position_noise=0.1", "sensor.occlusion=true", "sensor.delay=0.15"});
  const std::string tracks = tracks_of(scenario);
  std::ranges::reverse(scenario.actors);
  EXPECT_EQ(tracks_of(scenario, 2), tracks);
  ++scenario.seed;
  EXPECT_NE(tracks_of(scenario), tracks);
}

TEST(ClosedLoop, ADelayedPlanStartsWhereTheEgoWillBe) {
  std::vector<VehicleState> states;
  std::vector<VehicleState> plan_starts;
  std::vector<Eigen::Vector2d> predicted;
  const Scenario scenario =
      test::scenario_from(test::open_plane() + "[[actor]]\nid = 'a'\ntype = 'car'\nposition = [0, 20]\nspeed = 10",
                          {"sensor.delay=0.3", "ego.speed=4", "ego.heading_deg=-20"});
  const auto on_cycle = [&](const CycleRecord& record) {
    states.push_back(record.observation.ego);
    plan_starts.push_back(record.decision.plan.states.front());
    predicted.push_back(record.predictions.at(0).manoeuvres.at(0).map.pose_at(0).position);
  };
  run_closed_loop(scenario, {.on_state = {}, .on_cycle = on_cycle});
  EXPECT_EQ(states.at(3).speed, 4);
  EXPECT_GT(states.at(4).speed, 4);
  for (std::size_t k = 0; k + 3 < states.size(); ++k) {
    EXPECT_LT((plan_starts[k].pose.position - states[k + 3].pose.position).norm(), 1e-6);
    EXPECT_NEAR(predicted[k].x(), static_cast<double>(k) + 3, 0.01);
  }
}

TEST(ClosedLoop, RiskAccumulatesOnlyNearOthers) {
  EXPECT_EQ(run_closed_loop(test::scenario_from(test::open_plane())).accumulated_risk, 0);
  const Scenario blind = read_scenario(test::project_file("scenarios/late_dash.toml"),
                                       std::array<std::string, 1>{"planner.weights.risk=0"});
  const Scenario careful = read_scenario(test::project_file("scenarios/late_dash.toml"));
  EXPECT_GT(run_closed_loop(blind).accumulated_risk, 0.01 + 10 * run_closed_loop(careful).accumulated_risk);
}

TEST(ClosedLoop, ARiskWeightOfZeroSwitchesOffNothingElse) {
  const auto clearance_with = [](const std::string& weight) {
    return run_closed_loop(test::scenario_from(test::parked_car(), {"actor.parked.speed=5", "road.left=1.75",
                                                                    "planner.weights.risk=" + weight}))
        .ride.min_clearance;
  };
  EXPECT_NEAR(clearance_with("0"), clearance_with("1e-9"), 1e-3);
}

TEST(ClosedLoop, FailedSolvesNeitherEndTheRunNorReachTheVehicle) {
  const Summary summary =
      run_closed_loop(read_scenario(test::project_file("scenarios/blocked_road.toml"),
                                    std::array<std::string, 2>{"planner.max_iterations=1", "duration=6"}));
  EXPECT_EQ(summary.outcome, Outcome::timeout);
  EXPECT_GT(summary.fallbacks, 30);
  EXPECT_NEAR(summary.ride.max_speed, 13.9, 1e-3);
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
  Decision plan(const Situation& situation) override {
    Decision decision;
    decision.plan = {1, {situation.observation.ego, situation.observation.ego}, {{-100, 0}}};
    return decision;
  }
};

TEST(ClosedLoop, RunsARegisteredPlannerWithinTheVehiclesLimits) {
  planners().add("brake", [](const Task&, const PlannerSettings&) { return std::make_unique<FullBraking>(); });
  const Summary summary = run_closed_loop(test::scenario_from(test::open_plane(), {"planner.kind=brake"}));
  EXPECT_NEAR(summary.ride.distance, 100.0 / 16, 0.02);
  EXPECT_EQ(summary.ride.max_braking, 8);
}

TEST(ClosedLoop, APlannerThatTakesABuiltInNameGetsWholeMaps) {
  struct Reader final : Planner {
    Decision plan(const Situation& situation) override {
      EXPECT_EQ(situation.predictions[0].manoeuvres.at(0).map.slices.back().density.coefficients.size(), 18 * 18);
      FullBraking braking;
      return static_cast<Planner&>(braking).plan(situation);
    }
  };
  const PlannerRegistry before = planners();
  planners().add("ocp", [](const Task&, const PlannerSettings&) { return std::make_unique<Reader>(); });
  EXPECT_GT(run_closed_loop(plaza()).cycles, 0);
  planners() = before;
}

TEST(ClosedLoop, NeitherThreadsNorWholeMapsChangeARunThroughACrowd) {
  Scenario scenario = plaza();
  scenario.duration = 2;
  for (int k = 0; k < 24; ++k) {
    const ConstantVelocity walk{{{3 + 0.3 * k, 2.5 - k % 5}, 2.0 * k}, 0.5 + 0.03 * k};
    scenario.actors.push_back({"walker " + std::to_string(k), ActorType::pedestrian, Shape::circle(0.2), walk});
  }
  const auto run = [&](int threads, bool whole_maps) {
    std::vector<double> figures;
    const auto on_cycle = [&](const CycleRecord& record) {
      const Spline& density = record.predictions.at(0).manoeuvres.at(0).map.slices.back().density;
      EXPECT_NEAR(whole_maps ? density.volume() - 1 : static_cast<double>(density.coefficients.size()), 0, 1e-9);
      figures.insert(figures.end(), {record.control.acceleration, record.audit.value_or(Audit()).probability});
    };
    run_closed_loop(scenario, {.threads = threads, .on_state = {}, .on_cycle = on_cycle, .whole_maps = whole_maps});
    return figures;
  };
  EXPECT_EQ(run(1, true), run(2, false));
}

}  // namespace
}  // namespace riskway
