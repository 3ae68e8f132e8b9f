#include "sim/render/scene/walls.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sim/render/canvas/theme.hpp"

namespace riskway::render {
namespace {

OccupancyGrid coarser(const OccupancyGrid& fine) {
  OccupancyGrid grid{fine.origin, 2 * fine.resolution, fine.columns / 2, fine.rows / 2, {}};
  for (int row = 0; row < 2 * grid.rows; row += 2) {
    for (int column = 0; column < 2 * grid.columns; column += 2) {
      grid.is_free.push_back(fine.is_free_at(column, row) && fine.is_free_at(column + 1, row) &&
                             fine.is_free_at(column, row + 1) && fine.is_free_at(column + 1, row + 1));
    }
  }
  return grid;
}

void draw_obstacle(Canvas& canvas, const Camera& camera, const FixedObstacle& obstacle, const Pen& pen) {
  Eigen::AlignedBox2d bounds;
  for (const Point& corner : obstacle.corners) bounds.extend(corner);
  if (!camera.sight(obstacle.radius).intersects(bounds)) return;
  const Points points = camera.to_screen(obstacle.corners);
  if (points.size() == 1) {
    canvas.disk(points.front(), obstacle.radius * camera.scale, theme::wall);
    canvas.ring(points.front(), obstacle.radius * camera.scale, pen);
  } else {
    canvas.fill(points, theme::wall);
    canvas.stroke(points, pen, true);
  }
}

}  // namespace

WallPainter::WallPainter(FixedObstacles fixed) : fixed_(std::move(fixed)) {
  if (const std::optional<OccupancyGrid>& grid = fixed_.grid()) levels_.push_back(*grid);
  while (!levels_.empty() && std::min(levels_.back().columns, levels_.back().rows) > 8) {
    levels_.push_back(coarser(levels_.back()));
  }
}

void WallPainter::rasterise_map(const Eigen::AlignedBox2d& area, double pixel, Theme shade) {
  const OccupancyGrid& grid = *std::find_if(levels_.begin(), levels_.end() - 1,
                                            [&](const OccupancyGrid& level) { return level.resolution >= pixel; });
  // Pixels keep their places in the world, so that walls do not shimmer as the camera moves.
  const Point lower = (area.min() / pixel).array().floor() * pixel;
  const int width = static_cast<int>(std::ceil((area.max().x() - lower.x()) / pixel));
  const int height = static_cast<int>(std::ceil((area.max().y() - lower.y()) / pixel));
  area_ = {lower, lower + pixel * Point(width, height)};
  pixel_ = pixel;

  const Eigen::Matrix2d step = grid.origin.rotation().transpose() * pixel / grid.resolution;
  const Point first = grid.origin.to_local(lower + pixel * Point(0.5, height - 0.5)) / grid.resolution;
  std::vector<std::uint8_t> is_free(std::size_t{1} * width * height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const double column = first.x() + step(0, 0) * x - step(0, 1) * y;
      const double row = first.y() + step(1, 0) * x - step(1, 1) * y;
      const bool is_inside = column >= 0 && row >= 0 && column < grid.columns && row < grid.rows;
      is_free[y * width + x] =
          static_cast<std::uint8_t>(is_inside && grid.is_free_at(static_cast<int>(column), static_cast<int>(row)));
    }
  }
  image_ = {width, height, std::vector<std::uint32_t>(is_free.size())};
  for (int y = 1; y + 1 < height; ++y) {
    for (int k = y * width + 1; k + 1 < (y + 1) * width; ++k) {
      if (is_free[k] != 0) continue;
      const bool is_edge = is_free[k - 1] + is_free[k + 1] + is_free[k - width] + is_free[k + width] > 0;
      image_.pixels[k] = 0xFF000000U | (is_edge ? theme::wall_edge : theme::wall).rgb(shade);
    }
  }
}

void WallPainter::draw(Canvas& canvas, const Camera& camera, double magnification, std::string_view marked) {
  if (!levels_.empty()) {
    const double pixel = 1 / (camera.scale * magnification);
    if (pixel != pixel_ || !area_.contains(camera.sight(2 * pixel))) {
      rasterise_map(camera.sight(4 * pixel + 40 / camera.scale), pixel, canvas.theme());
    }
    const Point corner = camera.to_screen(Point(area_.corner(Eigen::AlignedBox2d::TopLeft)));
    const Point size = area_.sizes() * camera.scale;
    canvas.image(image_, {corner.x(), corner.y(), size.x(), size.y()});
  }
  const std::vector<FixedObstacle>& obstacles = fixed_.obstacles();
  for (const FixedObstacle& obstacle : obstacles) draw_obstacle(canvas, camera, obstacle, {theme::wall_edge, 1});
  const auto found = std::ranges::find(obstacles, marked, &FixedObstacle::id);
  if (found != obstacles.end()) draw_obstacle(canvas, camera, *found, {theme::bad, 2});
}

}  // namespace riskway::render
