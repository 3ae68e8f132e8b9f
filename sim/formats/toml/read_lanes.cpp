#include <fmt/format.h>

#include <algorithm>

#include "sim/formats/toml/sections.hpp"

namespace riskway {
namespace {

Lane lane_along(const Road& road) {
  constexpr double extension = 2000;  // m; a road goes on straight past its ends
  const LaneEntry usual;
  const Polyline line(road.centerline);
  std::vector<Eigen::Vector2d> points = line.points();
  points.insert(points.begin(), line.point_at(-extension));
  points.push_back(line.point_at(line.length() + extension));
  const double width = road.left + road.right;
  return {std::string(road_lane_id), with_round_corners(Polyline(points), std::min(usual.turn_radius, 1.2 * width)),
          std::min(usual.width, width)};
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

void read_lanes(const NamedTable& root, Scenario& scenario) {
  Lanes& lanes = scenario.lanes;
  const std::size_t linked = lanes.size();
  IdOrigins origins;
  for (const Lane& lane : lanes) origins[lane.id] = "the imported file";
  if (scenario.task.road && lanes.empty()) lanes.push_back(lane_along(*scenario.task.road));
  for (const NamedTable& table : root.subtables("lane")) {
    LaneEntry entry;
    table.read(settings_of(entry));
    if (entry.id == road_lane_id) throw table.error("id", "'road' is the id of the ego's lane; choose another");
    table.claim_id(entry.id, origins);
    std::vector<Eigen::Vector2d> points = centerline_of(table, entry, lanes).points();
    if (entry.oncoming) std::ranges::reverse(points);
    lanes.push_back({entry.id, Polyline(points), entry.width});
  }
  connect(lanes, linked);
}

}  // namespace riskway
