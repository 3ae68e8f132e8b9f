#include "bench/traffic.hpp"

#include <array>
#include <boost/random/uniform_real_distribution.hpp>

#include "planner/base/random.hpp"

namespace riskway {

Scenario traffic_scenario(int actors, std::int64_t seed) {
  Scenario scenario;
  scenario.duration = 5;
  scenario.seed = seed;
  scenario.task = {{}, Route{{{0, 0}, {200, 0}}, 5.25, 1.75}, {{150, 0}, 3}, 8};
  scenario.ego.speed = 8;

  std::mt19937_64 stream = random_stream(seed, "benchmark traffic", "");
  const auto between = [&](double low, double high) {
    return boost::random::uniform_real_distribution(low, high)(stream);
  };
  const auto add = [&](ActorType type, const Pose& start, double speed) {
    const std::string id = std::to_string(scenario.actors.size());
    scenario.actors.push_back({id, type, actor_shape(type, {}, {}), ConstantVelocity{start, speed}});
  };
  add(ActorType::car, {{between(15, 25), 0}, 0}, 3);
  constexpr std::array types{ActorType::pedestrian, ActorType::car, ActorType::bicycle, ActorType::pedestrian,
                             ActorType::truck};
  for (int k = 1; k < actors; ++k) {
    const ActorType type = types[k % types.size()];
    const double side = k % 2 == 0 ? 1 : -1;
    // The road's edges are 3.5 m from its middle. Pedestrians walk toward them, and the others drive alongside.
    const auto beside = [&](double gap) { return 1.75 + side * (3.5 + gap); };
    if (type == ActorType::pedestrian) {
      add(type, {{between(25, 45), beside(between(7, 10))}, -side * pi / 2}, 1.3);
    } else {
      add(type, {{between(-5, 25), beside(between(1.5, 8))}, 0}, type == ActorType::bicycle ? 5 : between(6, 10));
    }
  }
  return scenario;
}

}  // namespace riskway
