#include <fmt/format.h>

#include <iostream>

#include "sim/world/world.hpp"
#include "tools/commands.hpp"

namespace riskway {

ExitStatus check_command(const ScenarioArguments& arguments) {
  const Scenario scenario = load_scenario(arguments);
  if (const std::optional<Outcome> outcome = World(scenario).outcome()) {
    std::cerr << fmt::format("warning: the run would end at once, with the outcome '{}'\n", name_of(*outcome));
  }
  const std::size_t actors = scenario.actors.size();
  std::cout << fmt::format("{}: valid: \"{}\", {} s, {} actor{}\n", arguments.file, scenario.name, scenario.duration,
                           actors, actors == 1 ? "" : "s");
  if (const std::optional<CommonRoadSource>& source = scenario.commonroad) {
    std::cout << fmt::format(
        "CommonRoad {}; lanelets: {}, dynamic obstacles: {}, static obstacles: {}, planning problems: {}\n",
        source->version, source->lanelets, source->dynamic_obstacles, source->static_obstacles, source->problems);
  }
  return ExitStatus::success;
}

}  // namespace riskway
