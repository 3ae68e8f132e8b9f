#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>

#include "sim/formats/toml/sections.hpp"

namespace riskway {
namespace {

Flow read_flow(const NamedTable& table, const Lanes& lanes) {
  Flow flow;
  if (table.has("mix")) flow.mix = {};
  table.read(settings_of(flow));
  const int index = lane_named(table, "lane", lanes);
  check_lane_id(table, "to", lanes);
  const Lane& lane = lanes[index];
  if (!table.has("id")) flow.id = flow.lane;
  if (!table.has("speed")) flow.speed = std::isfinite(lane.speed_limit) ? lane.speed_limit : town_speed;
  if (flow.end <= flow.start) throw table.error("end", "must be after the start");
  if (std::accumulate(flow.mix.begin(), flow.mix.end(), 0.0) == 0)
    throw table.error("mix", "at least one type needs a weight above 0");
  if (const std::optional<int> to = lane_with_id(lanes, flow.behaviour.lane)) {
    if (!links_toward(lanes, {index, lane.overhang}, *to))
      throw table.error(
          "to",
          fmt::format("no connections lead there from the lane {}, and a flow changes lanes only to get on faster",
                      quoted_input(lane.id)));
    if (!table.has("turn_share")) flow.behaviour.turn_share = 0;
  }
  return flow;
}

}  // namespace

void read_flows(const NamedTable& root, Scenario& scenario) {
  IdOrigins origins;
  for (const NamedTable& table : root.subtables("flow")) {
    const Flow& flow = scenario.flows.emplace_back(read_flow(table, scenario.task.map->lanes));
    table.claim_id(flow.id, origins);
    const auto taken =
        std::ranges::find_if(scenario.actors, [&](const Actor& actor) { return is_member_of(flow.id, actor.id); });
    if (taken == scenario.actors.end()) continue;
    throw table.error("id", fmt::format("one of its vehicles would have the id of the actor {}; choose another",
                                        quoted_input(taken->id)));
  }
  if (scenario.traffic.vehicles == 0) return;
  if (scenario.task.map->lanes.empty())
    throw root.error("traffic.vehicles", "there are no lanes; add a map, a [road] or a [[lane]]");
  const std::string group(population_id);
  if (origins.contains(group) ||
      std::ranges::any_of(scenario.actors, [&](const Actor& actor) { return is_member_of(group, actor.id); }))
    throw root.error("traffic.vehicles",
                     "their ids are traffic-1, traffic-2 and so on, so no flow or actor may have those");
}

}  // namespace riskway
