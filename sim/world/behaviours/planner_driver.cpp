#include "planner/map/road_patch.hpp"
#include "planner/pipeline/driver.hpp"
#include "sim/dynamics/ego_dynamics.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/prediction/given_futures.hpp"
#include "sim/world/behaviours/behaviours.hpp"

namespace riskway {
namespace {

void follow_rules(const Lanes& lanes, const Pose& pose, int lane, Route& route) {
  route.path = path_into(lanes, pose, lane);
  if (route.path.empty()) return;
  go_on(lanes, route.path, route.path.back().from);
  const Polyline line = line_along(lanes, route.path);
  double station = 0;
  for (std::size_t k = 0; k < route.centerline.size(); ++k) {
    const double step = k > 0 ? (route.centerline[k] - route.centerline[k - 1]).norm() : 0;
    route.speed_limits.push_back(lanes[stretch_at(route.path, station + step / 2).lane].speed_limit);
    station += step;
  }
}

/// Along the actor's lane. If that runs along the ego's road, in either direction, it has that road's width.
std::optional<Route> route_for(const Environment& environment, const Pose& pose, const Behaviour& behaviour) {
  std::optional<int> lane = lane_with_id(environment.map->lanes, behaviour.lane);
  if (const std::optional<LanePlace> place = lane_under(environment.map->lanes, pose); place && !lane)
    lane = place->lane;
  const std::optional<Route>& ego_route = environment.route;
  const bool shares_road = ego_route && RoadPatch(*ego_route, pose.position, 0).contains(pose.position);
  if (!lane) return shares_road ? ego_route : std::nullopt;

  const Polyline line = line_into(environment.map->lanes, pose, *lane);
  Route route{line.points(), environment.map->lanes[*lane].width / 2, environment.map->lanes[*lane].width / 2};
  if (environment.map->has_rules) follow_rules(environment.map->lanes, pose, *lane, route);
  const PolylinePlace place = line.locate(pose.position);
  if (const double aside = std::abs(place.offset); aside > 0.5) (place.offset > 0 ? route.left : route.right) += aside;
  if (!shares_road) return route;
  const Pose in_lane = line.pose_at(place.station);
  const Polyline centre(ego_route->centerline);
  const auto [station, offset] = centre.locate(in_lane.position);
  const double alignment = std::cos(in_lane.heading - centre.pose_at(station).heading);
  if (std::abs(alignment) < 0.9) return route;
  route.left = std::max(route.left, alignment > 0 ? ego_route->left - offset : ego_route->right + offset);
  route.right = std::max(route.right, alignment > 0 ? ego_route->right + offset : ego_route->left - offset);
  return route;
}

Task task_for(const Environment& environment, const ObservedActor& self, const Behaviour& behaviour) {
  Vehicle vehicle = environment.traffic.vehicle;
  vehicle.wheelbase *= self.footprint.shape.length() / vehicle.length;
  vehicle.length = self.footprint.shape.length();
  vehicle.width = self.footprint.shape.width();
  vehicle.max_speed = std::max({vehicle.max_speed, self.speed, behaviour.cruise_speed});
  vehicle.radius = self.footprint.shape.is_circle() ? self.footprint.shape.radius : 0;
  return {made_consistent(vehicle),
          route_for(environment, self.footprint.pose, behaviour),
          {behaviour.waypoints.back(), vehicle.length / 2},
          std::max(behaviour.cruise_speed, 0.01),
          environment.fixed,
          environment.map};
}

Driver driver_for(const Environment& environment, const Task& task, std::string_view id, const Obedience& obeys) {
  PlannerSettings settings = seeded(environment.traffic.planner, environment.seed, id);
  settings.rules.obeys = obeys;
  settings.audit.samples = 0;  // nobody reads its audit, unless a budget does
  PredictionSetup setup = prediction_setup(task, settings, environment.traffic.prediction, {}, environment.seed);
  setup.whole_maps = needs_whole_maps(setup.settings, settings);
  Driver driver(DriverSettings{settings});
  driver.take_task({setup,
                    [&] {
                      return with_occupancy_files(predictors().make(setup.settings.kind, setup), environment.occupancy,
                                                  setup);
                    },
                    [&] { return planners().make(settings.kind, task, settings); }});
  return driver;
}

/// Drives an actor to its last waypoint with a planner and predictor of its own, and then stops it. They have the
/// traffic's settings and limits, the actor's size, and perfect sensors.
class PlannerDriver {
 public:
  PlannerDriver(const Environment& environment, const ObservedActor& self, const Behaviour& behaviour);

  ActorState operator()(const StepContext& context);

 private:
  Control planned_control(const StepContext& context);

  Task task_;
  double period_;
  Driver driver_;
  PlanningCycle record_;
  VehicleState state_;
  double plan_time_ = -std::numeric_limits<double>::infinity();
  bool has_arrived_ = false;
};

PlannerDriver::PlannerDriver(const Environment& environment, const ObservedActor& self, const Behaviour& behaviour)
    : task_(task_for(environment, self, behaviour)),
      period_(environment.traffic.planner.period),
      driver_(driver_for(environment, task_, self.id, behaviour.obeys)),
      state_{self.footprint.pose, self.speed} {}

Control PlannerDriver::planned_control(const StepContext& context) {
  if (context.time > plan_time_ + period_ - context.step / 2) {
    Observation observation{context.time, state_, {context.world_state.all().begin(), context.world_state.all().end()}};
    observation.signals = context.world_state.signals();
    std::erase_if(observation.actors, [&](const ObservedActor& other) { return other.id == context.self.id; });
    drop_other_levels(*task_.map, state_.pose, observation.actors);
    std::ranges::sort(observation.actors, {}, &ObservedActor::id);
    record_.observation = driver_.perceive(observation);
    driver_.decide(record_, 0);
    plan_time_ = context.time;
  }
  const double elapsed = context.time - plan_time_;
  Control control = record_.decision.plan.mean_control(elapsed, elapsed + context.step);
  if (task_.vehicle.moves_sideways()) return control;
  // The planner would drive through the goal at speed.
  const Eigen::Vector2d way = state_.pose.to_local(task_.goal.position);
  const double needed = square(state_.speed) / (2 * way.norm());
  if (way.x() > 0 && needed >= context.behaviour.acceleration)
    control.acceleration = std::min(control.acceleration, -needed);
  return control;
}

ActorState PlannerDriver::operator()(const StepContext& context) {
  has_arrived_ = has_arrived_ || (state_.pose.position - task_.goal.position).norm() <= task_.goal.radius;
  const Control stop = task_.vehicle.moves_sideways()
                           ? control_toward(state_, {0, 0}, 0, context.step, context.behaviour.acceleration)
                           : Control{(context.speed_toward(0) - state_.speed) / context.step, -state_.steering};
  const Control control = has_arrived_ ? stop : planned_control(context);
  state_ =
      simulate_ego(task_.vehicle, state_, feasible_control(task_.vehicle, state_, control, context.step), context.step);
  // Others take a speed to be along the heading, and a disk's own heading does not show.
  if (!task_.vehicle.is_isotropic())
    return {.pose = state_.pose,
            .speed = state_.speed,
            .indicator = has_arrived_ ? Indicator::none : record_.decision.indicator};
  const Eigen::Vector2d velocity = state_.velocity();
  const double course =
      velocity.norm() > 1e-3 ? std::atan2(velocity.y(), velocity.x()) : context.self.footprint.pose.heading;
  return {{state_.pose.position, course}, velocity.norm()};
}

}  // namespace

Controller start_planner_driver(const StartContext& start) {
  return PlannerDriver(start.environment, start.self, start.behaviour);
}

}  // namespace riskway
