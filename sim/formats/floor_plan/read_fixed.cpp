#include "sim/formats/floor_plan/read_fixed.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "planner/geometry/outline.hpp"
#include "sim/formats/floor_plan/ros_map.hpp"
#include "sim/formats/toml/simple_polygon.hpp"

namespace riskway {
namespace {

FixedObstacle obstacle_from(const NamedTable& table, Region entry) {
  const bool is_polygon = table.has("corners");
  if (is_polygon == table.has("position") || is_polygon == table.has("radius")) {
    throw table.error("corners", "give either the corners of a polygon, or the position and the radius of a circle");
  }
  if (!is_polygon) return {entry.id, {entry.position}, entry.radius};
  if ((entry.corners.back() - entry.corners.front()).norm() <= 1e-6) entry.corners.pop_back();
  if (const std::string_view fault = why_not_simple(entry.corners); !fault.empty()) {
    throw table.error("corners", fmt::format("in {}, {}", quoted_input(entry.id), fault));
  }
  return {entry.id, std::move(entry.corners)};
}

std::vector<FixedObstacle> read_obstacles(const NamedTable& root, const Scenario& scenario) {
  std::vector<FixedObstacle> obstacles = scenario.task.fixed.obstacles();
  // A summary names the nearest of both by its id.
  IdOrigins origins;
  for (const FixedObstacle& obstacle : obstacles) origins[obstacle.id] = "the imported file";
  for (const Actor& actor : scenario.actors) origins[actor.id] = "an actor";
  for (const NamedTable& table : root.subtables("obstacle")) {
    ObstacleEntry entry;
    table.read(settings_of(entry));
    const std::string& id = entry.region.id;
    if (id == ego_id || id == grid_id)
      throw table.error("id", fmt::format("'{0}' is the {0}'s id; choose another", id));
    table.claim_id(id, origins);
    FixedObstacle obstacle = obstacle_from(table, std::move(entry.region));
    obstacle.is_mapped = entry.mapped;
    if (entry.present) obstacles.push_back(std::move(obstacle));
  }
  return obstacles;
}

std::optional<OccupancyGrid> read_grid(const NamedTable& root, std::vector<std::string>& warnings) {
  const std::optional<NamedTable> table = root.subtable("map");
  if (!table) return std::nullopt;
  MapEntry entry;
  table->read(settings_of(entry));
  const std::string extension = lower_case(table->file("file").extension().string());
  if (extension == ".pgm" || extension == ".png") {
    throw table->error("file", "name the map's YAML file, which gives this image its resolution and origin");
  }
  try {
    RosMap map = read_ros_map(table->file("file"));
    std::ranges::move(map.warnings, std::back_inserter(warnings));
    return std::move(map.grid);
  } catch (const InputError& error) {
    throw table->error("file", error.what());
  }
}

/// The id of one that holds the whole disk, if there is any.
std::optional<std::string_view> holder_of(const FixedObstacles& fixed, const Eigen::Vector2d& centre, double radius) {
  std::vector<Edge> edges;
  fixed.outline().append_near(centre, radius, edges);
  const auto is_crossed = [&](int owner) {
    return std::ranges::any_of(edges, [&](const Edge& edge) {
      return edge.owner == owner && (nearest_on(edge.from, edge.to, centre) - centre).norm() <= radius;
    });
  };
  int owner = 0;
  for (const auto& [id, points, own_radius, is_mapped] : fixed.obstacles()) {
    if (points.size() == 1 ? (points.front() - centre).norm() + radius <= own_radius
                           : polygon_contains(points, centre) && !is_crossed(owner)) {
      return id;
    }
    ++owner;
  }
  const std::optional<OccupancyGrid>& grid = fixed.grid();
  if (!grid || is_crossed(owner)) return std::nullopt;
  const Eigen::Array2i cell =
      (grid->origin.to_local(centre) / grid->resolution).array().floor().max(-1).min(1e9).cast<int>();
  return grid->is_free_at(cell.x(), cell.y()) ? std::nullopt : std::optional(grid_id);
}

std::string obstacle_text(std::string_view id) {
  return id == grid_id ? "a part of the map that is occupied, unknown or outside its image"
                       : "the obstacle " + quoted_input(id);
}

}  // namespace

void read_fixed_obstacles(const NamedTable& root, Scenario& scenario) {
  std::vector<FixedObstacle> obstacles = read_obstacles(root, scenario);
  Task& task = scenario.task;
  task.fixed = {std::move(obstacles), read_grid(root, scenario.warnings)};
  if (scenario.openscenario) return;  // its storyboard has the start, and no goal
  if (const auto id = task.fixed.touched_by({scenario.ego.pose, task.vehicle.footprint()})) {
    throw root.error("ego.position", fmt::format("the ego, {:g} m by {:g} m, starts in or against {}; move it clear",
                                                 task.vehicle.length, task.vehicle.width, obstacle_text(*id)));
  }
  const auto warn_if_held = [&](const char* key, const Eigen::Vector2d& point) {
    const auto id = holder_of(task.fixed, point, task.goal.radius);
    if (!id) return;
    const std::string problem = fmt::format("[{:g}, {:g}] lies in {}, so the ego cannot reach it; move it", point.x(),
                                            point.y(), obstacle_text(*id));
    scenario.warnings.emplace_back(root.error(key, problem).what());
  };
  for (const Eigen::Vector2d& point : task.goal.via) warn_if_held("goal.via", point);
  if (task.goal.windows.empty()) warn_if_held("goal.position", task.goal.position);
}

}  // namespace riskway
