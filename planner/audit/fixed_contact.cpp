#include "planner/audit/fixed_contact.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/outline.hpp"
#include "planner/geometry/sweep.hpp"
#include "planner/model/arrival.hpp"

namespace riskway {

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
  Outline::Nearest nearest;
  const std::optional<double> time = first_contact({0, duration}, fastest, shortest_move / fastest, [&](double at) {
    nearest = task.fixed.outline().nearest({planned_state(plan, vehicle, at).pose, vehicle.footprint()}, vehicle.width);
    return nearest.gap;
  });
  return time ? std::optional(FixedContact{task.fixed.id_of(nearest.owner), *time}) : std::nullopt;
}

}  // namespace riskway
