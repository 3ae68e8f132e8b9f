// One step of the world, in a town that grows with the number of vehicles.

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>

#include "planner/map/make_map.hpp"
#include "sim/loop/stages.hpp"

namespace riskway {
namespace {

constexpr double block = 200;  // m between two junctions

/// Places given for one who heads along x, turned by quarters about the town's centre.
Eigen::Vector2d turned_by(int quarters, double x, double y) { return Pose{{0, 0}, quarters * pi / 2}.to_world({x, y}); }

/// A square grid of two-way streets, with all turns and signals at every junction, and about ten vehicles for each.
Scenario town(int vehicles) {
  const int side = static_cast<int>(std::lround(std::sqrt(vehicles / 10.0)));
  const auto street = [&](int k) { return (k - (side - 1) / 2.0) * block; };
  Scenario scenario;
  scenario.duration = 1e4;
  scenario.ego.pose.position = {1e5, 0};
  std::vector<StopLine> lines;
  Lanes lanes;
  const auto add_lane = [&](const std::vector<Eigen::Vector2d>& points) {
    lanes.push_back({std::to_string(lanes.size()), with_round_corners(Polyline(points), 10)});
  };
  std::vector<int> streets;
  for (int quarter = 0; quarter < 4; ++quarter) {
    for (int row = 0; row < side; ++row) {
      const auto at = [&](double x, double y) { return turned_by(quarter, x, street(row) + y); };
      streets.push_back(static_cast<int>(lanes.size()));
      add_lane({at(street(-1), -1.75), at(street(side), -1.75)});
      for (int column = 0; column < side; ++column) {
        const double x = street(column);
        add_lane({at(x - 10, -1.75), at(x - 1.75, -1.75), at(x - 1.75, -10)});
        add_lane({at(x - 10, -1.75), at(x + 1.75, -1.75), at(x + 1.75, 10)});
        lines.push_back({std::to_string(lines.size()), streets.back(), (column + 1) * block - 11});
        scenario.signals.push_back(
            {{{SignalColour::green, 10}, {SignalColour::yellow, 3}, {SignalColour::red, 17}}, 15.0 * (quarter % 2)});
      }
    }
  }
  connect(lanes);
  scenario.task.map = make_map({.lanes = lanes, .stop_lines = lines, .has_rules = true});

  const int blocks = static_cast<int>(streets.size()) * side;
  for (int k = 0; k < vehicles; ++k) {
    const Lane& lane = lanes[streets[k % streets.size()]];
    const int column = k % blocks / static_cast<int>(streets.size());
    const int place = k / blocks;
    Actor& actor = scenario.actors.emplace_back(
        Actor{fmt::format("{:04}", k), ActorType::car, actor_shape(ActorType::car, {}, {}),
              ConstantVelocity{lane.centerline.pose_at(column * block + 30 + 35 * place), 12}});
    actor.behaviour.kind = BehaviourKind::idm;
    actor.behaviour.turn_share = 0.2;
  }
  return scenario;
}

/// The mean over 30 s, in which everyone meets a junction.
void world_step(benchmark::State& state) {
  World world(world_setup(town(static_cast<int>(state.range(0)))));
  int steps = 0;
  for ([[maybe_unused]] auto iteration : state) world.advance({}, 1.0 * ++steps / World::ticks_per_second);
  state.counters["per_vehicle"] = {static_cast<double>(state.range(0)),
                                   benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

BENCHMARK(world_step)->Arg(100)->Arg(300)->Arg(1000)->Iterations(1500)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace riskway
