#include "sim/formats/consistency.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "planner/audit/auditor.hpp"
#include "planner/map/road_patch.hpp"

namespace riskway {
namespace {

void check_planner(const NamedTable& root, const std::string& table, const PlannerSettings& planner, double duration) {
  const std::string period = table + ".period";
  if (planner.period > planner.horizon.duration / 2) {
    throw root.error(root.has(period) ? period : table + ".horizon",
                     fmt::format("{} must be at most half of {}.horizon", period, table));
  }
  constexpr double most_cycles = 1e6;
  if (duration > most_cycles * planner.period) {
    throw root.error(period, fmt::format("the run would have more than the limit of {:.0f} cycles", most_cycles));
  }
  for (const auto& [key, budget] :
       {std::pair(".risk_budget", planner.budget.plan), {".run_budget", planner.budget.run}}) {
    if (!root.has(table + key) || budget >= least_risk_budget) continue;
    throw root.error(table + key,
                     fmt::format("a cycle's audit cannot sample enough futures to resolve a budget below {:g}; raise "
                                 "it, or leave it out for no budget",
                                 least_risk_budget));
  }
}

void check_prediction(const NamedTable& root, const std::string& table, const PredictionSettings& prediction) {
  for (std::size_t type = 0; type < prediction.models.size(); ++type) {
    if (prediction.models[type].keep_weight() >= -1e-12) continue;
    throw root.error(fmt::format("{}.{}", table, actor_type_names[type]),
                     fmt::format("the weights of the manoeuvres, with turn_weight twice, sum to {:g}, which is over 1",
                                 1 - prediction.models[type].keep_weight()));
  }
  try {
    const Fitter trial({prediction.cells, prediction.cells}, prediction.fit_options());
  } catch (const std::invalid_argument& error) {
    throw root.error(table + ".knots", error.what());
  }
}

/// The ego's centre stays half its width from the edges, and has to come within the radius. On a map of lanes, the
/// route search tells instead.
bool is_off_road(const Task& task, const Eigen::Vector2d& target) {
  if (!task.route || task.route->map) return false;
  const double more = task.goal.radius - std::min(task.vehicle.width, task.vehicle.length) / 2;
  const Route reach{task.route->centerline, task.route->left + more, task.route->right + more};
  return !RoadPatch(reach, target, 0).contains(target);
}

void complete_goal(const NamedTable& root, const TaskEntry& entry, Goal& goal) {
  for (const char* key : {"goal.heading_deg", "goal.heading_tolerance_deg", "goal.max_speed", "goal.via"}) {
    if (root.has(key) && !goal.windows.empty()) {
      throw root.error(key, "a CommonRoad goal cannot take this key; remove it, or change the goal in the XML file");
    }
  }
  if (root.has("goal.max_speed")) goal.max_speed = entry.max_speed;
  const bool has_heading = root.has("goal.heading_deg");
  const bool has_tolerance = root.has("goal.heading_tolerance_deg");
  if (!has_heading && !has_tolerance) return;
  const auto [low, high] = goal.heading;
  if (!has_heading && std::isinf(low)) throw root.error("goal.heading_tolerance_deg", "give goal.heading_deg too");
  const double heading = has_heading ? entry.heading : (low + high) / 2;
  const double tolerance = has_tolerance || std::isinf(low) ? entry.heading_tolerance : (high - low) / 2;
  goal.heading = {heading - tolerance, heading + tolerance};
}

void check_drive(const NamedTable& root, const Scenario& scenario) {
  const Vehicle& vehicle = scenario.task.vehicle;
  if (vehicle.turns_on_the_spot() && scenario.commonroad) {
    throw root.error("ego.vehicle.drive", "CommonRoad's vehicles are steered; remove this key");
  }
  if (vehicle.radius > 0 && scenario.commonroad)
    throw root.error("ego.vehicle.radius", "CommonRoad's vehicles are boxes; remove this key");
  if (vehicle.moves_sideways() && scenario.planner.budget.encounters > 0)
    throw root.error("planner.risk_limit", "a holonomic drive has no such limit; use planner.risk_budget");
  if (scenario.dynamics.model != VehicleModel::dynamic) return;
  if (vehicle.turns_on_the_spot()) {
    throw root.error("ego.dynamics.model",
                     "the dynamic model is of a steered vehicle; with another drive, use 'kinematic'");
  }
  if (vehicle.rear_share >= 1 || vehicle.rear_share <= 0) {
    throw root.error("ego.vehicle.rear_overhang",
                     "the dynamic model needs the footprint's centre between the axles; change this or the wheelbase");
  }
}

/// It is no error, as a scenario cannot take back a key that it inherits.
void warn_of_other_drive(const NamedTable& root, Scenario& scenario) {
  const Vehicle& vehicle = scenario.task.vehicle;
  std::vector<std::string> keys =
      vehicle.turns_on_the_spot()
          ? std::vector<std::string>{"wheelbase", "rear_overhang", "max_steering_deg", "max_steering_rate_deg"}
          : std::vector<std::string>{"max_yaw_rate_deg", "max_yaw_acceleration_deg"};
  if (vehicle.moves_sideways()) keys.insert(keys.end(), {"max_reverse_speed", "max_lateral_acceleration"});
  const std::string problem = fmt::format("this has no effect, as ego.vehicle.drive is '{}'", vehicle.traits().name);
  for (const std::string& key : keys) {
    if (root.has("ego.vehicle." + key))
      scenario.warnings.emplace_back(root.error("ego.vehicle." + key, problem).what());
  }
}

}  // namespace

void complete_vehicle(const NamedTable& root, Scenario& scenario) {
  Vehicle& vehicle = scenario.task.vehicle;
  if (vehicle.radius > 0 && vehicle.radius < 0.025)
    throw root.error("ego.vehicle.radius", "must be 0, or at least 0.025 m");
  vehicle = made_consistent(vehicle);
  if (!root.has("traffic.vehicle.max_yaw_acceleration_deg"))
    scenario.traffic.vehicle.max_yaw_acceleration = scenario.traffic.vehicle.max_yaw_rate / 0.5;
  if ((root.has("ego.vehicle.length") || vehicle.radius > 0) && !root.has("ego.vehicle.wheelbase"))
    vehicle.wheelbase *= vehicle.length / Vehicle().length;
  if (!root.has("ego.vehicle.max_yaw_acceleration_deg")) vehicle.max_yaw_acceleration = vehicle.max_yaw_rate / 0.5;
  if (vehicle.turns_on_the_spot()) {
    vehicle.rear_share = 0;
  } else if (vehicle.wheelbase > vehicle.length) {
    throw root.error("ego.vehicle.wheelbase", fmt::format("must be at most the length, {} m", vehicle.length));
  }
  if (scenario.ego.speed > vehicle.max_speed) {
    throw root.error("ego.speed", fmt::format("must be at most ego.vehicle.max_speed, {} m/s", vehicle.max_speed));
  }
  if (scenario.ego.speed < -vehicle.max_reverse_speed) {
    throw root.error("ego.speed", fmt::format("is further below 0 than ego.vehicle.max_reverse_speed, {} m/s",
                                              vehicle.max_reverse_speed));
  }
  scenario.task.cruise_speed = std::min(scenario.task.cruise_speed, vehicle.max_speed);
}

void complete_task(const NamedTable& root, const TaskEntry& entry, Task& task) {
  complete_goal(root, entry, task.goal);
  Vehicle& vehicle = task.vehicle;
  if (!root.has("ego.vehicle.rear_overhang") || vehicle.turns_on_the_spot()) return;
  const double most = std::min(vehicle.length / 2, vehicle.length - vehicle.wheelbase);
  if (entry.rear_overhang > most + 1e-9) {
    throw root.error(
        "ego.vehicle.rear_overhang",
        fmt::format("must be at most {:g} m: half the length, or what the wheelbase of {:g} m leaves of it", most,
                    vehicle.wheelbase));
  }
  vehicle.rear_share = std::max(0.0, vehicle.length / 2 - entry.rear_overhang) / vehicle.wheelbase;
}

void complete_weights(const NamedTable& root, Scenario& scenario) {
  for (const auto& [table, models] : {std::pair("prediction", &scenario.prediction.models),
                                      {"traffic.prediction", &scenario.traffic.prediction.models}}) {
    for (std::size_t type = 0; type < models->size(); ++type) {
      MotionModel& model = (*models)[type];
      for (const auto& [key, weight] : {std::pair("erratic_weight", &model.erratic_weight),
                                        {"brake_weight", &model.brake_weight},
                                        {"accelerate_weight", &model.accelerate_weight}}) {
        if (model.keep_weight() < 0 && !root.has(fmt::format("{}.{}.{}", table, actor_type_names[type], key)))
          *weight = std::max(0.0, *weight + model.keep_weight());
      }
    }
  }
}

void complete_hidden_rate(const NamedTable& root, Scenario& scenario) {
  constexpr Range speeds{14, 22};  // m/s; about 50 and 80 km/h
  if (root.has("sensor.hidden_rate")) return;
  scenario.sensor.hidden_rate *=
      (speeds.high - speeds.nearest(scenario.task.cruise_speed)) / (speeds.high - speeds.low);
}

void complete_horizon(const NamedTable& root, Scenario& scenario) {
  constexpr Horizon for_a_run{7, 28};
  if (scenario.planner.budget.run > 0 && !root.has("planner.horizon") && !root.has("planner.intervals"))
    scenario.planner.horizon = for_a_run;
}

void check_settings_agree(const NamedTable& root, const Scenario& scenario) {
  check_drive(root, scenario);
  check_planner(root, "planner", scenario.planner, scenario.duration);
  check_prediction(root, "prediction", scenario.prediction);
  if (!root.has("traffic")) return;
  check_planner(root, "traffic.planner", scenario.traffic.planner, scenario.duration);
  check_prediction(root, "traffic.prediction", scenario.traffic.prediction);
}

void add_warnings(const NamedTable& root, Scenario& scenario) {
  const PlannerSettings& planner = scenario.planner;
  if (planner.has_budget() && planner.kind != PlannerSettings().kind) {
    scenario.warnings.push_back(
        fmt::format("the planner '{}' may not heed the risk budget; its breaches are counted", planner.kind));
  }
  warn_of_other_drive(root, scenario);
  const Task& task = scenario.task;
  if (std::ranges::any_of(task.goal.via, [&](const Eigen::Vector2d& point) { return is_off_road(task, point); })) {
    scenario.warnings.emplace_back(
        "a via point is off the road, so the ego cannot pass it; see goal.via and goal.radius");
  }
  if (is_off_road(task, task.goal.position)) {
    scenario.warnings.emplace_back(
        "the goal is off the road, so the ego cannot reach it; see goal.position and goal.radius");
  }
  // Keys of the map do not show that the actors' settings are meant.
  if (const std::optional<NamedTable> traffic = root.subtable("traffic")) {
    const std::size_t of_map = (traffic->has("side") ? 1 : 0) + (traffic->has("general_priority") ? 1 : 0);
    if (of_map == 0 || traffic->table.size() > of_map) return;
  }
  for (const Actor& actor : scenario.actors) {
    const BehaviourKind kind = actor.behaviour.kind;
    if (kind != BehaviourKind::random && kind != BehaviourKind::planner) continue;
    const bool is_random = kind == BehaviourKind::random;
    const std::string table = is_random ? fmt::format("prediction.{}", name_of(actor.type)) : "ego.vehicle";
    if (!root.has(table)) continue;
    scenario.warnings.push_back(
        fmt::format("[{}] is the ego's alone; the actor {} moves by [traffic.{}], which has its defaults", table,
                    quoted_input(actor.id), is_random ? table : "vehicle"));
    return;
  }
}

}  // namespace riskway
