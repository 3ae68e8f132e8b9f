#include "planner/audit/auditor.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "planner/audit/contact_count.hpp"
#include "planner/audit/fixed_contact.hpp"
#include "planner/base/binomial.hpp"
#include "planner/model/arrival.hpp"

namespace riskway {
namespace {

/// Whether nothing is left to draw, so that the count is exact.
bool is_all_given(std::span<const Prediction> predictions) {
  const auto is_given = [](const Prediction& prediction) {
    return !prediction.manoeuvres.empty() &&
           std::ranges::none_of(prediction.manoeuvres, [](const Manoeuvre& one) { return one.futures.empty(); });
  };
  return !predictions.empty() && std::ranges::all_of(predictions, is_given);
}

}  // namespace

int audit_samples_for(const PlannerSettings& settings) {
  constexpr double contacts_at_budget = 40;
  int samples = settings.audit.samples;
  for (const double budget : {settings.budget.plan, settings.budget.run}) {
    if (budget > 0)
      samples =
          std::max(samples, static_cast<int>(std::ceil(contacts_at_budget / std::max(budget, least_risk_budget))));
  }
  return samples;
}

double Auditor::counted_time(const Plan& plan, const Observation& start, double most) const {
  const double planned = plan.step * static_cast<double>(plan.controls.size());
  return time_to_goal(plan, setup_.task, start.time, std::min({planned, setup_.horizon.duration, most}),
                      start.via_passed);
}

Audit Auditor::audit(const Plan& plan, const Observation& observation, std::span<const Prediction> predictions,
                     std::string_view draw, int samples) const {
  check_nodes(predictions, setup_.horizon);
  Audit audit{.samples = samples};
  double untouched = 1;
  std::vector<ActorCount> counts;
  if (!plan.controls.empty()) {
    const double end = counted_time(plan, observation, setup_.audited_time);
    if (const std::optional<FixedContact> contact = first_fixed_contact(plan, setup_.task, end)) {
      untouched = 0;
      audit.harm = std::exp2(-contact->time / setup_.task.reaction_time());
      audit.actors.push_back({std::string(contact->id), 1});
    }
    std::vector<const Prediction*> all;
    for (const Prediction& prediction : predictions) all.push_back(&prediction);
    counts = count_contacts(setup_, plan, end, observation, all, {draw, samples});
  }
  for (std::size_t k = 0; k < counts.size(); ++k) {
    const double probability = std::min(1.0, counts[k].probability);
    untouched *= 1 - probability;
    audit.harm += counts[k].harm;
    if (probability > 0) audit.actors.push_back({predictions[k].actor_id, probability});
  }
  std::ranges::stable_sort(audit.actors, std::greater(), &ActorProbability::probability);
  // Counting each actor and manoeuvre apart varies less than counting whole futures, so this interval errs wide.
  const Estimate estimate = is_all_given(predictions) ? Estimate{0, 1 - untouched, 1 - untouched}
                                                      : binomial_estimate((1 - untouched) * samples, samples);
  audit.probability = 1 - untouched;
  audit.lower = estimate.lower;
  audit.upper = estimate.upper;
  return audit;
}

}  // namespace riskway
