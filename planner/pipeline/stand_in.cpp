#include "planner/pipeline/stand_in.hpp"

#include <algorithm>

#include "planner/audit/fixed_contact.hpp"
#include "planner/search/braking.hpp"

namespace riskway {
namespace {

/// For as long as it takes to stop, and a second more.
bool is_clear(const Plan& plan, const Observation& start, const Task& task) {
  const VehicleState& ego = start.ego;
  const Shape body = task.vehicle.footprint();
  const double duration = std::min(1 + 2 * ego.ground_speed() / task.vehicle.max_braking,
                                   plan.step * static_cast<double>(plan.controls.size()));
  const double travel = task.vehicle.farthest_travel(ego.ground_speed(), duration) + body.reach();
  const auto is_met = [&](const ObservedActor& actor) {
    const Eigen::Vector2d way = actor.footprint.pose.position - ego.pose.position;
    const Eigen::Vector2d velocity = velocity_of(actor);
    if (way.dot(ego.velocity()) < 0 || way.norm() > travel + velocity.norm() * duration + actor.footprint.shape.reach())
      return false;
    Footprint there = actor.footprint;
    for (std::size_t k = 1; static_cast<double>(k) * plan.step <= duration; ++k) {
      there.pose.position += plan.step * velocity;
      if (clearance({plan.states[k].pose, body}, there) == 0) return true;
    }
    return false;
  };
  return std::ranges::none_of(start.actors, is_met) && !first_fixed_contact(plan, task, duration);
}

}  // namespace

Decision stand_in(const Plan& last, double elapsed, bool may_go_on, const Observation& start, const Task& task,
                  const PlannerSettings& settings, const std::string& reason) {
  const Vehicle& vehicle = task.vehicle;
  const Horizon horizon = braking_horizon(settings);
  const Plan going_on = continued(last, elapsed, vehicle, start.ego, horizon);
  Decision decision;
  if (may_go_on && is_clear(going_on, start, task)) {
    decision.plan = going_on;
    decision.fallback_reason = reason + "; it goes on with the last plan";
    return decision;
  }
  decision.plan = braking_along(going_on, vehicle, horizon, vehicle.max_braking / 2);
  if (!is_clear(decision.plan, start, task))
    decision.plan = braking_along(going_on, vehicle, horizon, vehicle.max_braking);
  decision.fallback_reason = reason + "; it stops";
  return decision;
}

}  // namespace riskway
