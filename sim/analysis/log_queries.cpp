#include "sim/analysis/log_queries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "planner/base/limits.hpp"
#include "planner/geometry/outline.hpp"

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

double least_clearance(const Task& task, const Observation& state) {
  const Footprint ego{state.ego.pose, task.vehicle.footprint()};
  double least = std::numeric_limits<double>::infinity();
  for (const ObservedActor& actor : state.actors) {
    if (!task.map->are_on_different_levels(ego.pose, actor.footprint.pose))
      least = std::min(least, clearance(ego, actor.footprint));
  }
  // The search widens, as a map has many edges.
  for (double range = 1; !task.fixed.empty() && range < 100 * max_coordinate; range *= 4) {
    const auto [gap, owner] = task.fixed.outline().nearest(ego, range);
    if (owner >= 0) return std::min(least, gap);
  }
  return least;
}

}  // namespace riskway
