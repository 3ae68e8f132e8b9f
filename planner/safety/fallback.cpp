#include "planner/safety/fallback.hpp"

#include <algorithm>
#include <utility>

#include "planner/model/arrival.hpp"
#include "planner/ocp/driving_ocp.hpp"
#include "planner/safety/plan_check.hpp"
#include "planner/search/guesses.hpp"

namespace riskway {

std::string objection_in(const DrivingScene& scene, std::span<const Prediction> predictions, const Plan& plan) {
  const double stopping_time = std::abs(scene.ego.speed) / scene.task.vehicle.max_braking;
  double duration = stopping_time + 1 + scene.settings.period;
  // The run ends where this plan meets a window of the goal, and a map may end right after that.
  duration = std::min(duration, plan.step * static_cast<double>(plan.controls.size()));
  if (scene.route.schedule) duration = time_to_goal(plan, scene.task, scene.route.schedule->time, duration);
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
    decision.plan =
        braking_plan(vehicle, scene.route, scene.ego, braking_horizon(scene.settings), share * vehicle.max_braking);
    objection = objection_in(scene, predictions, decision.plan);
    if (objection.empty()) break;
  }
  decision.fallback_reason += objection.empty() ? "braking passes the safety check" : "braking " + objection;
  if (objection.empty()) return;

  DrivingOcp problem(scene);
  double least_cost =
      problem.merit(problem.start_from(continued(decision.plan, 0, vehicle, scene.ego, scene.settings.horizon)));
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
