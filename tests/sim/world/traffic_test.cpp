#include <gtest/gtest.h>

#include "tests/support/scenarios.hpp"
#include "tests/support/streets.hpp"
#include "tools/studies/traffic_watch.hpp"

namespace riskway::test {
namespace {

/// The ego stands far back on its road.
class Town {
 public:
  explicit Town(const std::string& tables, std::vector<std::string> overrides = {})
      : world_(world_setup(scenario_from(crossed_street() + tables, parked(std::move(overrides))))) {}

  /// Runs on to `time`, and shows `watch` all that happens. An actor that is absent then has an empty id.
  ObservedActor at(double time, const std::string& id = "car") {
    while (world_.time() < time - 1e-6) {
      watch.see(world_.snapshot());
      world_.advance({}, std::min(time, world_.time() + 0.1));
    }
    const std::vector<ObservedActor> actors = world_.snapshot().actors;
    const auto found = std::ranges::find(actors, id, &ObservedActor::id);
    return found != actors.end() ? *found : ObservedActor{};
  }
  double front_at(double time) { return at(time).footprint.pose.position.x() + 2.25; }
  [[nodiscard]] Observation now() const { return world_.snapshot(); }

  TrafficWatch watch;

 private:
  static std::vector<std::string> parked(std::vector<std::string> overrides) {
    overrides.insert(overrides.begin(), {"ego.position=[-1000, 0]", "ego.speed=0", "duration=5000"});
    return overrides;
  }
  World world_;
};

std::string idm_car(const std::string& keys = "") {
  return actor("car", "car", "position = [10, 0]\nspeed = 10\nbehaviour = 'idm'\n" + keys);
}

std::string crossing_car(double y) {
  return actor("other", "car", "position = [81.75, " + std::to_string(y) + "]\nspeed = 10\nbehaviour = 'idm'");
}

TEST(Traffic, WaitsBeforeARedLightAndDrivesOffAtGreen) {
  Town town(signal_at_70("red", 20, "green") + idm_car());
  EXPECT_NEAR(town.front_at(19.9), 69, 0.1);
  EXPECT_LT(town.watch.hardest_braking, 2.2);
  EXPECT_GT(town.front_at(24), 80);
}

TEST(Traffic, StopsFullyAtASignAndKeepsTheLimit) {
  Town town(line_at_70("stop") + idm_car(), {"road.speed_limit=8"});
  EXPECT_NEAR(town.at(2).speed, 8, 0.01);
  double slowest = 8;
  for (int step = 100; step < 700; ++step) slowest = std::min(slowest, town.at(step * 0.02).speed);
  EXPECT_LT(slowest, 0.1);
  EXPECT_GT(town.front_at(25), 120);
}

TEST(Traffic, GivesWayAtACrosswalk) {
  const std::string walker = actor("walker", "pedestrian", "position = [50, 5]\nspeed = 1\nheading_deg = -90");
  EXPECT_LT(Town(zebra_at_50() + walker + idm_car()).front_at(7), 48);
  EXPECT_GT(Town(zebra_at_50() + walker + idm_car()).front_at(20), 100);
}

TEST(Traffic, BreaksTheRuleThatItIsToldTo) {
  EXPECT_NEAR(Town(signal_at_70("red", 20, "green") + idm_car("obeys.signals = false")).front_at(10), 112.25, 1e-6);
  EXPECT_NEAR(Town(line_at_70("stop") + idm_car("obeys.stop_signs = false")).front_at(10), 112.25, 1e-6);
  EXPECT_NEAR(Town(idm_car("obeys.speed_limits = false"), {"road.speed_limit=5"}).front_at(10), 112.25, 1e-6);
  const std::string walker = actor("walker", "pedestrian", "position = [50, 7]\nspeed = 1\nheading_deg = -90");
  EXPECT_LT(Town(zebra_at_50() + walker + idm_car()).front_at(4), 48);
  EXPECT_NEAR(Town(zebra_at_50() + walker + idm_car("obeys.crosswalks = false")).front_at(4), 52.25, 1e-6);
  EXPECT_LT(Town(line_at_70("yield") + crossing_car(-85) + idm_car()).front_at(8), 75);
  EXPECT_NEAR(Town(line_at_70("yield") + crossing_car(-85) + idm_car("obeys.priority = false")).front_at(8), 92.25,
              1e-6);
  Town told(signal_at_70("red", 100, "green") + idm_car() +
            "[[event]]\nwhen = 'time > 15'\naction = { do = 'break_rule', actor = 'car', rule = 'signals' }");
  EXPECT_LT(told.front_at(15), 70);
  EXPECT_GT(told.front_at(20), 80);
}

TEST(Traffic, APlannerActorKeepsTheRulesToo) {
  const std::string driver =
      actor("car", "car", "position = [40, 0]\nspeed = 6\nbehaviour = 'planner'\nwaypoints = [[150, 0]]");
  EXPECT_NEAR(Town(signal_at_70("red", 100, "green") + driver).front_at(10), 69, 0.5);
  EXPECT_GT(Town(signal_at_70("red", 100, "green") + driver + "obeys.signals = false").front_at(6), 75);
}

TEST(Traffic, TakesTurnsEvenWhereTheMapStatesNoRules) {
  Town town(idm_car() + crossing_car(-71.75));
  EXPECT_GT(town.front_at(20), 120);
  EXPECT_GT(town.at(20, "other").footprint.pose.position.y(), 40);
  EXPECT_GT(town.watch.least_gap, 1);
}

TEST(Traffic, OvertakesByMobilOnlyIfItMayAndThereIsRoom) {
  const std::vector<std::string> one_way{"lane.oncoming.oncoming=false"};
  const std::string slow = actor("slow", "truck", "position = [150, 0]\nspeed = 10");
  const std::string car = actor("car", "car", "position = [100, 0]\nspeed = 20\nbehaviour = 'idm'");
  Town town(slow + car + "changes_lanes = true", one_way);
  EXPECT_NEAR(town.at(6).footprint.pose.position.y(), 3.5, 0.01);
  EXPECT_NEAR(town.at(30).footprint.pose.position.y(), 0, 0.01);
  EXPECT_GT(town.front_at(30), 600);
  EXPECT_GT(town.watch.least_gap, 1);
  EXPECT_LT(Town(slow + car, one_way).front_at(30), 450);
  EXPECT_LT(Town(slow + car + "changes_lanes = true").front_at(30), 450);
  const std::string fast = actor("fast", "car", "position = [60, 3.5]\nspeed = 30");
  EXPECT_EQ(Town(slow + fast + car + "changes_lanes = true", one_way).at(2).footprint.pose.position.y(), 0);
}

TEST(Signals, RepeatFromTheirOffsetAndYieldToEvents) {
  Town town(line_at_70("signal",
                       "offset = 4\nphases = [{ colour = 'green', duration = 5 }, { colour = 'red', duration = 5 }]") +
            "[[event]]\nwhen = 'is_red(line) and time > 15'\n"
            "action = { do = 'set_signal', signal = 'line', colour = 'yellow', duration = 2 }");
  const auto colour_at = [&](double time) {
    town.at(time);
    return town.now().signals.at(0);
  };
  EXPECT_EQ(colour_at(3.9), SignalColour::red);
  EXPECT_EQ(colour_at(4), SignalColour::green);
  EXPECT_EQ(colour_at(9), SignalColour::red);
  EXPECT_EQ(colour_at(18.9), SignalColour::green);
  EXPECT_EQ(colour_at(20.9), SignalColour::yellow);
  EXPECT_EQ(colour_at(21.1), SignalColour::red);
}

// 400 are expected in 2,400 s, with a standard deviation of 20, and a quarter of them buses.
TEST(Flows, DeliverTheirRateAndMixAndLeaveAtTheEnd) {
  Town town("[[flow]]\nlane = 'north'\nvehicles_per_hour = 600\nstart = 1\nend = 2401\nmix = { car = 3, bus = 1 }",
            {"lane.north.centerline=[[81.75, 20], [81.75, 120]]"});
  std::set<std::string> buses;
  for (int time = 1; time < 2430; time += 2) {
    town.at(time);
    for (const ObservedActor& one : town.now().actors) {
      if (one.type == ActorType::bus) buses.insert(one.id);
    }
  }
  EXPECT_NEAR(town.watch.vehicles.size(), 400, 60);
  EXPECT_NEAR(buses.size(), 100, 30);
  EXPECT_TRUE(town.now().actors.empty());
  EXPECT_GT(town.watch.least_gap, 2);
}

TEST(Flows, DependOnTheSeedAndGoWhereTheyAreSent) {
  const std::string tables = right_turn() + "[[flow]]\nlane = 'road'\nto = 'south'\nvehicles_per_hour = 900";
  const auto positions = [&](int seed) {
    Town town(tables, {"seed=" + std::to_string(seed)});
    town.at(40);
    std::vector<double> ys;
    for (const ObservedActor& one : town.now().actors) {
      EXPECT_LT(one.footprint.pose.position.x(), 79);
      ys.push_back(one.footprint.pose.position.y());
    }
    return ys;
  };
  EXPECT_LT(std::ranges::min(positions(1)), -100);
  EXPECT_EQ(positions(1), positions(1));
  EXPECT_NE(positions(1), positions(2));
}

}  // namespace
}  // namespace riskway::test
