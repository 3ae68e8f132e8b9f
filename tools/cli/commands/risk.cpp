#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "sim/analysis/path_risk.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/occupancy/map_file.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/number_list.hpp"
#include "tools/cli/options.hpp"

namespace riskway {
namespace {

struct RiskArguments {
  std::string trajectory;
  std::vector<std::string> obstacles;
  std::vector<std::string> overrides;
  std::optional<double> radius;
  double alpha = 0.95;
  std::string rule = "swept";
  bool json = false;
};

void add_risk_options(CLI::App& command, RiskArguments& arguments) {
  command.add_option("TRAJECTORY", arguments.trajectory, "CSV rows of t,x,y, or a run's tracks.csv")->required();
  command
      .add_option("OBSTACLES", arguments.obstacles,
                  "A scenario, or maps from fit --out; MAPS@X,Y,HEADING_DEG puts their origin at that pose")
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--radius", arguments.radius, "Of the disk (default: half of both lengths; 3 for saved maps)")
      ->type_name("M");
  command.add_option("--alpha", arguments.alpha, "The level of VaR and CVaR")->type_name("A")->capture_default_str();
  add_choice(command, "--rule", arguments.rule, "Integrate along the whole path, or at its rows alone",
             {"swept", "trapezoid"});
  add_set_option(command, arguments.overrides);
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

constexpr double saved_map_radius = 3;  // m; saved maps know no sizes

/// `source` is FILE or FILE@X,Y,HEADING_DEG.
Obstacle saved_obstacle(const std::string& source, double begin, double end) {
  std::error_code ignored;
  const std::size_t at = std::filesystem::exists(source, ignored) ? std::string::npos : source.rfind('@');
  Obstacle obstacle{source, read_map_file(source.substr(0, at)), saved_map_radius};
  if (at != std::string::npos) {
    const std::vector<double> pose = number_list("the pose after @", source.substr(at + 1), "X,Y,HEADING_DEG");
    for (IntensityMap& map : obstacle.maps) map = map.placed_at({{pose[0], pose[1]}, pose[2] * degree});
  }
  const std::vector<MapSlice>& slices = obstacle.maps[0].slices;
  if (slices.size() > 1 && (begin < slices.front().time - 1e-3 || end > slices.back().time + 1e-3)) {
    std::cerr << fmt::format(
        "warning: {}: the maps go from {:g} s to {:g} s, but the trajectory from {:g} s to {:g} s; beyond its "
        "times the obstacle is taken to stand still\n",
        source, slices.front().time, slices.back().time, begin, end);
  }
  return obstacle;
}

std::vector<Obstacle> scenario_obstacles(const std::string& file, const RiskArguments& arguments, double begin,
                                         double end) {
  constexpr double longest_prediction = 600;  // s
  const Scenario scenario = read_scenario(file, arguments.overrides);
  print_warnings(scenario.warnings);
  if (begin < 0 || begin > scenario.duration || end - begin > longest_prediction) {
    throw InputError(
        fmt::format("{}: t goes from {} s to {} s, but must start within the scenario's 0 to {} s and "
                    "last at most {} s",
                    arguments.trajectory, begin, end, scenario.duration, longest_prediction));
  }
  std::vector<Obstacle> obstacles = predicted_obstacles(scenario, begin, end);
  if (const std::size_t absent = scenario.actors.size() - obstacles.size(); absent > 0) {
    std::cerr << fmt::format("warning: {}: {} actors are not there at t = {:g} s, and do not count\n", file, absent,
                             begin);
  }
  return obstacles;
}

std::string risk_text(const PathRisk& risk) {
  std::size_t width = 8;
  for (const ObstacleRisk& obstacle : risk.obstacles) width = std::max(width, obstacle.id.size());
  std::string text =
      fmt::format("Risk over {:g} s, with alpha = {}\n\n{:<{}}{:>8}{:>13}{:>13}{:>13}{:>5}{:>11}{:>11}\n",
                  risk.duration, risk.options.alpha, "obstacle", width, "radius", "Poisson (s)", "P safe",
                  "P collision", "VaR", "CVaR", "tail mean");
  const auto row = [&](std::string_view id, std::string_view radius, const RiskMeasures& measures) {
    text += fmt::format("{:<{}}{:>8}{:>13.4g}{:>13.6g}{:>13.4g}{:>5}{:>11.4g}{:>11}\n", id, width, radius,
                        measures.poisson, measures.p_safe(), measures.p_collision(), measures.value_at_risk,
                        measures.cvar, measures.tail_mean ? fmt::format("{:.4g}", *measures.tail_mean) : "-");
  };
  for (const auto& [id, radius, measures] : risk.obstacles) row(id, fmt::format("{:.3g}", radius), measures);
  row("total", "", risk.total);
  return text + "\nP is the paper's: it counts the share of the time spent in overlap, not the chance of a contact.\n";
}

ExitStatus risk_command(const RiskArguments& arguments) {
  if (std::isnan(arguments.alpha) || arguments.alpha <= 0 || arguments.alpha >= 1) {
    throw InputError(fmt::format("--alpha must be between 0 and 1, as in 0.95, not {}", arguments.alpha));
  }
  if (const double radius = arguments.radius.value_or(1); std::isnan(radius) || radius < 1e-3 || radius > 1e4) {
    throw InputError(fmt::format("--radius must be from 0.001 to 10000 m, not {}", radius));
  }
  const auto is_scenario = [](const std::string& source) { return lower_case(source).ends_with(".toml"); };
  if (!arguments.overrides.empty() && std::ranges::none_of(arguments.obstacles, is_scenario)) {
    throw InputError("--set changes a scenario, but none is given");
  }
  const std::vector<PathPoint> path = read_path(arguments.trajectory);
  std::vector<Obstacle> obstacles;
  for (const std::string& source : arguments.obstacles) {
    if (is_scenario(source)) {
      std::ranges::move(scenario_obstacles(source, arguments, path.front().time, path.back().time),
                        std::back_inserter(obstacles));
    } else {
      obstacles.push_back(saved_obstacle(source, path.front().time, path.back().time));
    }
  }
  for (Obstacle& obstacle : obstacles) obstacle.radius = arguments.radius.value_or(obstacle.radius);
  const PathRisk risk =
      path_risk(obstacles, path, {arguments.alpha, arguments.rule == "swept" ? TimeRule::swept : TimeRule::trapezoid});
  std::cout << (arguments.json ? risk_document(risk) : risk_text(risk));
  return ExitStatus::success;
}

}  // namespace

void add_risk_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "risk", "Give the risk of a trajectory among obstacles", add_risk_options, risk_command, chosen);
}

}  // namespace riskway
