#include <fmt/format.h>

#include <algorithm>

#include "planner/geometry/band.hpp"
#include "sim/formats/toml/sections.hpp"

namespace riskway {
namespace {

Lane lane_along(const Road& road, const LaneRulesEntry& rules) {
  const LaneEntry usual;
  const double width = road.left + road.right;
  return {.id = std::string(road_lane_id),
          .centerline =
              with_round_corners(with_overhang(Polyline(road.centerline)), std::min(usual.turn_radius, 1.2 * width)),
          .width = std::min(usual.width, width),
          .speed_limit = rules.speed_limit,
          .priority = rules.priority,
          .overhang = road_overhang};
}

Polyline centerline_of(const NamedTable& table, const LaneEntry& entry, const Lanes& earlier) {
  if (table.has("centerline") == table.has("offset")) {
    throw table.error("offset", "give either the lane's centerline, or its offset to the left of another lane");
  }
  if (table.has("centerline")) {
    if (table.has("beside")) throw table.error("beside", "this goes with offset, not with centerline");
    return with_round_corners(Polyline(entry.centerline), entry.turn_radius);
  }
  check_lane_id(table, "beside", earlier);
  const std::optional<int> beside = lane_with_id(earlier, entry.beside);
  if (!beside) throw table.error("offset", "there is no [road] to measure it from; name an earlier lane with beside");
  try {
    return shifted_left(earlier[*beside].centerline, entry.offset);
  } catch (const std::invalid_argument&) {
    throw table.error("offset", "nothing is left of the lane at this offset");
  }
}

}  // namespace

void check_lane_id(const NamedTable& table, std::string_view key, const Lanes& lanes) {
  std::vector<std::string> ids;
  ids.reserve(lanes.size());
  for (const Lane& lane : lanes) ids.push_back(lane.id);
  table.check_reference(key, "lane", ids);
}

int lane_named(const NamedTable& table, std::string_view key, const Lanes& lanes) {
  if (lanes.empty()) throw table.error(key, "there are no lanes; add a [road] or a [[lane]]");
  check_lane_id(table, key, lanes);
  return lane_with_id(lanes, table.table[key].value_or(std::string())).value_or(0);
}

void read_lanes(const NamedTable& root, Scenario& scenario) {
  Lanes& lanes = scenario.lanes;
  const std::size_t linked = lanes.size();
  IdOrigins origins;
  for (const Lane& lane : lanes) origins[lane.id] = "the imported file";
  LaneRulesEntry road_rules;
  if (const std::optional<NamedTable> table = root.subtable("road")) {
    Road& road = scenario.task.road.emplace();
    table->read(settings_of(road, road_rules));
    lanes.push_back(lane_along(road, road_rules));
  }
  for (const NamedTable& table : root.subtables("lane")) {
    LaneEntry entry;
    LaneRulesEntry rules{road_rules.speed_limit};
    table.read(settings_of(entry, rules));
    if (entry.id == road_lane_id) throw table.error("id", "'road' is the id of the ego's lane; choose another");
    table.claim_id(entry.id, origins);
    std::vector<Eigen::Vector2d> points = centerline_of(table, entry, lanes).points();
    if (entry.oncoming) std::ranges::reverse(points);
    const double overhang = table.has("offset") ? lanes[lane_with_id(lanes, entry.beside).value_or(0)].overhang : 0;
    lanes.push_back({entry.id, Polyline(points), entry.width, {}, {}, rules.speed_limit, rules.priority, overhang});
  }
  connect(lanes, linked);
  find_neighbours(lanes, linked);
}

}  // namespace riskway
