#pragma once

#include <map>
#include <string>
#include <vector>

#include "planner/geometry/footprint.hpp"
#include "planner/model/goal.hpp"
#include "sim/formats/commonroad/file.hpp"
#include "sim/formats/xml/element.hpp"

namespace riskway {

/// A rectangle or a circle, or a polygon if it has corners.
struct Figure {
  Footprint footprint;
  Polygon corners;

  /// A circle's lies just inside it.
  [[nodiscard]] Polygon outline() const;
};

Eigen::Vector2d point_in(const Element& element);
std::vector<Eigen::Vector2d> points_in(const Element& element);
/// An exact value or an interval.
Range range_in(const Element& element);
double middle_of(const Element& element);
/// The rectangles, circles and polygons in it, at any depth.
std::vector<Figure> figures_in(const Element& element);

/// By their ids.
using LaneletIndices = std::map<std::string, int>;

/// Reads the signs, lights and stop lines, once the lanelets are there.
void read_commonroad_rules(const Element& root, const LaneletIndices& indices, CommonRoadFile& file);

/// Appends the actors that stand for an obstacle.
void read_obstacle(const Element& obstacle, bool is_static, CommonRoadFile& file);

}  // namespace riskway
