#pragma once

#include <optional>
#include <string_view>

#include "sim/log/run_log.hpp"

namespace riskway {

/// Whether the ego's road is a band round the first lane. On a map of lanes, it is only the ego's route.
inline bool has_road_band(const Scenario& scenario) {
  return scenario.task.route && !scenario.task.route->map && !scenario.task.map->lanes.empty() &&
         scenario.task.map->lanes.front().id == road_lane_id;
}

/// The time that the user gave with `option`. Throws InputError if it is outside the run.
double checked_time(const RunLog& log, std::string_view option, double time);

/// The cost term of that name in the plan that was chosen; nothing in a fallback.
std::optional<double> chosen_cost(const Decision& decision, std::string_view term);

/// The gap from the ego to the nearest actor or fixed obstacle; infinite without any.
double least_clearance(const Task& task, const Observation& state);

/// Why the planner has no route; empty if it has one, or no notion of one.
inline std::string why_no_route(const Decision& decision) { return decision.route ? decision.route->why_not() : ""; }

}  // namespace riskway
