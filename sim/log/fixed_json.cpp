#include <algorithm>

#include "planner/base/limits.hpp"
#include "sim/log/json.hpp"
#include "sim/log/log_values.hpp"

namespace riskway {
namespace {

OccupancyGrid grid_from(const Json& json) {
  OccupancyGrid grid{pose_from(json.at("origin")), json.at("resolution"), json.at("columns"), json.at("rows"), {}};
  const std::int64_t cells = std::int64_t{grid.columns} * grid.rows;
  require(grid.resolution >= 1e-3 && grid.resolution <= 100 && grid.columns > 0 && grid.rows > 0 &&
              cells <= max_map_cells && grid.origin.position.cwiseAbs().maxCoeff() <= max_coordinate,
          "the map's size or origin is out of range");
  bool is_free = false;
  for (const std::int64_t length : json.at("runs").get<std::vector<std::int64_t>>()) {
    require(length >= 0 && length <= cells - std::ssize(grid.is_free), "the map's runs do not add up to its size");
    grid.is_free.insert(grid.is_free.end(), length, is_free);
    is_free = !is_free;
  }
  require(std::ssize(grid.is_free) == cells, "the map's runs do not add up to its size");
  return grid;
}

}  // namespace

Json obstacles_json(std::span<const FixedObstacle> obstacles) {
  Json list = Json::array();
  for (const auto& [id, points, radius, is_mapped] : obstacles) {
    Json rows = Json::array();
    for (const Eigen::Vector2d& point : points) rows.push_back({point.x(), point.y()});
    list.push_back(points.size() == 1 ? Json{{"id", id}, {"position", rows[0]}, {"radius", radius}}
                                      : Json{{"id", id}, {"corners", std::move(rows)}});
    if (!is_mapped) list.back()["mapped"] = false;
  }
  return list;
}

Json grid_json(const OccupancyGrid& grid) {
  std::vector<int> runs{0};
  for (const bool is_free : grid.is_free) {
    if (is_free != (runs.size() % 2 == 0)) runs.push_back(0);
    ++runs.back();
  }
  return {{"origin", {grid.origin.position.x(), grid.origin.position.y(), grid.origin.heading}},
          {"resolution", grid.resolution},
          {"columns", grid.columns},
          {"rows", grid.rows},
          {"runs", runs}};
}

FixedObstacles fixed_obstacles_from(const Json& scenario) {
  std::vector<FixedObstacle> obstacles;
  for (const Json& json : list_at(scenario, "obstacle")) {
    const Polygon points =
        json.contains("corners") ? points_from(json.at("corners")) : Polygon{point_from(json.at("position"))};
    const double radius = json.value("radius", 0.0);
    const auto is_in_range = [](const Eigen::Vector2d& point) { return point.cwiseAbs().maxCoeff() <= max_coordinate; };
    require(!points.empty() && std::ranges::all_of(points, is_in_range) && radius >= 0 && radius <= max_coordinate,
            "an obstacle is empty or out of range");
    obstacles.push_back({json.at("id"), points, radius, json.value("mapped", true)});
  }
  return {std::move(obstacles), scenario.contains("map") ? std::optional(grid_from(scenario.at("map"))) : std::nullopt};
}

}  // namespace riskway
