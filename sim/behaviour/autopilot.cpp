#include "sim/behaviour/autopilot.hpp"

#include "sim/prediction/scenario_predictor.hpp"
#include "sim/world/ego_dynamics.hpp"

namespace riskway {
namespace {

/// Along the actor's lane. If that runs along the ego's road, in either direction, it has that road's width.
std::optional<Road> road_for(const Scenario& scenario, const Pose& pose, const Behaviour& behaviour) {
  std::optional<int> lane = lane_with_id(scenario.lanes, behaviour.lane);
  if (const std::optional<LanePlace> place = lane_under(scenario.lanes, pose); place && !lane) lane = place->lane;
  const std::optional<Road>& ego_road = scenario.task.road;
  const bool shares_road = ego_road && RoadPatch(*ego_road, pose.position, 0).contains(pose.position);
  if (!lane) return shares_road ? ego_road : std::nullopt;

  const Polyline line = line_into(scenario.lanes, pose, *lane);
  Road road{line.points(), scenario.lanes[*lane].width / 2, scenario.lanes[*lane].width / 2};
  const PolylinePlace place = line.locate(pose.position);
  if (const double aside = std::abs(place.offset); aside > 0.5) (place.offset > 0 ? road.left : road.right) += aside;
  if (!shares_road) return road;
  const Pose in_lane = line.pose_at(place.station);
  const Polyline centre(ego_road->centerline);
  const auto [station, offset] = centre.locate(in_lane.position);
  const double alignment = std::cos(in_lane.heading - centre.pose_at(station).heading);
  if (std::abs(alignment) < 0.9) return road;
  road.left = std::max(road.left, alignment > 0 ? ego_road->left - offset : ego_road->right + offset);
  road.right = std::max(road.right, alignment > 0 ? ego_road->right + offset : ego_road->left - offset);
  return road;
}

Task task_for(const Scenario& scenario, const ObservedActor& self, const Behaviour& behaviour) {
  Vehicle vehicle = scenario.task.vehicle;
  vehicle.wheelbase *= self.footprint.shape.length() / vehicle.length;
  vehicle.length = self.footprint.shape.length();
  vehicle.width = self.footprint.shape.width();
  vehicle.max_speed = std::max({vehicle.max_speed, self.speed, behaviour.cruise_speed});
  return {vehicle,
          road_for(scenario, self.footprint.pose, behaviour),
          {behaviour.waypoints.back(), vehicle.length / 2},
          std::max(behaviour.cruise_speed, 0.01)};
}

Pilot pilot_for(const Scenario& scenario, const Task& task) {
  PredictionSetup setup = prediction_setup(scenario);
  setup.task = task;
  setup.settings = scenario.prediction;
  setup.delay = 0;
  PlannerSettings settings = scenario.planner;
  settings.audit_samples = 0;  // nobody reads its audit, unless a budget does
  if (settings.kind == process_kind) settings.kind = PlannerSettings().kind;
  if (setup.settings.kind == process_kind) setup.settings.kind = PredictionSettings().kind;
  return {scenario, setup, settings};
}

}  // namespace

Autopilot::Autopilot(const Scenario& scenario, const ObservedActor& self, const Behaviour& behaviour)
    : task_(task_for(scenario, self, behaviour)),
      period_(scenario.planner.period),
      pilot_(pilot_for(scenario, task_)),
      state_{self.footprint.pose, self.speed} {}

Stride Autopilot::step(const Moment& moment) {
  has_arrived_ = has_arrived_ || (state_.pose.position - task_.goal.position).norm() <= task_.goal.radius;
  if (has_arrived_) {
    control_ = {(moment.speed_toward(0) - state_.speed) / moment.step, -state_.steering};
  } else if (moment.time > next_plan_ - moment.step / 2) {
    Observation observation{moment.time, state_, {moment.everyone.all().begin(), moment.everyone.all().end()}};
    std::erase_if(observation.actors, [&](const ObservedActor& other) { return other.id == moment.self.id; });
    std::ranges::sort(observation.actors, {}, &ObservedActor::id);
    record_.observation = tracker_.update(observation);
    pilot_.decide(record_);
    control_ = record_.control;
    next_plan_ = moment.time + period_;
    // The planner would drive through the goal at speed.
    const Eigen::Vector2d way = state_.pose.to_local(task_.goal.position);
    const double needed = square(state_.speed) / (2 * way.norm());
    if (way.x() > 0 && needed >= moment.behaviour.acceleration)
      control_.acceleration = std::min(control_.acceleration, -needed);
  }
  state_ =
      simulate_ego(task_.vehicle, state_, feasible_control(task_.vehicle, state_, control_, moment.step), moment.step);
  return {state_.pose, state_.speed};
}

}  // namespace riskway
