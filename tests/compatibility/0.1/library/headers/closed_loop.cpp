#include "sim/loop/closed_loop.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_parameter(Parameter& parameter, double share) {
  values<Spread>(Spread::none, Spread::uniform, Spread::normal, Spread::values);
  fields<std::string>(parameter.name);
  fields<double>(parameter.value);
  fields<Spread>(parameter.spread);
  fields<std::vector<double>>(parameter.numbers);
  values<double>(std::as_const(parameter).quantile(share));
}

void use_ego_settings(DynamicsSettings& dynamics, SensorSettings& sensor) {
  values<VehicleModel>(VehicleModel::kinematic, VehicleModel::dynamic);
  fields<VehicleModel>(dynamics.model);
  fields<double>(dynamics.friction, dynamics.front_stiffness, dynamics.rear_stiffness, dynamics.steering_lag,
                 dynamics.acceleration_lag);
  fields<double>(sensor.position_noise, sensor.speed_noise, sensor.heading_noise, sensor.range, sensor.dropout,
                 sensor.memory, sensor.delay);
  fields<bool>(sensor.occlusion);
  values<bool>(std::as_const(sensor).can_miss(), std::as_const(sensor).is_perfect());
}

void use_behaviour(Behaviour& behaviour, IdmSettings& idm) {
  values<BehaviourKind>(BehaviourKind::keep_velocity, BehaviourKind::follow_lane, BehaviourKind::follow_waypoints,
                        BehaviourKind::idm, BehaviourKind::social_force, BehaviourKind::replay, BehaviourKind::random,
                        BehaviourKind::planner);
  fields<BehaviourKind>(behaviour.kind);
  fields<std::string>(behaviour.lane);
  fields<std::vector<Eigen::Vector2d>>(behaviour.waypoints);
  fields<double>(behaviour.acceleration, behaviour.cruise_speed);
  fields<IdmSettings>(behaviour.idm);
  fields<double>(idm.time_gap, idm.min_gap, idm.braking, idm.max_braking);
}

void use_motion(ConstantVelocity& velocity, Track& track, TrackPoint& point) {
  fields<Pose>(velocity.start);
  fields<double>(velocity.speed, point.time);
  fields<std::vector<TrackPoint>>(track);
  fields<Eigen::Vector2d>(point.position);
  fields<std::optional<double>>(point.heading, point.speed);
  fields<std::optional<Shape>>(point.shape);
}

void use_actor(Actor& actor, OccupancySource& source) {
  fields<std::string>(actor.id, source.file);
  fields<ActorType>(actor.type);
  fields<Shape>(actor.shape);
  fields<std::variant<ConstantVelocity, Track>>(actor.motion);
  fields<std::optional<OccupancySource>>(actor.occupancy);
  fields<Behaviour>(actor.behaviour);
  fields<bool>(actor.present);
  fields<Eigen::Vector2d>(source.cell, source.origin);
  fields<double>(source.time_step);
  fields<std::shared_ptr<const Occupancy>>(source.slices);
}

void use_sources(RecordingSource& recording, CommonRoadSource& source, Programs& programs) {
  fields<std::string>(recording.file, recording.format, source.file, source.benchmark_id, source.version);
  fields<double>(recording.start, recording.radius, programs.timeout);
  fields<std::int64_t>(source.problem);
  fields<int>(source.vehicle, source.first_step, source.lanelets, source.dynamic_obstacles, source.static_obstacles,
              source.problems);
  fields<std::vector<std::string>>(programs.planner, programs.predictor);
}

void use_expression(Expression& expression, Query& query, double value) {
  values<QueryKind>(QueryKind::time, QueryKind::x, QueryKind::y, QueryKind::speed, QueryKind::distance, QueryKind::ttc,
                    QueryKind::headway, QueryKind::inside, QueryKind::happened);
  fields<QueryKind>(query.kind);
  fields<std::array<std::string, 2>>(query.ids);
  fields<std::string>(expression.text, expression.formula);
  fields<std::vector<Query>>(expression.queries);
  values<Expression>(Expression::constant(value));
}

void use_event(Region& region, Action& action, Event& event) {
  values<ActionKind>(ActionKind::change_speed, ActionKind::change_lane, ActionKind::go_to, ActionKind::appear,
                     ActionKind::vanish, ActionKind::switch_behaviour);
  fields<std::string>(region.id, action.actor, action.lane, event.id);
  fields<std::vector<Eigen::Vector2d>>(region.corners, action.waypoints);
  fields<Eigen::Vector2d>(region.position);
  fields<double>(region.radius, action.acceleration, action.duration, event.delay);
  fields<ActionKind>(action.kind);
  fields<Expression>(action.speed, event.when);
  fields<PointExpression>(action.position);
  fields<std::array<Expression, 2>>(action.position);
  fields<BehaviourKind>(action.behaviour);
  fields<std::vector<Action>>(event.actions);
}

void use_expectation(Expectation& expectation, MetricValue& value) {
  fields<std::string>(expectation.key);
  fields<std::optional<MetricValue>>(expectation.equals);
  fields<std::optional<double>>(expectation.above, expectation.below);
  fields<std::variant<double, std::int64_t, std::string, bool>>(value);
}

void use_scenario(Scenario& scenario) {
  fields<int>(scenario.format);
  fields<std::string>(scenario.name);
  fields<double>(scenario.duration);
  fields<std::int64_t>(scenario.seed);
  fields<std::vector<Parameter>>(scenario.parameters);
  fields<Task>(scenario.task);
  fields<Lanes>(scenario.lanes);
  fields<VehicleState>(scenario.ego);
  fields<DynamicsSettings>(scenario.dynamics);
  fields<std::vector<Actor>>(scenario.actors);
  fields<std::optional<RecordingSource>>(scenario.recording);
  fields<std::optional<CommonRoadSource>>(scenario.commonroad);
  fields<std::vector<Region>>(scenario.regions);
  fields<std::vector<Event>>(scenario.events);
  fields<SensorSettings>(scenario.sensor);
  fields<PlannerSettings>(scenario.planner);
  fields<PredictionSettings>(scenario.prediction);
  fields<Programs>(scenario.programs);
  fields<std::vector<Expectation>>(scenario.expectations);
  fields<std::vector<std::string>>(scenario.warnings);
}

void use_read_scenario(const std::filesystem::path& file, std::span<const std::string> overrides) {
  values<Scenario>(read_scenario(file), read_scenario(file, overrides),
                   read_scenario(file, overrides, ParameterChoice::defaults),
                   read_scenario(file, overrides, ParameterChoice::drawn));
  static_assert(std::derived_from<InputError, std::runtime_error> && std::constructible_from<InputError, std::string>);
}

void use_ride(Ride& ride, Sway& sway, const VehicleState& ego, double elapsed) {
  fields<double>(ride.min_clearance, ride.min_ttc, ride.impact_speed, ride.distance, ride.progress, ride.min_speed,
                 ride.max_speed, ride.final_speed, ride.max_acceleration, ride.max_braking,
                 ride.max_lateral_acceleration, ride.max_yaw_rate, ride.max_jerk);
  fields<std::string>(ride.nearest_actor);
  fields<bool>(ride.at_fault);
  fields<std::vector<VehicleState>>(ride.steps);
  fields<double>(sway.acceleration, sway.lateral_acceleration, sway.yaw_rate, sway.side_speed);
  ride.add(ego, std::as_const(sway), elapsed);
  values<bool>(std::as_const(ride).is_comfortable());
}

void use_times(Happening& happening, PhaseTimes& phases, Timing& timing) {
  fields<std::string>(happening.event);
  fields<double>(happening.time, phases.predict, phases.fit, phases.solve, phases.plan, phases.audit);
  values<double>(std::as_const(phases).total());
  fields<double>(timing.cycle_ms_median, timing.cycle_ms_p99, timing.wall);
  fields<PhaseTimes>(timing.phases);
}

void use_summary(Summary& summary) {
  values<Outcome>(Outcome::goal, Outcome::collision, Outcome::off_road, Outcome::timeout);
  fields<std::string>(summary.scenario, summary.vector_target);
  fields<std::int64_t>(summary.seed, summary.budget_breaches, summary.cycles, summary.fallbacks, summary.solves,
                       summary.failed_solves, summary.solver_iterations);
  fields<Outcome>(summary.outcome);
  fields<double>(summary.time, summary.accumulated_risk, summary.max_plan_risk, summary.mean_plan_risk);
  fields<Ride>(summary.ride);
  fields<std::vector<Happening>>(summary.happenings);
  fields<std::vector<std::pair<std::string, double>>>(summary.parameters);
  fields<Timing>(summary.timing);
  fields<std::vector<std::string>>(summary.unmet);
  values<bool>(std::as_const(summary).passed());
  values<double>(std::as_const(summary).real_time_factor());
}

void use_record(CycleRecord& record) {
  fields<std::int64_t>(record.index);
  fields<Observation>(record.observation);
  fields<std::vector<Happening>>(record.happenings);
  fields<std::vector<Prediction>>(record.predictions);
  fields<Decision>(record.decision);
  fields<std::optional<Audit>>(record.audit);
  fields<Control>(record.control);
  fields<PhaseTimes>(record.times);
}

void use_closed_loop(const Scenario& scenario, RunOptions& options) {
  fields<int>(options.threads);
  fields<bool>(options.keep_pmfs);
  fields<std::function<void(const Observation&)>>(options.on_state);
  fields<std::function<void(const CycleRecord&)>>(options.on_cycle);
  values<Summary>(run_closed_loop(scenario), run_closed_loop(scenario, std::as_const(options)));
}

}  // namespace compatibility
