#include "sim/formats/toml/simple_polygon.hpp"

// Boost 1.74 includes deprecated headers of its own, and its rescaling rounds small features away.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#define BOOST_GEOMETRY_NO_ROBUSTNESS

#include <algorithm>
#include <boost/geometry.hpp>

#include "riskmap/math/geometry.hpp"

namespace riskway {

std::string_view why_not_simple(const Polygon& polygon) {
  namespace geometry = boost::geometry;
  const Eigen::Vector2d& first = polygon.front();
  const auto from_first = [&](const Eigen::Vector2d& corner) { return (corner - first).norm(); };
  const Eigen::Vector2d along = (*std::ranges::max_element(polygon, {}, from_first) - first).normalized();
  const auto is_in_line = [&](const Eigen::Vector2d& corner) { return std::abs(cross(along, corner - first)) < 1e-6; };
  if (std::ranges::all_of(polygon, is_in_line)) {
    return "the corners lie on one line, so the polygon has no area; give a thin wall a thickness";
  }
  geometry::model::ring<geometry::model::d2::point_xy<double>> ring;
  for (const Eigen::Vector2d& corner : polygon) ring.emplace_back(corner.x() - first.x(), corner.y() - first.y());
  geometry::correct(ring);
  if (geometry::is_valid(ring)) return {};
  return "the polygon crosses or touches itself; list the corners in their order round it, or split it in two";
}

}  // namespace riskway
