#include "sim/scenario/keys.hpp"

#include <fmt/format.h>

#include <limits>

namespace riskway {
namespace {

NumberField number(double& value, double lowest, double highest) { return {&value, lowest, highest}; }
NumberField angle(double& value, double lowest, double highest) { return {&value, lowest, highest, degree}; }
IntegerField<int> integer(int& value, int lowest, int highest) { return {&value, lowest, highest}; }

template <class Enum>
ChoiceField choice(Enum& value, std::span<const std::string_view> names) {
  static_assert(sizeof(Enum) == 1);
  return {reinterpret_cast<std::uint8_t*>(&value), names};
}

void append(std::vector<Setting>& all, std::string_view table, const std::vector<Setting>& settings) {
  for (const Setting& setting : settings) {
    all.push_back(setting);
    all.back().key = fmt::format("{}.{}", table, setting.key);
  }
}

std::vector<Setting> vehicle_settings(Vehicle& vehicle) {
  return {
      {"length", number(vehicle.length, 0.05, 50), "m", "Of the footprint."},
      {"width", number(vehicle.width, 0.05, 10), "m", "Of the footprint."},
      {"wheelbase", number(vehicle.wheelbase, 0.01, 50), "m",
       "At most the length. The rear axle is 0.55 of it behind the centre.", "2.579, in proportion to the length"},
      {"max_speed", number(vehicle.max_speed, 0.01, max_speed), "m/s", "Forward."},
      {"max_reverse_speed", number(vehicle.max_reverse_speed, 0, 50), "m/s", "With 0 the ego does not reverse."},
      {"max_acceleration", number(vehicle.max_acceleration, 0.01, 50), "m/s²", "Largest rise of the signed speed."},
      {"max_braking", number(vehicle.max_braking, 0.01, 50), "m/s²", "Largest fall of the signed speed."},
      {"max_lateral_acceleration", number(vehicle.max_lateral_acceleration, 0.01, 50), "m/s²",
       "Held at the nodes of every plan."},
      {"max_steering_deg", angle(vehicle.max_steering, 1, 85), "°", "To either side."},
      {"max_steering_rate_deg", angle(vehicle.max_steering_rate, 0.1, 3600), "°/s", "To either side."},
  };
}

std::vector<Setting> dynamics_settings(DynamicsSettings& dynamics) {
  return {
      {"model", choice(dynamics.model, vehicle_model_names), "",
       "Of the simulated ego. The planner's is always kinematic. The keys below are for `dynamic`."},
      {"friction", number(dynamics.friction, 0.05, 3), "", "Between the tyres and the road."},
      {"front_stiffness", number(dynamics.front_stiffness, 1, 100), "1/rad",
       "Side force for slip, over the axle's load."},
      {"rear_stiffness", number(dynamics.rear_stiffness, 1, 100), "1/rad",
       "Above the front's, the vehicle understeers."},
      {"steering_lag", number(dynamics.steering_lag, 0.005, 5), "s", "Time constant of the wheels' angle."},
      {"acceleration_lag", number(dynamics.acceleration_lag, 0.005, 5), "s", "Time constant of the drive and brakes."},
  };
}

std::vector<Setting> planner_settings(PlannerSettings& planner, const std::vector<std::string>& kinds) {
  return {
      {"kind", TextField{&planner.kind, kinds}, "", "A registered planner, or the program of `--planner-command`."},
      {"solver", TextField{&planner.solver, {solver_names.begin(), solver_names.end()}}, "",
       "`auto` is `riccati`, and one IPOPT solve when that solves no guess."},
      {"period", number(planner.period, 0.001, 10), "s", "Time between two plans; at most half the horizon."},
      {"horizon", number(planner.horizon.duration, 0.1, 60), "s", "How far predictions and plans reach."},
      {"intervals", integer(planner.horizon.intervals, 2, 400), "", "Of the horizon, which has one node more."},
      {"weights.risk", number(planner.weights.risk, 0, 1e6), "", "Cost of one encounter now; 0 switches it off."},
      {"weights.progress", number(planner.weights.progress, 0, 1e6), "", "Cost of standing still for a second."},
      {"weights.lane", number(planner.weights.lane, 0, 1e6), "", "On leaving the centreline and nearing an edge."},
      {"weights.comfort", number(planner.weights.comfort, 0, 1e6), "", "On acceleration, jerk and steering."},
      {"risk_half_life", number(planner.risk_half_life, 0.1, 1e6), "",
       "Risk counts half this many reaction times ahead."},
      {"margin", number(planner.margin, 0, 10), "m", "Added round the ego in the risk term."},
      {"margin_time", number(planner.margin_time, 0, 1), "s", "Times the speed, added to the margin."},
      {"courtesy_time", number(planner.courtesy_time, 0, 1), "s",
       "Times the speed above 2 m/s, added round pedestrians and bicycles."},
      {"follower_share", number(planner.follower_share, 0, 1), "",
       "Of the risk from a vehicle right behind on a road, which is expected to brake."},
      {"max_iterations", integer(planner.max_iterations, 1, 10'000), "", "Of one solve, which has failed beyond them."},
      {"max_solves", integer(planner.max_solves, 1, 4), "", "Starting guesses in one cycle."},
      {"risk_budget", number(planner.risk_budget, 0, 1), "",
       "The largest accepted probability that a plan touches anyone; at least 0.0001.", "none"},
      {"risk_limit", number(planner.risk_limit, 0, 1e6), "",
       "A constraint on the risk integral of every plan, in encounters; 0 for none."},
      {"audit_samples", integer(planner.audit_samples, 0, 1'000'000), "",
       "Futures for each audit; 0 switches it off. A budget raises it to 40 over the budget."},
      {"audit_horizon", number(planner.audit_horizon, 0, 60), "s",
       "Of each plan, that the audit, the budget and the limit cover; 0 for all of it."},
      {"rival_margin", number(planner.rival_margin, 0, 100), "m", "Round everyone, for `keep_out` and `paper`."},
      {"chance_limit", number(planner.chance_limit, 1e-12, 1), "", "For each actor and node, for `chance`."},
  };
}

std::vector<Setting> sensor_settings(SensorSettings& sensor) {
  return {
      {"position_noise", number(sensor.position_noise, 0, 100), "m", "Standard deviation on each axis."},
      {"speed_noise", number(sensor.speed_noise, 0, 100), "m/s", "Standard deviation."},
      {"heading_noise_deg", angle(sensor.heading_noise, 0, 45), "°", "Standard deviation."},
      {"range", number(sensor.range, 0, 1e6), "m", "From the ego's centre to a footprint; 0 for no limit."},
      {"occlusion", &sensor.occlusion, "", "Whether actors hide each other."},
      {"dropout", number(sensor.dropout, 0, 1), "", "Probability of missing an actor in a cycle."},
      {"memory", number(sensor.memory, 0, 60), "s", "For which a missed actor is taken to keep its velocity."},
      {"delay", number(sensor.delay, 0, 5), "s", "From observing to acting."},
  };
}

std::vector<Setting> prediction_settings(PredictionSettings& prediction, const std::vector<std::string>& kinds) {
  return {
      {"kind", TextField{&prediction.kind, kinds}, "",
       "A registered predictor, or the program of `--predictor-command`."},
      {"samples", integer(prediction.samples, 16, 100'000), "", "For each actor, shared among its manoeuvres."},
      {"cells", integer(prediction.cells, 8, 256), "", "Along each axis of a PMF."},
      {"knots", integer(prediction.knots, 6, 64), "", "Along each axis of a map."},
      {"degree", integer(prediction.degree, 2, 3), "", "Of the maps."},
      {"weights.mse", number(prediction.weights.mse, 1e-3, 1e3), "", "On the fit's squared error."},
      {"weights.tv", number(prediction.weights.tv, 0, 1e3), "", "On first differences of the coefficients."},
      {"weights.tikhonov", number(prediction.weights.tikhonov, 0, 1e3), "", "On their second differences."},
  };
}

}  // namespace

std::vector<Setting> settings_of(Scenario& scenario, const KindNames& kinds) {
  Task& task = scenario.task;
  std::vector<Setting> settings{
      {"format", integer(scenario.format, 1, scenario_format), "", "Version of the scenario format.", required},
      {"name", TextField{&scenario.name, {}}, "", "Shown in summaries.", "the file's name"},
      {"duration", number(scenario.duration, 0.001, 86'400), "s", "The run ends in a timeout after this.", required},
      {"seed", IntegerField<std::int64_t>{&scenario.seed, 0, std::numeric_limits<std::int64_t>::max()}, "",
       "Decides every random draw."},
      {"ego.position", &scenario.ego.pose.position, "m", "Centre of the footprint at the start.", required},
      {"ego.heading_deg", angle(scenario.ego.pose.heading, -720, 720), "°", "Anticlockwise from the x axis."},
      {"ego.speed", number(scenario.ego.speed, -50, max_speed), "m/s", "At the start; within the vehicle's limits."},
      {"ego.cruise_speed", number(task.cruise_speed, 0.01, max_speed), "m/s", "Wanted where nothing hinders.",
       required},
      {"goal.position", &task.goal.position, "m", "Where the ego's centre has to go.", required},
      {"goal.radius", number(task.goal.radius, 0.01, 1e4), "m", "How near it has to come.", required},
  };
  append(settings, "ego.vehicle", vehicle_settings(task.vehicle));
  append(settings, "ego.dynamics", dynamics_settings(scenario.dynamics));
  append(settings, "sensor", sensor_settings(scenario.sensor));
  append(settings, "planner", planner_settings(scenario.planner, kinds.planners));
  append(settings, "prediction", prediction_settings(scenario.prediction, kinds.predictors));
  return settings;
}

std::vector<Setting> settings_of(Road& road) {
  return {
      {"centerline", PointsField{&road.centerline, 2}, "m",
       "Of the ego's lane. The road goes on straight past its ends.", required},
      {"left", number(road.left, 0.01, 1e4), "m", "Drivable width to the left of it.", required},
      {"right", number(road.right, 0.01, 1e4), "m", "Drivable width to the right of it.", required},
  };
}

std::vector<Setting> settings_of(ActorEntry& actor) {
  Behaviour& behaviour = actor.behaviour;
  return {
      {"id", TextField{&actor.id, {}}, "", "Unique, and not `ego`.", required},
      {"type", choice(actor.type, actor_type_names), "", "Sets the default size and the motion model.", required},
      {"position", &actor.motion.start.position, "m", "Centre of the footprint at the start.",
       "required without a track"},
      {"heading_deg", angle(actor.motion.start.heading, -720, 720), "°", "Anticlockwise from the x axis.",
       "along its lane or to its first waypoint, or 0"},
      {"speed", number(actor.motion.speed, 0, max_speed), "m/s", "At the start, along the heading."},
      {"length", number(actor.length, 0.01, 1000), "m", "Along the heading.", "the type's"},
      {"width", number(actor.width, 0.01, 1000), "m", "Across it.", "the type's"},
      {"present", &actor.present, "", "If false, it waits for an `appear`."},
      {"behaviour", choice(behaviour.kind, behaviour_names), "", "How it moves.",
       "as `lane`, `waypoints` or `track` imply, or `keep_velocity`"},
      {"cruise_speed", number(behaviour.cruise_speed, 0, max_speed), "m/s", "The speed that it wants.", "`speed`"},
      {"acceleration", number(behaviour.acceleration, 0.01, 50), "m/s²",
       "At which it speeds up or slows down to that."},
      {"lane", TextField{&behaviour.lane, {}}, "", "The lane to follow, or to get into.", "the one that it is in"},
      {"waypoints", PointsField{&behaviour.waypoints, 1}, "m", "It stops at the last.", "none"},
      {"track", &actor.track, "s, m, °", "To replay. The actor exists from the first time to the last.", "none"},
      {"idm.time_gap", number(behaviour.idm.time_gap, 0, 60), "s", "Kept to whoever is ahead."},
      {"idm.min_gap", number(behaviour.idm.min_gap, 0.1, 100), "m", "Kept at a standstill."},
      {"idm.braking", number(behaviour.idm.braking, 0.01, 50), "m/s²", "What it finds comfortable."},
      {"idm.max_braking", number(behaviour.idm.max_braking, 0.01, 50), "m/s²", "In an emergency."},
  };
}

std::vector<Setting> settings_of(LaneEntry& lane) {
  return {
      {"id", TextField{&lane.id, {}}, "", "Unique, and not `road`.", required},
      {"centerline", PointsField{&lane.centerline, 2}, "m", "In the direction of the traffic.", "this or `offset`"},
      {"turn_radius", number(lane.turn_radius, 0, 1e4), "m", "The centerline's corners are rounded by this."},
      {"offset", number(lane.offset, -1e3, 1e3), "m", "To the left of another lane's centerline.",
       "this or `centerline`"},
      {"beside", TextField{&lane.beside, {}}, "", "That other lane, which must come earlier."},
      {"oncoming", &lane.oncoming, "", "Whether the traffic goes the other way."},
      {"width", number(lane.width, 0.1, 100), "m", "Of the lane."},
  };
}

std::vector<Setting> settings_of(Region& region) {
  return {
      {"id", TextField{&region.id, {}}, "", "Unique.", required},
      {"corners", PointsField{&region.corners, 3}, "m", "Of a polygon.", "this or a circle"},
      {"position", &region.position, "m", "The centre of a circle.", "none"},
      {"radius", number(region.radius, 0.01, 1e6), "m", "Of that circle.", "none"},
  };
}

std::vector<Setting> settings_of(Event& event) {
  return {
      {"id", TextField{&event.id, {}}, "", "Unique.", "`event-1`, `event-2`, ..."},
      {"when", &event.when, "", "The condition, as in `distance(ego, lead) < 20`.", required},
      {"delay", number(event.delay, 0, 86'400), "s", "From when that is first true until the event happens."},
  };
}

std::vector<Setting> settings_of(Action& action) {
  const Setting kind{"do", choice(action.kind, action_names), "", "The action.", required};
  const Setting actor{"actor", TextField{&action.actor, {}}, "", "Who does it.", required};
  const Setting acceleration{"acceleration", number(action.acceleration, 0.01, 50), "m/s²", "Up or down, from now on.",
                             "the actor's"};
  const auto speed = [&](std::string_view when_absent) {
    return Setting{"speed", &action.speed, "m/s", "Its new cruise speed.", when_absent};
  };
  switch (action.kind) {
    case ActionKind::change_speed:
      return {kind, actor, speed(required), acceleration};
    case ActionKind::change_lane:
      return {kind,
              actor,
              {"lane", TextField{&action.lane, {}}, "", "One alongside, or one that its own leads to.", required},
              {"duration", number(action.duration, 0.1, 600), "s", "Of the move, at its present speed."}};
    case ActionKind::go_to:
      return {kind,
              actor,
              {"position", &action.position, "m", "Where it goes and stops.", required},
              speed("its own, or its type's if that is 0"),
              acceleration};
    case ActionKind::appear:
      return {kind,
              actor,
              {"position", &action.position, "m", "Where.", "where it is"},
              {"speed", &action.speed, "m/s", "Its speed, and its cruise speed.", "its own"}};
    case ActionKind::switch_behaviour:
      return {kind,
              actor,
              {"behaviour", choice(action.behaviour, behaviour_names), "", "Any but `replay`.", required},
              {"lane", TextField{&action.lane, {}}, "", "As for an actor.", "the one that it is in"},
              {"waypoints", PointsField{&action.waypoints, 1}, "m", "As for an actor.", "none"},
              speed("its own")};
    case ActionKind::vanish:
      break;
  }
  return {kind, actor};
}

std::vector<Setting> settings_of(Parameter& parameter, std::array<std::vector<double>, 3>& lists) {
  constexpr double any = std::numeric_limits<double>::max();
  auto& [uniform, normal, values] = lists;
  return {
      {"default", number(parameter.value, -any, any), "", "Its value unless it is set or drawn.", required},
      {"uniform", &uniform, "", "The lowest and the highest value.", "none"},
      {"normal", &normal, "", "The mean and the standard deviation.", "none"},
      {"values", &values, "", "Equally likely ones.", "none"},
  };
}

std::vector<Setting> settings_of(OccupancySource& occupancy) {
  return {
      {"file", TextField{&occupancy.file, {}}, "",
       "PMFs, CSV or `.npy`, of an actor that starts at the origin heading along x. Relative to the scenario's file.",
       required},
      {"cell", &occupancy.cell, "m", "The size of a cell; required for an array.", "a table's commonest step"},
      {"origin", &occupancy.origin, "m", "The centre of an array's first cell.", "required for an array"},
      {"time_step", number(occupancy.time_step, 1e-3, 1e3), "s", "Between an array's slices.",
       "required for an array of several"},
  };
}

std::vector<Setting> settings_of(CommonRoadSource& source) {
  return {
      {"file", TextField{&source.file, {}}, "",
       "Gives the map and the traffic, and defaults for `duration`, `[ego]` and `[goal]`.", required},
      {"problem", IntegerField<std::int64_t>{&source.problem, 0, std::numeric_limits<std::int64_t>::max()}, "",
       "The planning problem's id.", "the first"},
      {"vehicle", integer(source.vehicle, 1, 3), "", "CommonRoad's vehicle type."},
  };
}

std::vector<Setting> settings_of(RecordingSource& recording) {
  return {
      {"file", TextField{&recording.file, {}}, "", "Relative to the scenario's file.", required},
      {"format", TextField{&recording.format, {"eth", "csv"}}, "",
       "`eth` has rows of frame, id, x, y; `csv` has named columns."},
      {"start", number(recording.start, -1e10, 1e10), "s", "The recording's time at which the run begins."},
      {"radius", number(recording.radius, 0.01, 10), "m", "Of each recorded person that has no size."},
  };
}

std::vector<Setting> settings_of(MotionModel& model) {
  return {
      {"position_noise", number(model.position_noise, 0, 100), "m", "Of the observed position, on each axis."},
      {"speed_noise", number(model.speed_noise, 0, 100), "m/s", "Of the observed speed."},
      {"drift_noise", number(model.drift_noise, 0, 100), "m/s", "Of the speed across the heading."},
      {"heading_noise_deg", angle(model.heading_noise, 0, 45), "°", "Of the observed heading."},
      {"speed_process_noise", number(model.speed_process_noise, 0, 100), "m/s/√s", "Random walk of the speed."},
      {"drift_process_noise", number(model.drift_process_noise, 0, 100), "m/s/√s", "Random walk of the drift."},
      {"drift_decay", number(model.drift_decay, 0, 100), "1/s", "How fast a drift is corrected."},
      {"typical_speed", number(model.typical_speed, 0.01, max_speed), "m/s", "At which the noises are as given."},
      {"noise_share_at_rest", number(model.noise_share_at_rest, 0, 1), "", "The noises grow with speed from this."},
      {"max_noise_share", number(model.max_noise_share, 1, 100), "", "They grow up to this."},
      {"brake_weight", number(model.brake_weight, 0, 1), "", "Probability of braking to a stop."},
      {"braking", number(model.braking, 0, 50), "m/s²", "In that manoeuvre."},
      {"accelerate_weight", number(model.accelerate_weight, 0, 1), "", "Probability of speeding up."},
      {"acceleration", number(model.acceleration, 0, 50), "m/s²", "In that manoeuvre."},
      {"turn_weight", number(model.turn_weight, 0, 0.5), "", "Probability of turning, to each side."},
      {"turn_rate_deg", angle(model.turn_rate, 0, 180), "°/s", "In those manoeuvres."},
      {"erratic_weight", number(model.erratic_weight, 0, 1), "", "Probability of keeping on with larger noises."},
      {"erratic_factor", number(model.erratic_factor, 1, 100), "", "On the noises in that manoeuvre."},
      {"trend_share", number(model.trend_share, 0, 1), "",
       "Of keeping on, which a clear observed acceleration turns into keeping that."},
      {"follows_lanes", &model.follows_lanes, "", "Whether it is predicted along a lane that it is in."},
      {"lane_change_weight", number(model.courses.lane_change_weight, 0, 1), "",
       "Of a change to either side with no sign of it, against 1 for staying."},
      {"branch_weight", number(model.courses.branch_weight, 0, 100), "", "Of a branch, against 1 for going on."},
  };
}

std::vector<Setting> settings_with_models(Scenario& scenario, const KindNames& kinds) {
  std::vector<Setting> settings = settings_of(scenario, kinds);
  for (std::size_t type = 0; type < actor_type_names.size(); ++type) {
    append(settings, fmt::format("prediction.{}", actor_type_names[type]),
           settings_of(scenario.prediction.models[type]));
  }
  return settings;
}

double file_value(const NumberField& field) {
  const double exact = *field.value / field.scale;
  if (field.scale == 1) return exact;
  const double short_form = std::stod(fmt::format("{:.14g}", exact));
  return short_form * field.scale == *field.value ? short_form : exact;
}

}  // namespace riskway
