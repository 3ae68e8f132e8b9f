#include "planner/model/plan.hpp"

#include <algorithm>
#include <limits>

#include "planner/model/ocp.hpp"

namespace riskway {

Control Plan::mean_control(double from, double to) const {
  Control mean;
  for (std::size_t k = 0; k < controls.size(); ++k) {
    const double start = static_cast<double>(k) * step;
    const double share = (std::min(to, start + step) - std::max(from, start)) / (to - from);
    if (share <= 0) continue;
    mean.acceleration += share * controls[k].acceleration;
    mean.steering_rate += share * controls[k].steering_rate;
  }
  return mean;
}

double Decision::chosen_cost() const {
  return chosen < 0 ? std::numeric_limits<double>::infinity() : candidates.at(chosen).cost();
}

bool Candidate::is_solved() const { return status == name_of(SolveStatus::converged) || status == sampled_status; }

double Candidate::cost() const {
  double total = 0;
  for (const NamedCost& term : costs) total += term.value;
  return total;
}

}  // namespace riskway
