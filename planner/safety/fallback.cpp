#include "planner/safety/fallback.hpp"

#include <algorithm>
#include <utility>

#include "planner/ocp/driving_ocp.hpp"
#include "planner/safety/plan_check.hpp"
#include "planner/search/guesses.hpp"

namespace riskway {

std::string objection_in(const DrivingScene& scene, std::span<const Prediction> predictions, const Plan& plan) {
  const double stopping_time = std::abs(scene.ego.speed) / scene.task.vehicle.max_braking;
  double duration = stopping_time + 1 + scene.settings.period;
  // The run ends at the goal, and a map may end right after it.
  if (scene.route.schedule) duration = std::min(duration, scene.route.schedule->arrival + scene.settings.period);
  return objection_to(plan, duration, scene.task, predictions,
                      [&](const Prediction& other) { return scene.is_follower(other); });
}

bool is_clearly_cheaper(double later_cost, double earlier_cost) { return 1.02 * later_cost + 0.005 < earlier_cost; }

void add_candidate(Candidate candidate, Decision& decision) {
  if (candidate.objection.empty() && is_clearly_cheaper(candidate.cost(), decision.chosen_cost())) {
    decision.chosen = static_cast<int>(decision.candidates.size());
  }
  decision.candidates.push_back(std::move(candidate));
}

void fall_back(const DrivingScene& scene, std::span<const Prediction> predictions, Decision& decision) {
  for (const Candidate& candidate : decision.candidates) {
    decision.fallback_reason += "the plan from '" + candidate.guess + "' " + candidate.objection + "; ";
  }
  const Vehicle& vehicle = scene.task.vehicle;
  std::string objection;
  for (const double share : {0.5, 1.0}) {
    decision.plan = braking_plan(vehicle, scene.route, scene.ego, scene.settings.horizon, share * vehicle.max_braking);
    objection = objection_in(scene, predictions, decision.plan);
    if (objection.empty()) break;
  }
  decision.fallback_reason += objection.empty() ? "braking passes the safety check" : "braking " + objection;
  // Only a period of the first step is driven, so stopping over the whole step would overrun the checked plan.
  double& first = decision.plan.controls.front().acceleration;
  if (std::abs(scene.ego.speed) < vehicle.max_braking * decision.plan.step) {
    first = std::clamp(-scene.ego.speed / std::min(scene.settings.period, decision.plan.step), -vehicle.max_braking,
                       vehicle.max_braking);
  }
  if (objection.empty()) return;

  DrivingOcp problem(scene);
  double least_cost = problem.merit(problem.start_from(decision.plan));
  for (std::size_t k = 0; k < decision.candidates.size(); ++k) {
    const Candidate& candidate = decision.candidates[k];
    if (!candidate.is_solved() || candidate.cost() >= least_cost) continue;
    if (objection.starts_with(leaves_the_road) && candidate.objection.starts_with(leaves_the_road)) continue;
    least_cost = candidate.cost();
    decision.plan = candidate.plan;
    decision.chosen = static_cast<int>(k);
  }
}

}  // namespace riskway
