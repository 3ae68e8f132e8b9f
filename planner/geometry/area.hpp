#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <vector>

namespace riskway {

/// Corners in order, either way round. The sides must not cross.
using Polygon = std::vector<Eigen::Vector2d>;

bool polygon_contains(const Polygon& polygon, const Eigen::Vector2d& point);

/// It has 32 corners, and lies just inside.
Polygon polygon_in_circle(const Eigen::Vector2d& centre, double radius);

/// A union of polygons, with a grid that finds those near a point. On CommonRoad's maps a look-up through Boost's
/// R-tree takes a third longer, and the safety check makes many.
class Area {
 public:
  /// Cracks up to `tolerance` wide between neighbours count as inside. The outer edge moves by at most 5 mm, for
  /// rounding.
  Area(std::vector<Polygon> polygons, double tolerance);

  [[nodiscard]] const std::vector<Polygon>& polygons() const { return polygons_; }
  [[nodiscard]] double tolerance() const { return tolerance_; }
  [[nodiscard]] bool contains(const Eigen::Vector2d& point) const;

 private:
  /// Whether it is in a polygon, or within `reach` of one. That is at most the tolerance.
  [[nodiscard]] bool is_within(const Eigen::Vector2d& point, double reach) const;
  [[nodiscard]] Eigen::Array2i cell_of(const Eigen::Vector2d& point) const;

  std::vector<Polygon> polygons_;
  std::vector<Eigen::AlignedBox2d> boxes_;
  double tolerance_;
  Eigen::AlignedBox2d bounds_;
  int cells_a_side_;
  std::vector<std::vector<int>> cells_;
};

}  // namespace riskway
