#include "planner/model/plan.hpp"

#include <algorithm>
#include <limits>

namespace riskway {

Control Plan::mean_control(double from, double to) const {
  Control mean;
  for (std::size_t k = 0; k < controls.size(); ++k) {
    const double start = static_cast<double>(k) * step;
    const double share = (std::min(to, start + step) - std::max(from, start)) / (to - from);
    if (share <= 0) continue;
    mean.acceleration += share * controls[k].acceleration;
    mean.steering_rate += share * controls[k].steering_rate;
    mean.side_acceleration += share * controls[k].side_acceleration;
  }
  return mean;
}

std::string Wait::in_words() const {
  constexpr std::array openings{"stops for the signal '", "stops at the sign '", "gives way to the lane '",
                                "gives way at the crosswalk '"};
  return openings.at(static_cast<std::size_t>(reason)) + id + "'";
}

std::string RouteReport::why_not() const {
  const std::string in_the_way = blocked_by.empty() ? "" : "; '" + blocked_by + "' is in the way";
  switch (status) {
    case RouteStatus::blocked:
      return "blocked by '" + blocked_by + "'";
    case RouteStatus::unreachable:
      return "no way that the vehicle can drive leads to the goal" + in_the_way;
    case RouteStatus::search_limit:
      return "the search found no way within its limit" + in_the_way;
    case RouteStatus::found:
      break;
  }
  return {};
}

double Decision::chosen_cost() const {
  return chosen < 0 ? std::numeric_limits<double>::infinity() : candidates.at(chosen).cost();
}

Plan continued(const Plan& last, double elapsed, const Vehicle& vehicle, const VehicleState& ego,
               const Horizon& horizon) {
  return roll_out(vehicle, ego, horizon, [&](int node, const VehicleState& /*state*/) {
    return last.mean_control(elapsed + node * horizon.step(), elapsed + (node + 1) * horizon.step());
  });
}

double sum_of(std::span<const NamedCost> costs) {
  double total = 0;
  for (const NamedCost& term : costs) total += term.value;
  return total;
}

}  // namespace riskway
