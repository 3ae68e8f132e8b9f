#include "planner/planner.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_vehicle(Vehicle& vehicle, const Vehicle& given, VehicleState& state, Control& control, double x) {
  fields<double>(vehicle.length, vehicle.width, vehicle.wheelbase, vehicle.max_speed, vehicle.max_reverse_speed,
                 vehicle.max_acceleration, vehicle.max_braking, vehicle.max_lateral_acceleration, vehicle.max_steering,
                 vehicle.max_steering_rate, vehicle.rear_share);
  values<Shape>(given.footprint());
  values<double>(given.centre_offset(), given.turning_room(), given.steering_limit_at(x), given.farthest_travel(x, x));
  fields<Pose>(state.pose);
  fields<double>(state.speed, state.steering, state.acceleration, control.acceleration, control.steering_rate);
}

void use_area(const std::vector<Polygon>& polygons, const Eigen::Vector2d& point, double tolerance) {
  values<std::vector<Eigen::Vector2d>>(polygons[0]);
  const Area area(polygons, tolerance);
  values<std::vector<Polygon>>(area.polygons());
  values<double>(area.tolerance());
  values<bool>(area.contains(point));
}

void use_goal(Range& range, const Range& given, GoalWindow& window, Goal& goal, const VehicleState& ego, double x) {
  fields<double>(range.low, range.high, goal.radius, goal.time_step);
  values<bool>(given.holds(x), std::as_const(window).holds(x, ego));
  values<double>(given.nearest(x));
  values<Range>(given.core(x), given.core(x, x), given.turned_toward(x));
  fields<Range>(window.time, window.speed, window.heading);
  fields<std::shared_ptr<const Area>>(window.area);
  fields<Eigen::Vector2d>(goal.position);
  fields<std::vector<GoalWindow>>(goal.windows);
}

void use_task(Road& road, Task& task) {
  fields<std::vector<Eigen::Vector2d>>(road.centerline);
  fields<double>(road.left, road.right, task.cruise_speed);
  fields<std::shared_ptr<const Area>>(road.area);
  fields<std::vector<double>>(road.speed_limits);
  fields<Vehicle>(task.vehicle);
  fields<std::optional<Road>>(task.road);
  fields<Goal>(task.goal);
  values<double>(std::as_const(task).reaction_time());
}

void use_observation(Footprint& footprint, ObservedActor& actor, Observation& observation) {
  values<ActorType>(ActorType::car, ActorType::truck, ActorType::bicycle, ActorType::pedestrian, ActorType::object);
  fields<Pose>(footprint.pose);
  fields<Shape>(footprint.shape);
  fields<std::string>(actor.id);
  fields<ActorType>(actor.type);
  fields<Footprint>(actor.footprint);
  fields<double>(actor.speed, actor.acceleration, observation.time);
  fields<bool>(actor.motion_known);
  fields<VehicleState>(observation.ego);
  fields<std::vector<ObservedActor>>(observation.actors);
}

void use_prediction(Horizon& horizon, Manoeuvre& manoeuvre, Prediction& prediction) {
  fields<double>(horizon.duration);
  fields<int>(horizon.intervals);
  values<int>(std::as_const(horizon).nodes());
  values<double>(std::as_const(horizon).step());
  fields<std::string>(manoeuvre.name, prediction.actor_id);
  fields<IntensityMap>(manoeuvre.map);
  fields<std::vector<Pmf>>(manoeuvre.pmfs);
  fields<Shape>(prediction.shape);
  fields<std::vector<Manoeuvre>>(prediction.manoeuvres);
  fields<ActorType>(prediction.type);
  fields<bool>(prediction.is_from_motion_model);
  values<Manoeuvre>(std::as_const(prediction).likeliest());
}

void use_plan(Plan& plan, Audit& audit, ActorProbability& touched, double time) {
  fields<double>(plan.step, audit.probability, audit.lower, audit.upper, audit.harm, touched.probability);
  fields<std::vector<VehicleState>>(plan.states);
  fields<std::vector<Control>>(plan.controls);
  values<Control>(std::as_const(plan).mean_control(time, time));
  fields<int>(audit.samples);
  fields<std::vector<ActorProbability>>(audit.actors);
  fields<std::string>(touched.actor_id);
}

void use_candidate(Candidate& candidate, NamedCost& cost, ActiveConstraint& active) {
  fields<std::string>(candidate.guess, candidate.solver, candidate.status, candidate.objection, cost.name, active.name);
  fields<double>(cost.value, active.from, active.to);
  fields<int>(candidate.iterations);
  fields<std::vector<NamedCost>>(candidate.costs);
  fields<Plan>(candidate.plan);
  fields<std::vector<ActiveConstraint>>(candidate.active);
  fields<std::optional<Audit>>(candidate.audit);
  values<double>(std::as_const(candidate).cost());
  values<bool>(std::as_const(candidate).is_solved());
}

void use_decision(Decision& decision) {
  fields<Plan>(decision.plan);
  fields<std::string>(decision.fallback_reason);
  fields<std::vector<Candidate>>(decision.candidates);
  fields<int>(decision.chosen);
  fields<double>(decision.risk, decision.solver_seconds, decision.risk_level);
  fields<std::optional<bool>>(decision.within_budget);
  values<double>(std::as_const(decision).chosen_cost());
}

void use_planner_settings(CostWeights& weights, PlannerSettings& settings) {
  fields<double>(weights.risk, weights.progress, weights.lane, weights.comfort);
  values<std::string_view>(solver_names.at(2));
  fields<std::string>(settings.kind, settings.solver);
  fields<Horizon>(settings.horizon);
  fields<CostWeights>(settings.weights);
  fields<double>(settings.period, settings.risk_half_life, settings.margin, settings.margin_time,
                 settings.courtesy_time, settings.follower_share, settings.risk_limit, settings.risk_budget,
                 settings.audit_horizon, settings.rival_margin, settings.chance_limit);
  fields<int>(settings.max_iterations, settings.max_solves, settings.audit_samples);
  values<double>(std::as_const(settings).audited_time());
}

void use_planner(Planner& planner, Situation& situation) {
  static_assert(std::same_as<decltype(situation.observation), const Observation&>);
  fields<std::span<const Prediction>>(situation.predictions);
  fields<std::function<Audit(const Plan&)>>(situation.audit);
  values<Decision>(planner.plan(std::as_const(situation)));
  static_assert(std::has_virtual_destructor_v<Planner>);
}

void use_planners(const std::string& name, const Task& task, const PlannerSettings& settings) {
  using Planners = Registry<Planner, const Task&, const PlannerSettings&>;
  const Planners::Factory factory;
  values<std::function<std::unique_ptr<Planner>(const Task&, const PlannerSettings&)>>(factory);
  static_assert(std::constructible_from<Planners, std::map<std::string, Planners::Factory>>);
  fields<Planners>(planners());
  planners().add(name, factory);
  values<std::unique_ptr<Planner>>(std::as_const(planners()).make(name, task, settings));
  values<std::vector<std::string>>(std::as_const(planners()).names());
}

}  // namespace compatibility
