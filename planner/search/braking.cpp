#include "planner/search/braking.hpp"

#include <algorithm>
#include <cmath>

#include "planner/model/arrival.hpp"
#include "planner/search/tracking.hpp"

namespace riskway {
namespace {

Plan sliding_to_rest(const Vehicle& vehicle, const VehicleState& ego, const Horizon& horizon, double deceleration) {
  return roll_out(vehicle, ego, horizon, [&](int /*node*/, const VehicleState& state) {
    return control_toward(state, {0, 0}, 0, horizon.step(), deceleration);
  });
}

}  // namespace

Horizon braking_horizon(const PlannerSettings& settings) {
  if (settings.period >= settings.horizon.step()) return settings.horizon;
  const double periods = std::ceil(settings.horizon.duration / settings.period - 1e-9);
  return {periods * settings.period, static_cast<int>(periods)};
}

Plan braking_plan(const Vehicle& vehicle, const Reference& reference, const VehicleState& ego, const Horizon& horizon,
                  double deceleration) {
  if (vehicle.moves_sideways()) return sliding_to_rest(vehicle, ego, horizon, deceleration);
  const double step = horizon.step();
  const Corridor& corridor = *reference.corridor;
  const Tracking tracking = tracking_as_it_faces(vehicle, reference, ego, ego.speed < 0 ? -1 : 1);
  const CorridorPlace<double> start = corridor.locate(rear_axle(vehicle, ego), reference.ego_station);
  const bool has_path = corridor.has_edges() || std::isfinite(corridor.tolerance_at(start.station));
  double station = start.station;
  return roll_out(vehicle, ego, horizon, [&](int /*node*/, const VehicleState& state) {
    const double acceleration = std::clamp(-state.speed / step, -deceleration, deceleration);
    if (!has_path || (vehicle.turns_on_the_spot() && std::abs(state.speed) < deceleration * step))
      return Control{acceleration, -state.steering / step};
    const CorridorPlace<double> place = corridor.locate(rear_axle(vehicle, state), station);
    station = place.station;
    const double ahead = look_ahead(vehicle, state.speed / 2);
    const double steering =
        tracking.steering(state, tracking.bearing(state, place, std::atan((start.offset - place.offset) / ahead)),
                          tracking.bend(state, station), ahead);
    return Control{acceleration, (steering - state.steering) / step};
  });
}

Plan braking_along(const Plan& plan, const Vehicle& vehicle, const Horizon& horizon, double deceleration) {
  if (vehicle.moves_sideways()) return sliding_to_rest(vehicle, plan.states.front(), horizon, deceleration);
  const double step = horizon.step();
  const double end = plan.step * static_cast<double>(plan.controls.size());
  double time = 0;  // at which the plan is where the braking vehicle is
  return roll_out(vehicle, plan.states.front(), horizon, [&](int /*node*/, const VehicleState& state) {
    const double acceleration = std::clamp(-state.speed / step, -deceleration, deceleration);
    const double speed = state.speed + acceleration * step;
    const double planned = std::abs(planned_state(plan, vehicle, time).speed);
    time = std::min(end, time + step * std::abs(state.speed + speed) / 2 / std::max(planned, 1e-3));
    const VehicleState there = planned_state(plan, vehicle, time);
    const double steering =
        there.steering *
        (vehicle.turns_on_the_spot() ? std::min(1.0, std::abs(speed) / std::max(std::abs(there.speed), 1e-3)) : 1);
    return Control{acceleration, (steering - state.steering) / step};
  });
}

}  // namespace riskway
