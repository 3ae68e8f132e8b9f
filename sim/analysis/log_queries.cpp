#include "sim/analysis/log_queries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace riskway {

double checked_time(const RunLog& log, std::string_view option, double time) {
  // The end is printed to a tenth of a second, and that figure should do.
  if (time >= 0 && time <= log.end_time() + 0.05) return std::min(time, log.end_time());
  throw InputError(
      fmt::format("{} {:g} is outside the run, which goes from 0 to {:.1f} s", option, time, log.end_time()));
}

std::optional<double> chosen_cost(const Decision& decision, std::string_view term) {
  if (decision.chosen < 0) return std::nullopt;
  const std::vector<NamedCost>& costs = decision.candidates[decision.chosen].costs;
  const auto found = std::ranges::find(costs, term, &NamedCost::name);
  return found == costs.end() ? std::nullopt : std::optional(found->value);
}

double least_clearance(const Vehicle& vehicle, const Observation& state) {
  double least = std::numeric_limits<double>::infinity();
  for (const ObservedActor& actor : state.actors) {
    least = std::min(least, clearance({state.ego.pose, vehicle.footprint()}, actor.footprint));
  }
  return least;
}

}  // namespace riskway
