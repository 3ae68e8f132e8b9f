#pragma once

#include <vector>

#include "planner/map/lane.hpp"

namespace riskway {

/// Goes on in `lane`, between two of its stations.
void extend_path(LanePath& path, int lane, double from, double to);

/// Leaves the path's last lane by one of its links, and goes on to the end of the next.
void take_link(const Lanes& lanes, const LaneLink& link, LanePath& path);

/// The stretch at a station of the path; the first or the last beyond its ends. The path must not be empty.
const LaneStretch& stretch_at(const LanePath& path, double station);

Pose pose_on(const Lanes& lanes, const LanePath& path, double station);

/// Projects a point onto the path, within `reach` of `near_station`.
PolylinePlace locate_on(const Lanes& lanes, const LanePath& path, const Eigen::Vector2d& point, double near_station,
                        double reach);

/// The path as one line, whose stations the path then has too.
Polyline line_along(const Lanes& lanes, LanePath& path);

/// Every way on from a station of a lane, up to `reach` ahead; at most `most`. Each has that place at its station 0,
/// and starts `behind` before it.
std::vector<LanePath> paths_from(const Lanes& lanes, int lane, double station, double behind, double reach,
                                 std::size_t most);

}  // namespace riskway
