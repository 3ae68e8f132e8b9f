#include "planner/pipeline/driver.hpp"

#include <gmock/gmock.h>

#include <atomic>
#include <thread>

#include "sim/dynamics/ego_dynamics.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/loop/simulation.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

/// Speeds up at 1 m/s^2, once the gate is open and it has slept.
class HeldPlanner final : public Planner {
 public:
  static inline std::atomic<bool> is_open = true;
  static inline std::atomic<int> sleep_ms = 0;

  Decision plan(const Situation& situation) override {
    is_open.wait(false);
    std::this_thread::sleep_for(std::chrono::milliseconds(sleep_ms));
    Decision decision;
    decision.plan = roll_out({}, situation.observation.ego, {}, [](int, const VehicleState&) { return Control{1, 0}; });
    return decision;
  }
};

class HeldDriver : public testing::Test {
 protected:
  HeldDriver() {
    planners().add("held", [](const Task&, const PlannerSettings&) { return std::make_unique<HeldPlanner>(); });
  }
  ~HeldDriver() override { HeldPlanner::sleep_ms = 0; }

  static void open() {
    HeldPlanner::is_open = true;
    HeldPlanner::is_open.notify_all();
  }
};

TEST_F(HeldDriver, ALateCycleGoesOnWithTheLastPlanWhileThatIsFreshAndClear) {
  Driver driver(test::scenario_from(test::open_plane()).task, {{.kind = "held"}});
  const VehicleState ego{{}, 10};
  const auto acceleration_at = [&](double time, double deadline, std::vector<ObservedActor> seen = {}) {
    return driver.step(1e9 + time, ego, std::move(seen), {deadline}).control.acceleration;
  };
  EXPECT_EQ(acceleration_at(0, 60), 1);
  HeldPlanner::is_open = false;
  EXPECT_NEAR(acceleration_at(0.1, 1e-3), 1, 1e-9);
  EXPECT_EQ(acceleration_at(0.2, 1e-3, {{"a", ActorType::object, {{{11, 0}}, Shape::circle(1)}}}), -8);
  EXPECT_EQ(acceleration_at(2, 1e-3), -4);
  open();
  EXPECT_EQ(acceleration_at(2.1, 60), 1);
}

TEST_F(HeldDriver, ItsComputingTimeCanBeChargedAsLatency) {
  HeldPlanner::sleep_ms = 30;
  const auto speed_with = [](const char* factor) {
    Simulation simulation(test::scenario_from(test::open_plane(), {"planner.kind=held", factor}));
    simulation.step();
    return simulation.truth().ego.speed;
  };
  EXPECT_NEAR(speed_with("planner.latency_factor=0"), 10.1, 1e-9);
  EXPECT_LT(speed_with("planner.latency_factor=2"), 10.04);
}

TEST(Driver, StopsAtEachOfItsGoalsWithAnyDrive) {
  for (const Drive drive : {Drive::differential, Drive::holonomic, Drive::steered}) {
    const Vehicle vehicle = made_consistent({.length = 0.6,
                                             .width = 0.5,
                                             .wheelbase = 0.4,
                                             .max_speed = 1.2,
                                             .max_acceleration = 1,
                                             .max_braking = 1.5,
                                             .max_steering_rate = 2,
                                             .drive = drive});
    Driver driver({vehicle, {}, {{4, 0}, 0.3}}, {});
    VehicleState ego;
    double time = 0;
    for (const Eigen::Vector2d& goal : {Eigen::Vector2d(3, 0), Eigen::Vector2d(1, 3)}) {
      driver.set_goal({goal, 0.3});
      for (int k = 0; k < 150; ++k) ego = advance(vehicle, ego, driver.step(time += 0.1, ego, {}).control, 0.1);
      EXPECT_TRUE(driver.has_arrived());
      EXPECT_LT((ego.pose.position - goal).norm(), 0.35);
      EXPECT_NEAR(ego.ground_speed(), 0, 1e-6);
      EXPECT_TRUE(goal.y() != 0 || std::abs(ego.pose.heading) < 0.3)
          << ego.pose.heading << " with drive " << static_cast<int>(drive);
    }
  }
}

TEST(Driver, SeesOnePersonInLateOrSlowOrSeveralFramesWhereSomeAreFalse) {
  for (const auto& [every, frames] : {std::pair(1, 1), {3, 1}, {1, 3}}) {
    Driver driver(test::scenario_from(test::open_plane()).task, {.sensor = {.false_rate = 0.1}});
    for (int k = 0; k < 12; ++k) {
      std::vector<ObservedActor> seen;
      for (int frame = 1; frame <= frames && k % every == 0; ++frame)
        seen.push_back({"", ActorType::pedestrian, {{{20, 0}}, Shape::circle(0.25)}, 0, false, 0, 0, 0.03 * frame});
      const std::size_t known = driver.step(0.1 * k, {}, seen).observation.actors.size();
      EXPECT_TRUE(k < every || known == 1) << every << ' ' << frames << ' ' << k;
    }
  }
}

TEST(Driver, FindsANewRouteAlongLanesOrRefusesTheGoal) {
  const Scenario town = read_scenario(test::project_file("scenarios/busy_main_street.toml"));
  Driver driver(town.task, {}, town.ego);
  EXPECT_THROW(driver.set_goal({{5000, 5000}, 2}), std::invalid_argument);
  EXPECT_EQ(driver.task().goal.position, town.task.goal.position);
  driver.set_goal({town.ego.pose.to_world({30, 0}), 2});
  EXPECT_EQ(driver.step(0, town.ego, {}).decision.fallback_reason, "");
}

// The brakes wait for d, the deceleration then rises to a in a / j, and stays.
TEST(Powertrain, AStopHasItsClosedFormInBothModels) {
  constexpr double v = 20, d = 0.234, a = 8, j = 25, ramp = a / j;  // NOLINT(readability-isolate-declaration)
  const double way = v * d + v * ramp - j * std::pow(ramp, 3) / 6 + square(v - a * ramp / 2) / (2 * a);
  for (const VehicleModel model : {VehicleModel::kinematic, VehicleModel::dynamic}) {
    const Vehicle vehicle;
    EgoBody body(vehicle, {.model = model, .acceleration_lag = 0.005, .brake_delay = d, .max_jerk = j}, {{}, v});
    for (int k = 0; k < 500; ++k) body.drive(feasible_control(vehicle, body.state(), {-a}, 0.01), 0.01);
    EXPECT_NEAR(body.state().pose.position.x(), way + (model == VehicleModel::dynamic ? 0.005 * v : 0), 0.005);
    EXPECT_NEAR(body.state().speed, 0, 1e-6);
  }
}

TEST(DrivingFunction, IsSteeredRoundTheBends) {
  Simulation simulation(read_scenario(
      test::project_file("scenarios/curved_road.toml"),
      std::vector<std::string>{"planner.controls=longitudinal", "actor=[]", "ego.speed=7", "duration=90"}));
  while (!simulation.outcome()) simulation.drive(Control{0, 5});
  EXPECT_EQ(simulation.outcome(), Outcome::goal);
  EXPECT_EQ(simulation.ride().conduct.lane_departure_time, 0);
}

TEST(DrivingFunction, NeitherDodgesAnUnmappedObstacleNorBacksAwayUnderBraking) {
  const auto driven_with = [](double acceleration) {
    Simulation simulation(test::scenario_from(
        test::open_plane() + "[[obstacle]]\nid = 'box'\nposition = [40, 0]\nradius = 1\nmapped = false",
        {"planner.controls=longitudinal", "duration=6", "ego.vehicle.max_reverse_speed=3",
         "ego.dynamics.brake_delay=0.1"}));
    while (!simulation.outcome()) simulation.drive(Control{acceleration});
    return simulation;
  };
  EXPECT_EQ(driven_with(0).outcome(), Outcome::collision);
  EXPECT_NEAR(driven_with(-8).truth().ego.pose.position.x(), 1 + 100.0 / 16, 0.05);
}

TEST(DrivingFunction, WithKeepLaneEachBuiltInPlannerWaitsBehindAParkedCar) {
  for (const std::string kind : {"ocp", "sampling", "keep_out"}) {
    const Summary summary =
        run_closed_loop(test::scenario_from(test::parked_car(), {"planner.keep_lane=true", "planner.kind=" + kind}));
    EXPECT_EQ(summary.outcome, Outcome::timeout) << kind;
    EXPECT_GT(summary.ride.distance, 15) << kind;
    EXPECT_EQ(summary.ride.conduct.lane_departure_time, 0) << kind;
  }
}

}  // namespace
}  // namespace riskway
