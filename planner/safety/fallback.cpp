#include "planner/safety/fallback.hpp"

#include <algorithm>
#include <utility>

#include "planner/ocp/driving_ocp.hpp"
#include "planner/safety/plan_check.hpp"
#include "planner/search/guesses.hpp"

namespace riskway {

void check_candidate(const DrivingScene& scene, std::span<const Prediction> predictions, Candidate& candidate) {
  const CheckResult result = check_plan(candidate.plan, scene, predictions);
  candidate.objection_kind = result.objection;
  candidate.objection = result.in_words();
}

double clearly_cheaper_than(double earlier_cost) { return (earlier_cost - 0.005) / 1.02; }

void add_candidate(Candidate candidate, Decision& decision) {
  if (candidate.objection_kind == Objection::none && is_clearly_cheaper(candidate.cost(), decision.chosen_cost())) {
    decision.chosen = static_cast<int>(decision.candidates.size());
  }
  decision.candidates.push_back(std::move(candidate));
}

void fall_back(const DrivingScene& scene, std::span<const Prediction> predictions, const Plan* last_plan,
               Decision& decision) {
  for (const Candidate& candidate : decision.candidates) {
    decision.fallback_reason += "the plan from '" + candidate.guess + "' " + candidate.objection + "; ";
  }
  const Vehicle& vehicle = scene.task.vehicle;
  const Horizon horizon = braking_horizon(scene.settings);
  std::vector<Plan> stops;
  for (const double share : {0.5, 1.0}) {
    stops.push_back(braking_plan(vehicle, scene.reference, scene.ego, horizon, share * vehicle.max_braking));
  }
  // The last plan's path was clear of what stands, where the reference may be out of reach.
  if (last_plan != nullptr) stops.push_back(braking_along(*last_plan, vehicle, horizon, vehicle.max_braking));
  CheckResult braking;
  for (std::size_t k = 0; k < stops.size() && (k == 0 || !braking.passes()); ++k) {
    const CheckResult result = check_plan(stops[k], scene, predictions);
    if (k == 2 && !result.passes() &&
        (braking.objection == Objection::touches_actor || result.objection != Objection::touches_actor))
      break;
    braking = result;
    decision.plan = stops[k];
  }
  decision.fallback_reason += braking.passes() ? "braking passes the safety check" : "braking " + braking.in_words();
  if (braking.passes()) return;

  DrivingOcp problem(scene);
  double least_cost =
      problem.merit(problem.start_from(continued(decision.plan, 0, vehicle, scene.ego, scene.settings.horizon)));
  for (std::size_t k = 0; k < decision.candidates.size(); ++k) {
    const Candidate& candidate = decision.candidates[k];
    const bool is_no_worse =
        candidate.objection_kind == Objection::touches_actor ||
        (candidate.objection_kind == Objection::leaves_road && braking.objection != Objection::leaves_road);
    if (!is_no_worse || candidate.cost() >= least_cost) continue;
    // The cost counts contacts, whatever their harm.
    if (braking.objection == Objection::touches_actor &&
        check_plan(candidate.plan, scene, predictions).impact_speed > braking.impact_speed)
      continue;
    least_cost = candidate.cost();
    decision.plan = candidate.plan;
    decision.chosen = static_cast<int>(k);
  }
}

}  // namespace riskway
