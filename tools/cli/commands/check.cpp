#include <fmt/format.h>

#include <iostream>

#include "sim/formats/variation_file.hpp"
#include "sim/loop/stages.hpp"
#include "sim/metrics/expectations.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"

namespace riskway {
namespace {

std::string storyboard_text(const OpenScenarioSource& source, const ScenarioArguments& arguments) {
  const storyboard::Storyboard& board = *source.storyboard;
  std::string_view driver = board.waits_for_hand_over ? "the planner from its controller's activation" : "the planner";
  if (board.is_ego_scripted) driver = "the storyboard";
  std::string text = fmt::format(
      "OpenSCENARIO; events: {}; the ego is {}, driven by {}\n",
      std::ranges::count(board.elements, storyboard::ElementKind::event, &storyboard::StoryboardElement::kind),
      quoted_input(source.ego), driver);
  const auto file = VariationFile::of(ScenarioText::flattened(arguments.file, arguments.overrides));
  if (!file) return text;
  text += fmt::format("variation file; cases: {}", file->cases());
  if (file->cases() > VariationFile::most_cases) return text + "\n";
  std::int64_t within = 0;
  for (std::int64_t number = 0; number < file->cases(); ++number)
    within += static_cast<int>(file->is_within_constraints(number));
  return text + fmt::format(", within the constraints: {}; the first of those was checked\n", within);
}

void print_map(const Scenario& scenario) {
  const FixedObstacles& fixed = scenario.task.fixed;
  if (const Map* map = scenario.task.map.get(); map->has_rules) {
    std::cout << fmt::format(
        "lanes: {}, places where they cross or merge: {}, stop lines: {}, crosswalks: {}, flows: {}\n",
        map->lanes.size(), map->conflicts.size() / 2, map->stop_lines.size(), map->crosswalks.size(),
        scenario.flows.size());
    const auto lines = [&](LineRule rule) { return std::ranges::count(map->stop_lines, rule, &StopLine::rule); };
    const auto has_limit = [](const Lane& lane) { return std::isfinite(lane.speed_limit); };
    const auto is_raised = [](const Lane& lane) { return lane.level != 0; };
    std::cout << fmt::format(
        "traffic keeps {}; lines with a signal: {}, a stop sign: {}, a yield sign: {}; lanes with a limit: {}, on "
        "another level: {}\n",
        traffic_side_names.at(static_cast<std::size_t>(map->side)), lines(LineRule::signal), lines(LineRule::stop),
        lines(LineRule::yield), std::ranges::count_if(map->lanes, has_limit),
        std::ranges::count_if(map->lanes, is_raised));
  }
  if (!fixed.obstacles().empty()) std::cout << fmt::format("fixed obstacles: {}\n", fixed.obstacles().size());
  if (const std::optional<OccupancyGrid>& grid = fixed.grid()) {
    std::cout << fmt::format("map: {} x {} cells of {:g} m from [{:g}, {:g}] at {:g}°, of which {} are free\n",
                             grid->columns, grid->rows, grid->resolution, grid->origin.position.x(),
                             grid->origin.position.y(), grid->origin.heading / degree,
                             std::count(grid->is_free.begin(), grid->is_free.end(), true));
  }
}

ExitStatus check_command(const ScenarioArguments& arguments) {
  if (const std::optional<Scenario> map = read_map_alone(arguments.file, arguments.overrides)) {
    print_warnings(map->warnings);
    std::cout << fmt::format("{}: a valid map\n", arguments.file);
    print_map(*map);
    return ExitStatus::success;
  }
  const Scenario scenario = load_scenario(at_first_case(arguments));
  const FixedObstacles& fixed = scenario.task.fixed;
  if (const std::optional<Outcome> outcome = World(world_setup(scenario)).outcome()) {
    std::cerr << fmt::format("warning: the run would end at once, with the outcome '{}'\n", name_of(*outcome));
  }
  for (const Unmeasured& gap :
       unmeasured_with(scenario.planner, !scenario.actors.empty() || scenario.has_drawn_traffic(), !fixed.empty())) {
    if (std::ranges::count(scenario.expectations, gap.key, &Expectation::key) == 0) continue;
    print_warnings({fmt::format("the expectation on {} {}, as {}", gap.key,
                                gap.is_missing ? "cannot hold" : "says little", gap.reason)});
  }
  const std::size_t actors = scenario.actors.size();
  std::cout << fmt::format("{}: valid: \"{}\", {} s, {} actor{}\n", arguments.file, scenario.name, scenario.duration,
                           actors, actors == 1 ? "" : "s");
  print_map(scenario);
  for (const Crowd& crowd : scenario.crowds) {
    std::cout << fmt::format("crowd {}: {} of those actors, placed by the seed {}\n", quoted_input(crowd.id),
                             crowd.count, scenario.seed);
  }
  if (const std::optional<CommonRoadSource>& source = scenario.commonroad) {
    std::cout << fmt::format(
        "CommonRoad {}; lanelets: {}, dynamic obstacles: {}, static obstacles: {}, planning problems: {}\n",
        source->version, source->lanelets, source->dynamic_obstacles, source->static_obstacles, source->problems);
  }
  if (scenario.openscenario) std::cout << storyboard_text(*scenario.openscenario, arguments);
  return ExitStatus::success;
}

}  // namespace

void add_check_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "check", "Validate a scenario or a map without running it", add_scenario_options, check_command,
              chosen);
}

}  // namespace riskway
