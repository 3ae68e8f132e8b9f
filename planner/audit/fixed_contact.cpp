#include "planner/audit/fixed_contact.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/outline.hpp"
#include "planner/model/arrival.hpp"

namespace riskway {

// Conservative advancement: no point of the footprint can close the gap within a step.
std::optional<FixedContact> first_fixed_contact(const Plan& plan, const Task& task, double duration) {
  constexpr double shortest_move = 2e-3;  // m
  if (task.fixed.empty()) return std::nullopt;
  const Vehicle& vehicle = task.vehicle;
  VehicleState extreme;
  for (const VehicleState& state : plan.states) {
    extreme.speed = std::max(extreme.speed, state.ground_speed());
    extreme.steering = std::max(extreme.steering, std::abs(state.steering));
  }
  const double lever = vehicle.centre_offset() + vehicle.footprint().reach();
  const double fastest = std::max(1e-3, extreme.speed + yaw_rate(vehicle, extreme) * lever);
  for (double time = 0;;) {
    const Footprint footprint{planned_state(plan, vehicle, time).pose, vehicle.footprint()};
    const auto [gap, owner] = task.fixed.outline().nearest(footprint, vehicle.width);
    if (gap == 0) return FixedContact{task.fixed.id_of(owner), time};
    if (time >= duration) return std::nullopt;
    time = std::min(duration, time + std::max(gap, shortest_move) / fastest);
  }
}

}  // namespace riskway
