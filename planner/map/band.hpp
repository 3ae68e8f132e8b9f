#pragma once

#include <vector>

#include "planner/geometry/area.hpp"
#include "planner/geometry/polyline.hpp"
#include "planner/map/lane.hpp"

namespace riskway {

/// How far a road's lane, and its pavement, go on straight past its ends (m).
inline constexpr double road_overhang = 2000;

/// The line, and that much more at each end.
Polyline with_overhang(const Polyline& line);

/// Appends a band along the line, of these widths: a rectangle for each segment, and a fan on the outside of each bend.
void append_band(const Polyline& line, double left, double right, std::vector<Polygon>& pieces);

/// Appends the area between a lane's boundaries.
void append_lane(const Lane& lane, std::vector<Polygon>& pieces);

}  // namespace riskway
