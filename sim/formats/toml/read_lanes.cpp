#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "planner/map/band.hpp"
#include "sim/formats/toml/sections.hpp"

namespace riskway {
namespace {

Lane lane_along(const Route& road, const LaneRulesEntry& rules) {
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
    const bool is_exact = !table.has("turn_radius") && (table.has("left_boundary") || table.has("right_boundary"));
    return with_round_corners(Polyline(entry.centerline), is_exact ? 0 : entry.turn_radius);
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

/// The mean distance of a boundary from the centreline. `side` is 1 for the left, and -1 for the right.
double checked_reach(const NamedTable& table, const char* key, const Lane& lane, const LaneBoundary& boundary,
                     double side) {
  constexpr int samples = 16;
  if (!boundary.line) return lane.width / 2;
  if (table.has("oncoming") || table.has("offset"))
    throw table.error(key, "this goes with a centerline in the direction of the traffic, not with offset or oncoming");
  double reach = 0;
  double alignment = 0;
  for (int k = 0; k < samples; ++k) {
    const Pose centre = lane.centerline.pose_at((k + 0.5) / samples * lane.centerline.length());
    const auto [station, offset] = boundary.line->locate(centre.position);
    reach -= side * offset / samples;
    alignment += std::cos(boundary.line->pose_at(station).heading - centre.heading);
  }
  for (const double end : {0.0, lane.centerline.length()}) {
    const double station = boundary.line->locate(lane.centerline.point_at(end)).station;
    if (std::max(-station, station - boundary.line->length()) > 2 * lane.width)
      throw table.error(key, "it must reach along the whole centerline");
  }
  if (alignment <= 0) throw table.error(key, "its points must run in the direction of the centerline's");
  // The centreline of a lane that opens or closes lies in its neighbour.
  if (reach <= (table.has("width") ? -lane.width : 0))
    throw table.error(key, "it lies on the other side of the centerline; left and right are as the traffic sees them");
  return reach;
}

Lane lane_from(const NamedTable& table, const LaneEntry& entry, const LaneRulesEntry& rules, const Lanes& earlier) {
  std::vector<Eigen::Vector2d> points = centerline_of(table, entry, earlier).points();
  if (entry.oncoming) std::ranges::reverse(points);
  Lane lane{.id = entry.id,
            .centerline = Polyline(points),
            .width = entry.width,
            .speed_limit = rules.speed_limit,
            .priority = rules.priority,
            .overhang = table.has("offset") ? earlier[lane_with_id(earlier, entry.beside).value_or(0)].overhang : 0,
            .left = {line_through(entry.left_boundary), entry.left_marking},
            .right = {line_through(entry.right_boundary), entry.right_marking},
            .level = entry.level};
  const double between = checked_reach(table, "left_boundary", lane, lane.left, 1) +
                         checked_reach(table, "right_boundary", lane, lane.right, -1);
  if (lane.left.line && lane.right.line && !(between > 0))
    throw table.error("left_boundary",
                      "it lies to the right of right_boundary; left and right are as the traffic sees them");
  if (!table.has("width")) lane.width = between;
  return lane;
}

bool runs_beside(const Lanes& lanes, int first, int second) {
  constexpr int samples = 16;
  const Polyline& line = lanes[first].centerline;
  return std::ranges::any_of(std::views::iota(0, samples), [&](int k) {
    return place_on(lanes, second, line.pose_at((k + 0.5) / samples * line.length()),
                    lanes[first].width + lanes[second].width)
        .has_value();
  });
}

/// What a lane's table states takes the place of what its geometry suggests.
void take_stated_links(const NamedTable& table, const LaneEntry& entry, int index, Lanes& lanes) {
  Lane& lane = lanes[index];
  if (table.has("neighbours")) lane.alongside = lanes_named(table, "neighbours", entry.neighbours, lanes);
  if (std::ranges::count(lane.alongside, index) > 0) throw table.error("neighbours", "a lane is not its own neighbour");
  for (const int other : table.has("neighbours") ? lane.alongside : std::vector<int>()) {
    if (!runs_beside(lanes, index, other) && !runs_beside(lanes, other, index))
      throw table.error("neighbours", fmt::format("the lane {} does not run beside this one, the same way",
                                                  quoted_input(lanes[other].id)));
  }
  lane.yields_to = lanes_named(table, "yields_to", entry.yields_to, lanes);
  if (!table.has("successors")) return;
  lane.links.clear();
  for (const int next : lanes_named(table, "successors", entry.successors, lanes)) {
    // A ring leads into its own start.
    const LaneLink& link = lane.links.emplace_back(next == index ? LaneLink{lane.centerline.length(), index, 0}
                                                                 : link_between(lanes, index, next));
    const double gap = (lane.centerline.point_at(link.station) - lanes[next].centerline.point_at(link.entry)).norm();
    if (gap > std::max(lane.width, lanes[next].width)) {
      throw table.error("successors",
                        fmt::format("the lane {} starts {:.1f} m from this one's end, and does not meet it",
                                    quoted_input(lanes[next].id), gap));
    }
  }
  std::ranges::stable_sort(lane.links, {}, &LaneLink::station);
}

}  // namespace

std::vector<int> lanes_named(const NamedTable& table, std::string_view key, std::span<const std::string> ids,
                             const Lanes& lanes) {
  std::vector<int> indices;
  for (const std::string& id : ids) {
    const std::optional<int> lane = lane_with_id(lanes, id);
    if (!lane) throw table.error(key, fmt::format("there is no lane {}", quoted_input(id)));
    if (std::ranges::count(indices, *lane) == 0) indices.push_back(*lane);
  }
  return indices;
}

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

std::optional<Route> read_lanes(const NamedTable& root, Lanes& lanes) {
  std::optional<Route> route;
  const std::size_t linked = lanes.size();
  IdOrigins origins;
  for (const Lane& lane : lanes) origins[lane.id] = "the imported file";
  LaneRulesEntry road_rules;
  if (const std::optional<NamedTable> table = root.subtable("road")) {
    Route& road = route.emplace();
    table->read(settings_of(road, road_rules));
    lanes.push_back(lane_along(road, road_rules));
  }
  const std::vector<NamedTable> tables = root.subtables("lane");
  std::vector<LaneEntry> entries;
  for (const NamedTable& table : tables) {
    LaneEntry& entry = entries.emplace_back();
    LaneRulesEntry rules{road_rules.speed_limit};
    table.read(settings_of(entry, rules));
    if (entry.id == road_lane_id) throw table.error("id", "'road' is the id of the ego's lane; choose another");
    table.claim_id(entry.id, origins);
    lanes.push_back(lane_from(table, entry, rules, lanes));
  }
  connect(lanes, linked);
  find_neighbours(lanes, linked);
  for (std::size_t k = 0; k < tables.size(); ++k)
    take_stated_links(tables[k], entries[k], static_cast<int>(lanes.size() - tables.size() + k), lanes);
  return route;
}

}  // namespace riskway
