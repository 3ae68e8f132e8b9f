#include "planner/search/route_steering.hpp"

#include "planner/search/tracking.hpp"

namespace riskway {
namespace {

/// Only a route that has to be searched for goes round anything, and only round what is mapped.
Task as_steered(Task task) {
  task.fixed = task.route ? FixedObstacles() : task.fixed.known_with({});
  return task;
}

PlannerSettings without_rules(PlannerSettings settings) {
  settings.rules.obey = false;
  return settings;
}

}  // namespace

RouteSteering::RouteSteering(const Task& task, const PlannerSettings& settings)
    : vehicle_(task.vehicle),
      period_(settings.period),
      horizon_(settings.horizon.duration),
      router_(as_steered(task), without_rules(settings)) {}

Plan RouteSteering::steered(const Plan& plan, const Observation& observation) {
  const VehicleState& ego = observation.ego;
  router_.excuse_standstill(observation.time);
  const Reference reference = router_.update({observation.time, ego, {}, observation.via_passed});
  const Tracking tracking = tracking_as_it_faces(vehicle_, reference, ego, reference.direction);
  const double step = std::min(plan.step, period_);
  const double duration = std::min(horizon_, plan.step * static_cast<double>(plan.controls.size()));
  const int count = std::max(1, static_cast<int>(std::ceil(duration / step - 1e-9)));
  double station = reference.ego_station;
  return roll_out(vehicle_, ego, {count * step, count}, [&](int node, const VehicleState& state) {
    const CorridorPlace<double> place = reference.corridor->locate(rear_axle(vehicle_, state), station);
    station = place.station;
    const double ahead = look_ahead(vehicle_, state.speed / 2);
    const double steering = tracking.steering(state, tracking.bearing(state, place, std::atan(-place.offset / ahead)),
                                              tracking.bend(state, station), ahead);
    // Braking ends at rest, and does not go on against the route's gear.
    const double gear = reference.direction;
    const double wanted = plan.mean_control(node * step, (node + 1) * step).acceleration;
    return Control{gear * std::max(gear * wanted, std::min(0.0, -gear * state.speed / step)),
                   (steering - state.steering) / step, lateral_acceleration(vehicle_, state) - state.side_speed / step};
  });
}

}  // namespace riskway
