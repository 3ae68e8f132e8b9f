#include "sim/scenario/keys.hpp"

#include <fmt/format.h>

#include <limits>

#include "sim/scenario/key_fields.hpp"

namespace riskway {

using namespace key_fields;

namespace {

std::vector<Setting> vehicle_settings(Vehicle& vehicle) {
  return {
      {"length", number(vehicle.length, 0.05, 50), "m", "The length of the footprint."},
      {"width", number(vehicle.width, 0.05, 10), "m", "The width of the footprint."},
      {"wheelbase", number(vehicle.wheelbase, 0.01, 50), "m", "The distance between the axles, at most the length.",
       "2.579, in proportion to the length"},
      {"max_speed", number(vehicle.max_speed, 0.01, max_speed), "m/s", "The top speed forward."},
      {"max_reverse_speed", number(vehicle.max_reverse_speed, 0, max_speed), "m/s",
       "The top speed in reverse. With 0, the ego does not reverse."},
      {"max_acceleration", number(vehicle.max_acceleration, 0.01, 50), "m/s²", "The fastest rise of the signed speed."},
      {"max_braking", number(vehicle.max_braking, 0.01, 50), "m/s²", "The fastest fall of the signed speed."},
      {"max_lateral_acceleration", number(vehicle.max_lateral_acceleration, 0.01, 50), "m/s²",
       "The limit at the nodes of every plan."},
      {"max_steering_deg", angle(vehicle.max_steering, 1, 85), "°", "The largest steering angle, to either side."},
      {"max_steering_rate_deg", angle(vehicle.max_steering_rate, 0.1, 3600), "°/s",
       "The fastest change of the steering angle."},
  };
}

std::vector<Setting> drive_settings(Vehicle& vehicle) {
  return {
      {"drive", choice(vehicle.drive, drive_names), "",
       "A `differential` drive turns on the spot, about its centre. A `holonomic` one also moves sideways."},
      {"radius", number(vehicle.radius, 0, 5), "m", "If above 0, the body is round, whatever the length and width."},
      {"max_yaw_rate_deg", angle(vehicle.max_yaw_rate, 1, 1800), "°/s",
       "The fastest turn of a drive that turns on the spot."},
      {"max_yaw_acceleration_deg", angle(vehicle.max_yaw_acceleration, 1, 36'000), "°/s²",
       "The fastest change of its yaw rate.", "the top yaw rate in 0.5 s"},
      {"mass", number(vehicle.mass, 0, 1e6), "kg", "The mass, for `injury_risk`. With 0, it follows from the size."},
  };
}

std::vector<Setting> dynamics_settings(DynamicsSettings& dynamics) {
  return {
      {"brake_delay", number(dynamics.brake_delay, 0, 5), "s", "The dead time of the brakes."},
      {"max_jerk", number(dynamics.max_jerk, 0, 1e4), "m/s³",
       "The fastest change of the acceleration; 0 for no limit."},
      {"model", choice(dynamics.model, vehicle_model_names), "",
       "The model of the simulated ego. The planner's is always kinematic. The keys below are for `dynamic`."},
      {"friction", number(dynamics.friction, 0.05, 3), "", "The friction coefficient between the tyres and the road."},
      {"front_stiffness", number(dynamics.front_stiffness, 1, 100), "1/rad",
       "The front axle's cornering stiffness, divided by its load."},
      {"rear_stiffness", number(dynamics.rear_stiffness, 1, 100), "1/rad",
       "The same for the rear axle. Above the front's, the vehicle understeers."},
      {"steering_lag", number(dynamics.steering_lag, 0.005, 5), "s", "Time constant of the wheels' angle."},
      {"acceleration_lag", number(dynamics.acceleration_lag, 0.005, 5), "s", "Time constant of the drive and brakes."},
  };
}

std::vector<Setting> planner_settings(PlannerSettings& planner, const std::vector<std::string>& kinds) {
  return {
      {"kind", TextField{&planner.kind, kinds}, "", "A registered planner, or the program of `--planner-command`."},
      {"solver", TextField{&planner.solve.solver, {solver_names.begin(), solver_names.end()}}, "",
       "`auto` is `riccati`, and one IPOPT solve when that solves no guess."},
      {"period", number(planner.period, 0.001, 10), "s", "Time between two plans; at most half the horizon."},
      {"horizon", number(planner.horizon.duration, 0.1, 60), "s", "How far predictions and plans reach.",
       "4, or 7 with a `run_budget`"},
      {"intervals", integer(planner.horizon.intervals, 2, 400), "",
       "The number of steps in the horizon, which has one node more.", "20, or 28 with that longer horizon"},
      {"weights.risk", number(planner.weights.risk, 0, 1e6), "",
       "The price of harm: the seconds that a contact of severity 1 costs now. It also scales the courtesy; 0 switches "
       "both off."},
      {"weights.progress", number(planner.weights.progress, 0, 1e6), "", "Cost of losing a second."},
      {"weights.lane", number(planner.weights.lane, 0, 1e6), "",
       "Weight on leaving the centreline and nearing an edge."},
      {"weights.comfort", number(planner.weights.comfort, 0, 1e6), "", "Weight on acceleration, jerk and steering."},
      {"risk_half_life", number(planner.avoidance.risk_half_life, 0, 1e6), "",
       "The number of reaction times after which risk counts half; 0 for 2.6 s, or with a `run_budget` for the "
       "horizon."},
      {"anticipation", number(planner.avoidance.anticipation, 0, 1), "",
       "How far the risk term leaves out the spread that builds up after the ego could have stopped; 0 counts it all, "
       "as does any budget or limit."},
      {"margin", number(planner.avoidance.margin, 0, 10), "m",
       "Half of it is the least gap to what stands. It also adds to the room that the ego likes to leave anything."},
      {"margin_time", number(planner.avoidance.margin_time, 0, 1), "s",
       "That room grows by this time multiplied by the speed."},
      {"courtesy_time", number(planner.avoidance.courtesy_time, 0, 1), "s",
       "Round pedestrians and bicycles, it also grows by this time multiplied by the speed."},
      {"follower_share", number(planner.avoidance.follower_share, 0, 1), "",
       "The probability that a vehicle which gains on the ego from behind does not brake, and the share of a "
       "follower's braking that a manoeuvre pays for."},
      {"max_iterations", integer(planner.solve.max_iterations, 1, 10'000), "",
       "The number of iterations after which a solve has failed."},
      {"max_solves", integer(planner.solve.max_solves, 1, 4), "", "The most initial guesses to solve in one cycle."},
      {"risk_budget", number(planner.budget.plan, 0, 1), "",
       "The largest accepted probability that a plan touches anyone; at least 0.0001.", "none"},
      {"run_budget", number(planner.budget.run, 0, 1), "",
       "The largest accepted probability that the whole run touches anyone; at least 0.0001. "
       "A run that spends more fails.",
       "none"},
      {"risk_limit", number(planner.budget.encounters, 0, 1e6), "",
       "A constraint on the risk integral of every plan, in encounters; 0 for none."},
      {"audit_samples", integer(planner.audit.samples, 0, 1'000'000), "",
       "The number of futures in each audit; 0 switches it off. A budget raises it to 40 divided by the budget."},
      {"audit_horizon", number(planner.audit.horizon, 0, 60), "s",
       "The part of each plan that the audit, `risk_budget` and the limit cover; 0 for all of it."},
      {"rival_margin", number(planner.baselines.margin, 0, 100), "m",
       "The margin round every actor, for the planners `keep_out` and `paper`."},
      {"chance_limit", number(planner.baselines.chance_limit, 1e-12, 1), "",
       "The largest probability of contact for each actor and node, for the planner `chance`."},
      {"controls", choice(planner.controls, controls_names), "",
       "With `longitudinal`, the planner gives only accelerations, and riskway steers along the route."},
      {"keep_lane", &planner.keep_lane, "", "If true, the built-in planners never leave the route's lanes."},
      {"deadline", number(planner.deadline, 0, 10), "s",
       "The wall time within which each cycle has an answer; 0 for none. With one, results depend on the machine."},
      {"latency_factor", number(planner.latency_factor, 0, 1000), "",
       "Each answer acts later by its computing time multiplied by this. Above 0, results depend on the machine."},
      {"obey_rules", &planner.rules.obey, "",
       "If false, the built-in planners ignore the rules of the road. They are still judged."},
      {"goal_before_rules", &planner.rules.goal_first, "",
       "Whether the ego breaks a rule when a CommonRoad goal's window cannot be met lawfully."},
  };
}

std::vector<Setting> sensor_settings(SensorSettings& sensor) {
  return {
      {"position_noise", number(sensor.position_noise, 0, 100), "m",
       "Standard deviation of a detected position, on each axis."},
      {"speed_noise", number(sensor.speed_noise, 0, 100), "m/s", "Standard deviation of a detected speed."},
      {"heading_noise_deg", angle(sensor.heading_noise, 0, 45), "°", "Standard deviation of a detected heading."},
      {"range", number(sensor.range, 0, 1e6), "m",
       "The largest distance from the sensor to a detected footprint; 0 for no limit."},
      {"field_of_view_deg", angle(sensor.field_of_view, 1, 360), "°", "The opening angle, about the ego's heading."},
      {"position", &sensor.position, "m", "The mounting point: ahead of the ego's centre, and to its left."},
      {"occlusion", &sensor.occlusion, "", "Whether actors, fixed obstacles and the map hide actors."},
      {"hidden_rate", number(sensor.hidden_rate, 0, 10), "1/m²",
       "With occlusion or a field of view, the people that are expected on ground that is out of sight; 0 for none.",
       "0.01 up to a cruise speed of 14 m/s, falling to 0 at 22"},
      {"dropout", number(sensor.dropout, 0, 1), "", "Probability of missing an actor in a cycle."},
      {"false_rate", number(sensor.false_rate, 0, 100), "1/s", "False detections in a second."},
      {"ego_position_noise", number(sensor.ego_position_noise, 0, 10), "m",
       "Standard deviation of the slowly drifting error in the ego's own position, on each axis."},
      {"ego_heading_noise_deg", angle(sensor.ego_heading_noise, 0, 45), "°", "The same for its heading."},
      {"lidar.beams", integer(sensor.lidar_beams, 0, 10'000), "",
       "The beams of a scan over the field of view; 0 for none."},
      {"lidar.range", number(sensor.lidar_range, 0.1, 1000), "m", "The range that a beam has if it meets nothing."},
      {"memory", number(sensor.memory, 0, 60), "s", "How long the tracker keeps an actor that it no longer detects."},
      {"delay", number(sensor.delay, 0, 5), "s", "The time from an observation to the control that answers it."},
  };
}

std::vector<Setting> prediction_settings(PredictionSettings& prediction, const std::vector<std::string>& kinds) {
  return {
      {"kind", TextField{&prediction.kind, kinds}, "",
       "A registered predictor, or the program of `--predictor-command`."},
      {"samples", integer(prediction.samples, 16, 100'000), "",
       "The number of samples for each actor, shared among its manoeuvres. With more than four, each gets a quarter."},
      {"cells", integer(prediction.cells, 8, 256), "", "The number of cells along each axis of a PMF."},
      {"knots", integer(prediction.knots, 6, 64), "", "The number of knots along each axis of a map."},
      {"degree", integer(prediction.degree, 2, 3), "", "The degree of the maps' B-splines."},
      {"weights.mse", number(prediction.weights.mse, 1e-3, 1e3), "", "Weight on the fit's squared error."},
      {"weights.tv", number(prediction.weights.tv, 0, 1e3), "", "Weight on the first differences of the coefficients."},
      {"weights.tikhonov", number(prediction.weights.tikhonov, 0, 1e3), "", "Weight on their second differences."},
  };
}

void append_models(std::vector<Setting>& all, MotionModels& models) {
  for (std::size_t type = 0; type < models.size(); ++type) {
    append(all, fmt::format("prediction.{}", actor_type_names[type]), settings_of(models[type]));
  }
}

}  // namespace

std::vector<Setting> settings_of(Scenario& scenario, const KindNames& kinds) {
  Task& task = scenario.task;
  std::vector<Setting> settings{
      {"format", integer(scenario.format, 1, scenario_format), "", "Version of the scenario format.", required},
      {"name", TextField{&scenario.name, {}}, "", "The name that summaries show.", "the file's name"},
      {"duration", number(scenario.duration, 0.001, 86'400), "s", "The time after which the run ends in a timeout.",
       required},
      {"seed", IntegerField<std::int64_t>{&scenario.seed, 0, std::numeric_limits<std::int64_t>::max()}, "",
       "The seed of every random draw."},
      {"ego.position", &scenario.ego.pose.position, "m", "Centre of the footprint at the start.", required},
      {"ego.heading_deg", angle(scenario.ego.pose.heading, -720, 720), "°",
       "The heading at the start, anticlockwise from the x axis.", "along `ego.lane`, or 0"},
      {"ego.speed", number(scenario.ego.speed, -50, max_speed), "m/s",
       "The speed at the start, within the vehicle's limits."},
      {"ego.cruise_speed", number(task.cruise_speed, 0.01, max_speed), "m/s",
       "The speed that the ego wants on a free road.", required},
      {"goal.position", &task.goal.position, "m", "Where the ego's centre has to go.", required},
      {"goal.radius", number(task.goal.radius, 0.01, 1e4), "m", "How near to that point it has to come.", required},
      {"goal.via", PointsField{&task.goal.via, 0}, "m", "Points to pass first, in order, each within the radius.",
       "none"},
  };
  append(settings, "ego.vehicle", vehicle_settings(task.vehicle));
  append(settings, "ego.vehicle", drive_settings(task.vehicle));
  append(settings, "ego.dynamics", dynamics_settings(scenario.dynamics));
  append(settings, "sensor", sensor_settings(scenario.sensor));
  append(settings, "planner", planner_settings(scenario.planner, kinds.planners));
  append(settings, "prediction", prediction_settings(scenario.prediction, kinds.predictors));
  return settings;
}

std::vector<Setting> settings_of(TaskEntry& entry) {
  return {
      {"goal.heading_deg", angle(entry.heading, -720, 720), "°", "The heading that the ego must have there.", "any"},
      {"goal.heading_tolerance_deg", angle(entry.heading_tolerance, 0.1, 180), "°",
       "How far it may be from that heading, to either side."},
      {"goal.max_speed", number(entry.max_speed, 0.01, max_speed), "m/s",
       "The highest speed that it may have there, forward or in reverse.", "any"},
      {"ego.lane", TextField{&entry.lane, {}}, "",
       "The lane that the ego starts in. With it every lane is drivable, and the ego finds its own route.", "none"},
      {"ego.vehicle.rear_overhang", number(entry.rear_overhang, 0, 25), "m",
       "The distance from a steered vehicle's rear axle to its rear bumper.",
       "half the length, less 0.55 of the wheelbase"},
  };
}

std::vector<Setting> settings_of(Route& road) {
  return {
      {"centerline", PointsField{&road.centerline, 2}, "m",
       "The centerline of the ego's lane. The road goes on straight past its ends.", required},
      {"left", number(road.left, 0.01, 1e4), "m", "Drivable width to the left of the centerline.", required},
      {"right", number(road.right, 0.01, 1e4), "m", "Drivable width to the right of the centerline.", required},
  };
}

std::vector<Setting> settings_of(ActorEntry& actor) {
  Behaviour& behaviour = actor.behaviour;
  std::vector<Setting> settings{
      {"id", TextField{&actor.id, {}}, "", "A unique name, other than `ego`.", required},
      {"type", choice(actor.type, actor_type_names), "", "The type, which sets the default size and the motion model.",
       required},
      {"position", &actor.motion.start.position, "m", "Centre of the footprint at the start.",
       "required without a track"},
      {"heading_deg", angle(actor.motion.start.heading, -720, 720), "°",
       "The heading at the start, anticlockwise from the x axis.", "along its lane or to its first waypoint, or 0"},
      {"speed", number(actor.motion.speed, 0, max_speed), "m/s", "The speed at the start, along the heading."},
      {"length", number(actor.length, 0.01, 1000), "m", "The footprint's size along the heading.", "the type's"},
      {"width", number(actor.width, 0.01, 1000), "m", "The footprint's size across the heading.", "the type's"},
      {"mass", number(actor.mass, 0, 1e6), "kg",
       "The mass, for `injury_risk`. With 0, it follows from the type and the size."},
      {"present", &actor.present, "", "If false, the actor is absent until an `appear` action."},
      {"behaviour", choice(behaviour.kind, behaviour_names), "", "How the actor moves.",
       "as `lane`, `waypoints` or `track` imply, or `keep_velocity`"},
      {"cruise_speed", number(behaviour.cruise_speed, 0, max_speed), "m/s", "The speed that it wants.", "`speed`"},
      {"acceleration", number(behaviour.acceleration, 0.01, 50), "m/s²",
       "The rate at which it speeds up or slows down to that speed."},
      {"lane", TextField{&behaviour.lane, {}}, "", "The lane to follow, or to get into.", "the one that it is in"},
      {"waypoints", PointsField{&behaviour.waypoints, 1}, "m", "The points to pass through. It stops at the last.",
       "none"},
      {"track", &actor.track, "s, m, °", "The track to replay. The actor exists from its first time to its last.",
       "none"},
  };
  std::ranges::move(walker_settings(behaviour), std::back_inserter(settings));
  std::ranges::move(driver_settings(behaviour), std::back_inserter(settings));
  return settings;
}

std::vector<Setting> settings_of(LaneEntry& lane) {
  return {
      {"id", TextField{&lane.id, {}}, "", "A unique name, other than `road`.", required},
      {"centerline", PointsField{&lane.centerline, 2}, "m", "The lane's points, in the direction of the traffic.",
       "this or `offset`"},
      {"turn_radius", number(lane.turn_radius, 0, 1e4), "m",
       "The radius by which the centerline's corners are rounded. With a boundary, the default is 0."},
      {"offset", number(lane.offset, -1e3, 1e3), "m", "The distance to the left of another lane's centerline.",
       "this or `centerline`"},
      {"beside", TextField{&lane.beside, {}}, "", "That other lane, which must come earlier."},
      {"oncoming", &lane.oncoming, "", "Whether the traffic goes the other way."},
      {"width", number(lane.width, 0.1, 100), "m", "The width of the lane.", "3.5, or that between its boundaries"},
      {"left_boundary", PointsField{&lane.left_boundary, 2}, "m", "The left edge, in the direction of the traffic.",
       "by the width"},
      {"right_boundary", PointsField{&lane.right_boundary, 2}, "m", "The right edge, in the same direction.",
       "by the width"},
      {"left_marking", choice(lane.left_marking, marking_names), "", "What is painted on the left edge."},
      {"right_marking", choice(lane.right_marking, marking_names), "", "What is painted on the right edge."},
      {"level", integer(lane.level, -100, 100), "", "Lanes of different levels cross over and under each other."},
      {"successors", &lane.successors, "", "The lanes that it leads into.", "those that it meets"},
      {"neighbours", &lane.neighbours, "", "The lanes that its traffic may change to.", "those beside it"},
      {"yields_to", &lane.yields_to, "",
       "The lanes that go first where they meet it, before [all other rules](rules.md#priority).", "none"},
  };
}

std::vector<Setting> settings_of(Region& region) {
  return {
      {"id", TextField{&region.id, {}}, "", "A unique name.", required},
      {"corners", PointsField{&region.corners, 3}, "m", "The corners of a polygon.", "this or a circle"},
      {"position", &region.position, "m", "The centre of a circle.", "none"},
      {"radius", number(region.radius, 0.01, 1e6), "m", "The radius of that circle.", "none"},
  };
}

std::vector<Setting> settings_of(ObstacleEntry& obstacle) {
  std::vector<Setting> settings = settings_of(obstacle.region);
  settings.front().meaning = "A name that no other obstacle or actor has, other than `ego` and `map`.";
  settings.push_back({"present", &obstacle.present, "", "If false, the obstacle is left out."});
  settings.push_back(
      {"mapped", &obstacle.mapped, "", "If false, the ego knows of it only once it has seen a part of it."});
  return settings;
}

std::vector<Setting> settings_of(MapEntry& map) {
  return {{"file", TextField{&map.file, {}}, "",
           "The YAML file of a ROS map_server map, relative to the scenario's file.", required}};
}

std::vector<Setting> settings_of(Event& event) {
  return {
      {"id", TextField{&event.id, {}}, "", "A unique name.", "`event-1`, `event-2`, ..."},
      {"when", &event.when, "", "The condition, as in `distance(ego, lead) < 20`.", required},
      {"delay", number(event.delay, 0, 86'400), "s",
       "The time from when the condition is first true until the event fires."},
  };
}

std::vector<Setting> settings_of(Action& action) {
  const Setting kind{"do", choice(action.kind, action_names), "", "The action.", required};
  const Setting actor{"actor", TextField{&action.actor, {}}, "", "The id of the actor that does it.", required};
  const Setting acceleration{"acceleration", number(action.acceleration, 0.01, 50), "m/s²",
                             "The rate at which it changes speed from now on.", "the actor's"};
  const auto speed = [&](std::string_view when_absent) {
    return Setting{"speed", &action.speed, "m/s", "Its new cruise speed.", when_absent};
  };
  switch (action.kind) {
    case ActionKind::change_speed:
      return {kind, actor, speed(required), acceleration};
    case ActionKind::change_lane:
      return {
          kind,
          actor,
          {"lane", TextField{&action.lane, {}}, "", "A lane alongside, or one that its own lane leads to.", required},
          {"duration", number(action.duration, 0.1, 600), "s", "The duration of the move, at its present speed."}};
    case ActionKind::go_to:
      return {kind,
              actor,
              {"position", &action.position, "m", "Where it goes and stops.", required},
              speed("its own, or its type's if that is 0"),
              acceleration};
    case ActionKind::appear:
      return {kind,
              actor,
              {"position", &action.position, "m", "Where it appears.", "where it is"},
              {"speed", &action.speed, "m/s", "Its speed, and its cruise speed.", "its own"}};
    case ActionKind::switch_behaviour:
      return {kind,
              actor,
              {"behaviour", choice(action.behaviour, behaviour_names), "",
               "The new behaviour, which may not be `replay`.", required},
              {"lane", TextField{&action.lane, {}}, "", "The lane to follow, or to get into.", "the one that it is in"},
              {"waypoints", PointsField{&action.waypoints, 1}, "m", "The points to pass through.", "none"},
              speed("its own")};
    case ActionKind::break_rule:
      return {kind,
              actor,
              {"rule", choice(action.rule, rule_names), "", "The rule that it ignores from now on.", required}};
    case ActionKind::set_signal:
      return {kind,
              {"signal", TextField{&action.signal, {}}, "", "The id of a stop line with a signal.", required},
              {"colour", choice(action.colour, signal_colour_names), "", "What it shows from now on.", required},
              {"duration", number(action.held_for, 0.02, 86'400), "s",
               "The time after which it follows its phases again.", "the rest of the run"}};
    case ActionKind::vanish:
      break;
  }
  return {kind, actor};
}

std::vector<Setting> settings_of(Parameter& parameter, DistributionLists& lists) {
  constexpr double any = std::numeric_limits<double>::max();
  auto& [uniform, normal, values, log_normal] = lists;
  return {
      {"default", number(parameter.value, -any, any), "", "Its value unless it is set or drawn.", required},
      {"uniform", &uniform, "", "The lowest and the highest value.", "none"},
      {"normal", &normal, "", "The mean and the standard deviation.", "none"},
      {"values", &values, "", "A list of equally likely values.", "none"},
      {"lognormal", &log_normal, "", "The median, and the standard deviation of the natural logarithm.", "none"},
      {"truncate", &parameter.bounds, "", "The lowest and the highest value of a `normal` or `lognormal` one.", "none"},
  };
}

std::vector<Setting> settings_of(OccupancySource& occupancy) {
  return {
      {"file", TextField{&occupancy.file, {}}, "",
       "PMFs, CSV or `.npy`, of an actor that starts at the origin heading along x. Relative to the scenario's file.",
       required},
      {"cell", &occupancy.cell, "m", "The size of a cell; required for an array.", "a table's commonest step"},
      {"origin", &occupancy.origin, "m", "The centre of an array's first cell.", "required for an array"},
      {"time_step", number(occupancy.time_step, 1e-3, 1e3), "s", "The time between an array's slices.",
       "required for an array of several"},
  };
}

std::vector<Setting> settings_of(CommonRoadSource& source) {
  return {
      {"file", TextField{&source.file, {}}, "",
       "The XML file. It gives the map, the traffic, and defaults for `duration`, `[ego]` and `[goal]`.", required},
      {"problem", IntegerField<std::int64_t>{&source.problem, 0, std::numeric_limits<std::int64_t>::max()}, "",
       "The planning problem's id.", "the first"},
      {"vehicle", integer(source.vehicle, 1, 3), "", "CommonRoad's vehicle type."},
      {"reactive", &source.reactive, "",
       "Whether the obstacles [brake for the ego](recordings.md#traffic-that-reacts)."},
  };
}

std::vector<Setting> settings_of(OpenScenarioSource& source) {
  return {
      {"file", TextField{&source.file, {}}, "",
       "The `.xosc` file: a scenario or a variation file. `[openscenario.parameters]` sets its parameters.", required},
      {"ego", TextField{&source.ego, {}}, "", "The entity that is the ego.",
       "`Ego` in any letter case, `hero`, or the only vehicle"},
      {"scripted", &source.scripted, "", "Whether the storyboard drives the ego throughout, also through contact."},
      {"keeps_to_limits", &source.keeps_to_limits, "",
       "Whether an action without a `followingMode` keeps to the entity's `Performance`, as in esmini."},
      {"case", IntegerField<std::int64_t>{&source.case_number, 0, std::numeric_limits<std::int64_t>::max()}, "",
       "Which combination of a variation file to take, counted from 0.", "its only one"},
      {"quantiles", &source.quantiles, "",
       "In place of `case`: for each of the file's distributions, the quantile to take, from 0 to 1.", "none"},
  };
}

std::vector<Setting> settings_of(RecordingSource& recording) {
  std::vector<Setting> settings{
      {"file", TextField{&recording.file, {}}, "",
       "A path, a pattern with `*` or `?` in the file's name, or a list of them. Relative to the scenario's file.",
       required},
      {"ego", TextField{&recording.ego, {}}, "", "The id of the road user whose place the ego takes.", "none"},
      {"format", TextField{&recording.format, {recording_formats.begin(), recording_formats.end()}}, "",
       "[The layout of the files](recordings.md#formats)."},
      {"start", number(recording.start, -1e10, 1e10), "s", "The recording's time at which the run begins.",
       "0, or when `ego` appears"},
      {"reactive", &recording.reactive, "", "Whether they [brake for the ego](recordings.md#traffic-that-reacts)."},
      {"radius", number(recording.radius, 0.01, 10), "m", "The radius of each recorded person that has no size."},
      {"frame_rate", number(recording.frame_rate, 1e-3, 1e9), "1/s",
       "Frames a second. With it, the time column counts frames.", "the format's"},
      {"scale", number(recording.scale, 1e-6, 1e4), "m", "The length of the files' unit.", "1; required for `sdd`"},
      {"type", TextField{&recording.type, {actor_type_names.begin(), actor_type_names.end()}}, "",
       "The type of those who have none that riskway knows.", "the format's"},
  };
  for (std::size_t k = 0; k < recording_columns.size(); ++k) {
    settings.push_back({fmt::format("columns.{}", recording_columns[k]), TextField{&recording.columns[k], {}}, "",
                        "The header's name for this column.", "the format's"});
  }
  return settings;
}

std::vector<Setting> settings_of(MotionModel& model) {
  return {
      {"position_noise", number(model.position_noise, 0, 100), "m",
       "Standard deviation of the initial position, on each axis."},
      {"speed_noise", number(model.speed_noise, 0, 100), "m/s", "Standard deviation of the initial speed."},
      {"drift_noise", number(model.drift_noise, 0, 100), "m/s",
       "Standard deviation of the initial drift, which is the speed across the heading."},
      {"heading_noise_deg", angle(model.heading_noise, 0, 45), "°", "Standard deviation of the initial heading."},
      {"speed_process_noise", number(model.speed_process_noise, 0, 100), "m/s/√s", "Random walk of the speed."},
      {"drift_process_noise", number(model.drift_process_noise, 0, 100), "m/s/√s", "Random walk of the drift."},
      {"drift_decay", number(model.drift_decay, 0, 100), "1/s", "How fast a drift is corrected."},
      {"typical_speed", number(model.typical_speed, 0.01, max_speed), "m/s",
       "The speed at which the noises are as given."},
      {"noise_share_at_rest", number(model.noise_share_at_rest, 0, 1), "",
       "The factor on the noises at rest. It grows with speed."},
      {"max_noise_share", number(model.max_noise_share, 1, 100), "", "The largest value of that factor."},
      {"brake_weight", number(model.brake_weight, 0, 1), "", "Probability of braking to a stop."},
      {"braking", number(model.braking, 0, 50), "m/s²", "The deceleration in that manoeuvre."},
      {"accelerate_weight", number(model.accelerate_weight, 0, 1), "", "Probability of speeding up."},
      {"acceleration", number(model.acceleration, 0, 50), "m/s²", "The acceleration in that manoeuvre."},
      {"turn_weight", number(model.turn_weight, 0, 0.5), "", "Probability of turning, to each side."},
      {"turn_rate_deg", angle(model.turn_rate, 0, 180), "°/s", "The turn rate in those manoeuvres."},
      {"erratic_weight", number(model.erratic_weight, 0, 1), "", "Probability of keeping on with larger noises."},
      {"erratic_factor", number(model.erratic_factor, 1, 100), "", "The factor on the noises in that manoeuvre."},
      {"outlier_share", number(model.outlier_share, 0, 1), "",
       "The share of that probability with larger noises again."},
      {"outlier_factor", number(model.outlier_factor, 1, 100), "", "The further factor on those."},
      {"steadiness_exponent", number(model.steadiness_exponent, 0, 2), "",
       "The power of the actor's unsteadiness with which the noises grow; 0 for none."},
      {"typical_unsteadiness", number(model.typical_unsteadiness, 0.001, 100), "m/s",
       "The unsteadiness at which the noises are as given."},
      {"noise_share_when_steady", number(model.noise_share_when_steady, 0.01, 1), "",
       "The factor on the noises of an actor that has kept its velocity exactly."},
      {"past_share", number(model.past_share, 0, 1), "",
       "The share of the last second's mean velocity in the predicted one."},
      {"group_share", number(model.group_share, 0, 1), "",
       "The same for the mean velocity of those who move along with it."},
      {"trend_share", number(model.trend_share, 0, 1), "",
       "The largest share of the keep manoeuvre that goes to continuing an observed acceleration or turn."},
      {"follows_lanes", &model.follows_lanes, "", "Whether it is predicted along a lane that it is in."},
      {"heading_noise_in_lane", number(model.heading_noise_in_lane, 0, 1), "",
       "The share of the heading's noise that is left there."},
      {"off_lane_factor", number(model.off_lane_factor, 1, 100), "",
       "The factor on the drift's noises while it moves where no lane runs its way."},
      {"lane_change_weight", number(model.courses.lane_change_weight, 0, 1), "",
       "The least weight of a lane change to either side, against 1 for staying."},
      {"branch_weight", number(model.courses.branch_weight, 0, 100), "",
       "The weight of a branch, against 1 for going on."},
      {"violation_weight", number(model.violation_weight, 0, 1), "",
       "The least probability that it drives on where a rule says to wait."},
      {"avoids_walls", &model.avoids_walls, "",
       "Whether it is predicted round the fixed obstacles, outside the lanes."},
      {"keeps_to_pavements", &model.keeps_to_pavements, "",
       "Whether the erratic manoeuvre of one who is beside the lanes stays out of them."},
      {"crossing_rate", number(model.crossing_rate, 0, 10), "1/s", "How often such a one steps off the kerb instead."},
      {"crosswalk_rate", number(model.crosswalk_rate, 0, 10), "1/s", "The same at a crosswalk."},
      {"give_way_share", number(model.give_way_share, 0, 1), "",
       "The share of that manoeuvre in which one who heads for the kerb waits there for the ego."},
      {"cut_in_rate", number(model.cut_in_rate, 0, 10), "1/s",
       "How often an erratic one moves into the lane of an ego that is about to pass it."},
  };
}

std::vector<Setting> settings_of(MotionModels& models) {
  std::vector<Setting> settings;
  append_models(settings, models);
  return settings;
}

std::vector<Setting> settings_of(TrafficSettings& traffic, const KindNames& kinds) {
  std::vector<Setting> settings{
      {"manoeuvre_duration", number(traffic.manoeuvre_duration, 0.1, 60), "s",
       "The time after which a `random` actor draws a new manoeuvre."},
      {"vehicles", integer(traffic.vehicles, 0, 2000), "", "So many drivers are spread over the lanes, and kept."}};
  std::vector<Setting> limits = vehicle_settings(traffic.vehicle);
  std::ranges::move(drive_settings(traffic.vehicle), std::back_inserter(limits));
  std::erase_if(limits,
                [](const Setting& setting) { return !setting.key.starts_with("max_") && setting.key != "drive"; });
  append(settings, "vehicle", limits);
  // A user's program serves the ego alone.
  KindNames own = kinds;
  std::erase(own.planners, process_kind);
  std::erase(own.predictors, process_kind);
  std::vector<Setting> planner = planner_settings(traffic.planner, own.planners);
  // The world never depends on the clock.
  std::erase_if(planner,
                [](const Setting& setting) { return setting.key == "deadline" || setting.key == "latency_factor"; });
  append(settings, "planner", planner);
  append(settings, "prediction", prediction_settings(traffic.prediction, own.predictors));
  append_models(settings, traffic.prediction.models);
  return settings;
}

std::vector<Setting> all_settings(Scenario& scenario, const KindNames& kinds) {
  std::vector<Setting> settings = settings_of(scenario, kinds);
  append_models(settings, scenario.prediction.models);
  append(settings, "traffic", settings_of(scenario.traffic, kinds));
  return settings;
}

double file_value(const NumberField& field) {
  const double exact = *field.value / field.scale;
  if (field.scale == 1) return exact;
  const double short_form = std::stod(fmt::format("{:.14g}", exact));
  return short_form * field.scale == *field.value ? short_form : exact;
}

}  // namespace riskway
