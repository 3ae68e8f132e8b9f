#include "planner/geometry/obstacles.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

#include "planner/geometry/simplify.hpp"

namespace riskway {
namespace {

/// The borders between free cells and others that run along one axis, each as long as it can be.
void append_borders(const OccupancyGrid& grid, bool along_rows, int owner, std::vector<Edge>& edges) {
  const auto is_free = [&](int along, int across) {
    return along_rows ? grid.is_free_at(along, across) : grid.is_free_at(across, along);
  };
  const auto corner = [&](int along, int across) {
    return grid.origin.to_world(grid.resolution *
                                (along_rows ? Eigen::Vector2d(along, across) : Eigen::Vector2d(across, along)));
  };
  for (int across = 0; across <= (along_rows ? grid.rows : grid.columns); ++across) {
    int start = -1;
    for (int along = 0; along <= (along_rows ? grid.columns : grid.rows); ++along) {
      const bool is_border = is_free(along, across) != is_free(along, across - 1);
      if (is_border && start < 0) start = along;
      if (is_border || start < 0) continue;
      edges.push_back({corner(start, across), corner(along, across), 0, owner});
      start = -1;
    }
  }
}

std::vector<Edge> edges_of(const std::vector<FixedObstacle>& obstacles, const std::optional<OccupancyGrid>& grid) {
  std::vector<Edge> edges;
  int owner = 0;
  for (const auto& [id, points, radius, is_mapped] : obstacles) {
    for (std::size_t k = 0; k < points.size(); ++k) {
      edges.push_back({points[k], points[(k + 1) % points.size()], radius, owner});
    }
    ++owner;
  }
  if (grid) {
    append_borders(*grid, true, owner, edges);
    append_borders(*grid, false, owner, edges);
  }
  return edges;
}

}  // namespace

struct FixedObstacles::Data {
  Outline outline;
  std::vector<FixedObstacle> obstacles;
  std::optional<OccupancyGrid> grid;
  mutable std::once_flag has_rough_outline{};
  mutable Outline rough_outline = Outline();
};

FixedObstacles::FixedObstacles(std::vector<FixedObstacle> obstacles, std::optional<OccupancyGrid> grid) {
  Outline outline(edges_of(obstacles, grid));
  data_ = std::shared_ptr<const Data>(new Data{std::move(outline), std::move(obstacles), std::move(grid)});
}

FixedObstacles FixedObstacles::known_with(std::span<const std::string> discovered) const {
  std::vector<FixedObstacle> known;
  std::ranges::copy_if(obstacles(), std::back_inserter(known), [&](const FixedObstacle& obstacle) {
    return obstacle.is_mapped || std::ranges::count(discovered, obstacle.id) > 0;
  });
  return known.size() == obstacles().size() ? *this : FixedObstacles(std::move(known), grid());
}

const Outline& FixedObstacles::rough_outline() const {
  std::call_once(data_->has_rough_outline, [&] {
    const std::span edges = outline().edges();
    const auto steps = std::ranges::find(edges, std::ssize(obstacles()), &Edge::owner);
    std::vector<Edge> fewer = simplified({edges.begin(), steps}, 0.02);
    std::ranges::copy(simplified({steps, edges.end()}, 0.08), std::back_inserter(fewer));
    data_->rough_outline = Outline(std::move(fewer));
  });
  return data_->rough_outline;
}

const std::vector<FixedObstacle>& FixedObstacles::obstacles() const { return data_->obstacles; }
const std::optional<OccupancyGrid>& FixedObstacles::grid() const { return data_->grid; }
const Outline& FixedObstacles::outline() const { return data_->outline; }

std::string_view FixedObstacles::id_of(int owner) const {
  return owner < std::ssize(obstacles()) ? std::string_view(obstacles().at(owner).id) : grid_id;
}

std::optional<std::string_view> FixedObstacles::touched_by(const Footprint& footprint) const {
  if (const Outline::Nearest nearest = outline().nearest(footprint, 1); nearest.gap == 0) return id_of(nearest.owner);
  // It crosses no boundary, so it is wherever its centre is.
  for (const FixedObstacle& obstacle : obstacles()) {
    if (polygon_contains(obstacle.corners, footprint.pose.position)) return obstacle.id;
  }
  const std::optional<OccupancyGrid>& cells = grid();
  if (!cells) return std::nullopt;
  const Eigen::Array2i cell = (cells->origin.to_local(footprint.pose.position) / cells->resolution)
                                  .array()
                                  .floor()
                                  .max(-1)
                                  .min(1e9)
                                  .cast<int>();
  return cells->is_free_at(cell.x(), cell.y()) ? std::nullopt : std::optional(grid_id);
}

}  // namespace riskway
