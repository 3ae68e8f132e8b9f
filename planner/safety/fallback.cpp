#include "planner/safety/fallback.hpp"

#include <algorithm>
#include <utility>

#include "planner/ocp/driving_ocp.hpp"
#include "planner/safety/plan_check.hpp"
#include "planner/search/braking.hpp"

namespace riskway {

namespace {

using enum Objection::Kind;

/// A way to stop, and what is wrong with it.
struct Stop {
  Plan plan;
  std::optional<Objection> objection;
};

/// The gentlest stop that passes the safety check, or else the hardest.
Stop best_stop(const DrivingScene& scene, std::span<const Prediction> predictions, const Plan* last_plan) {
  const Vehicle& vehicle = scene.task.vehicle;
  const Horizon horizon = braking_horizon(scene.settings);
  const auto checked = [&](const Plan& plan) { return Stop{plan, check_plan(plan, scene, predictions)}; };
  Stop gentle = checked(braking_plan(vehicle, scene.reference, scene.ego, horizon, vehicle.max_braking / 2));
  if (!gentle.objection) return gentle;
  Stop hard = checked(braking_plan(vehicle, scene.reference, scene.ego, horizon, vehicle.max_braking));
  if (!hard.objection || last_plan == nullptr) return hard;
  // The last plan's path was clear of what stands, where the reference may be out of reach. A predicted contact with an
  // actor may not come about, so that is better than a certain one.
  Stop along = checked(braking_along(*last_plan, vehicle, horizon, vehicle.max_braking));
  const bool is_less_certain = is_of_kind(along.objection, touches_actor) && hard.objection->kind != touches_actor;
  return !along.objection || is_less_certain ? along : hard;
}

}  // namespace

double clearly_cheaper_than(double earlier_cost) { return (earlier_cost - 0.005) / 1.02; }

void add_candidate(Candidate candidate, Decision& decision) {
  if (!candidate.objection && is_clearly_cheaper(candidate.cost(), decision.chosen_cost())) {
    decision.chosen = static_cast<int>(decision.candidates.size());
  }
  decision.candidates.push_back(std::move(candidate));
}

void fall_back(const DrivingScene& scene, std::span<const Prediction> predictions, const Plan* last_plan,
               Decision& decision) {
  for (const Candidate& candidate : decision.candidates) {
    if (!candidate.objection) continue;
    decision.fallback_reason += "the plan from '" + candidate.guess + "' " + candidate.objection->message + "; ";
  }
  const auto [stop, braking] = best_stop(scene, predictions, last_plan);
  decision.plan = stop;
  decision.fallback_reason += "braking " + (braking ? braking->message : "passes the safety check");
  // Drivers expect a stop. Off the lanes, one that only just passes may be the more harmful, unless the ego stands
  // already.
  const bool is_on_lane = scene.reference.corridor->has_edges();
  if (!braking && (is_on_lane || scene.ego.ground_speed() < standstill)) return;

  double least_cost =
      DrivingOcp(scene).merit(continued(decision.plan, 0, scene.task.vehicle, scene.ego, scene.settings.horizon),
                              DrivingOcp::rough_comfort_share);
  for (std::size_t k = 0; k < decision.candidates.size(); ++k) {
    const Candidate& candidate = decision.candidates[k];
    const bool is_no_worse = is_of_kind(candidate.objection, touches_actor) ||
                             (is_of_kind(candidate.objection, leaves_road) && braking && braking->kind != leaves_road);
    if (!candidate.objection || !is_no_worse || candidate.cost() >= least_cost) continue;
    if (is_on_lane && braking->kind == touches_actor && candidate.objection->impact_speed > braking->impact_speed)
      continue;
    least_cost = candidate.cost();
    decision.plan = candidate.plan;
    decision.chosen = static_cast<int>(k);
  }
  if (decision.chosen >= 0) decision.fallback_reason += ", but costs more than a plan that fails it";
}

}  // namespace riskway
