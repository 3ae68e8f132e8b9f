#include "sim/analysis/path_risk.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "planner/base/limits.hpp"
#include "sim/base/input.hpp"
#include "sim/base/json.hpp"
#include "sim/base/number_table.hpp"
#include "sim/loop/stages.hpp"

namespace riskway {
namespace {

constexpr int risk_format = 1;

Json measures_json(const RiskMeasures& risk) {
  return {{"poisson", risk.poisson},
          {"p_safe", risk.p_safe()},
          {"log_p_safe", risk.log_p_safe},
          {"p_collision", risk.p_collision()},
          {"var", risk.value_at_risk},
          {"cvar", risk.cvar},
          {"tail_mean", risk.tail_mean ? Json(*risk.tail_mean) : Json()}};
}

}  // namespace

std::vector<PathPoint> read_path(const std::filesystem::path& file) {
  const std::array<WantedColumn, 3> wanted{{{{"t", "time"}, "s"}, {{"x"}, "m"}, {{"y"}, "m"}}};
  const NumberTable table = read_number_table(file, wanted, {"id", std::string(ego_id)});
  const std::vector<double>& times = table.columns[0];
  if (times.size() < 2) throw table.error(0, "a trajectory needs at least two rows");
  std::vector<std::size_t> rows(times.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::sort(rows, {}, [&](std::size_t row) { return std::pair(times[row], row); });

  std::vector<PathPoint> path;
  for (const std::size_t row : rows) {
    const PathPoint point{times[row], {table.columns[1][row], table.columns[2][row]}};
    if (point.position.cwiseAbs().maxCoeff() > max_coordinate || std::abs(point.time) > 1e12) {
      throw table.error(row, fmt::format("x and y must be within {:g} m of 0, and t within 1e12 s", max_coordinate));
    }
    if (!path.empty() && path.back().time == point.time) {
      throw table.error(row,
                        fmt::format("t = {} is already on line {}", point.time, table.lines[rows[path.size() - 1]]));
    }
    path.push_back(point);
  }
  return path;
}

std::vector<Obstacle> predicted_obstacles(const Scenario& scenario, double begin, double end) {
  constexpr double max_intervals = 500;
  Observation observation{begin, scenario.ego, {}};
  for (const Actor& actor : scenario.actors) {
    const bool is_steady = actor.behaviour.kind == BehaviourKind::keep_velocity && actor.behaviour.cruise_speed < 0;
    if (begin != 0 && (!scenario.events.empty() || actor.is_scripted ||
                       !(is_steady || std::holds_alternative<Track>(actor.motion)))) {
      throw InputError(
          "only a run can tell where actors with behaviours or events are later, so the trajectory must start at t = "
          "0");
    }
    if (const std::optional<ObservedActor> seen = actor_at(actor, begin); seen && actor.present)
      observation.actors.push_back(*seen);
  }
  std::ranges::sort(observation.actors, {}, &ObservedActor::id);

  PredictionSetup setup = prediction_setup(scenario);
  const double intervals = std::clamp(std::ceil((end - begin) / setup.horizon.step() - 1e-9), 1.0, max_intervals);
  setup.horizon = {end - begin, static_cast<int>(intervals)};
  setup.delay = 0;
  setup.margin = 10 * max_coordinate;  // the path may go where the scenario's ego cannot, so leave nobody out
  std::vector<Prediction> predictions;
  make_scenario_predictor(scenario, setup)->predict(observation, predictions);

  std::vector<Obstacle> obstacles;
  for (Prediction& prediction : predictions) {
    const double radius = (scenario.task.vehicle.length + prediction.shape.length()) / 2;
    Obstacle& obstacle = obstacles.emplace_back(Obstacle{prediction.actor_id, {}, radius});
    for (Manoeuvre& manoeuvre : prediction.manoeuvres) {
      for (MapSlice& slice : manoeuvre.map.slices) slice.time += begin;
      obstacle.maps.push_back(std::move(manoeuvre.map));
    }
  }
  return obstacles;
}

PathRisk path_risk(std::span<const Obstacle> obstacles, std::span<const PathPoint> path,
                   const PathRiskOptions& options) {
  PathRisk risk{options, path.empty() ? 0 : path.back().time - path.front().time, {}, {}};
  std::vector<double> exposures;
  for (const auto& [id, maps, radius] : obstacles) {
    exposures.push_back(exposure(maps, path, radius, options.rule));
    risk.obstacles.push_back({id, radius, risk_measures({&exposures.back(), 1}, risk.duration, options.alpha)});
  }
  risk.total = risk_measures(exposures, risk.duration, options.alpha);
  return risk;
}

std::string risk_document(const PathRisk& risk) {
  Json json{{"format", risk_format},
            {"duration", risk.duration},
            {"alpha", risk.options.alpha},
            {"rule", risk.options.rule == TimeRule::swept ? "swept" : "trapezoid"},
            {"total", measures_json(risk.total)},
            {"obstacles", Json::array()}};
  for (const ObstacleRisk& obstacle : risk.obstacles) {
    json["obstacles"].push_back({{"id", obstacle.id}, {"radius", obstacle.radius}});
    json["obstacles"].back().update(measures_json(obstacle.measures));
  }
  return json_text(json, 2) + "\n";
}

}  // namespace riskway
