#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/map/lane_path.hpp"

namespace riskway {

/// The id of the lane along the ego's own centreline.
inline constexpr std::string_view road_lane_id = "road";

/// Lanes meet where they are this close (m).
inline constexpr double joint_gap = 0.5;

/// Links lanes by their geometry: one that starts on another and along it branches off, and one that ends so merges.
/// The first `linked` lanes already have their links among each other.
void connect(Lanes& lanes, std::size_t linked = 0);

/// The link for a lane that is known to lead into another: where it merges, where that branches off, or else from its
/// end to that one's start.
LaneLink link_between(const Lanes& lanes, int from, int to);

/// Adds to `alongside` the lanes that run side by side in one direction. The first `known` have each other already.
void find_neighbours(Lanes& lanes, std::size_t known = 0);

std::optional<int> lane_with_id(const Lanes& lanes, std::string_view id);

/// A pose as seen from a lane.
struct LanePlace {
  int lane = 0;
  double station = 0;
  double offset = 0;
  double heading_error = 0;
};

/// Nothing unless the pose is between the lane's ends, within `reach` of its centreline and 45 degrees of its heading.
std::optional<LanePlace> place_on(const Lanes& lanes, int lane, const Pose& pose, double reach);

/// The nearest of the lanes that the pose is in.
std::optional<LanePlace> lane_under(const Lanes& lanes, const Pose& pose);

/// The path through the fewest links from `start` to the end of the lane `wanted`, if there is one.
std::optional<LanePath> links_toward(const Lanes& lanes, const LanePlace& start, int wanted);

/// The path from `pose` to the end of the lane `wanted`: that lane if it is alongside, or else the way there. It is
/// empty if that lane is an oncoming one.
LanePath path_into(const Lanes& lanes, const Pose& pose, int wanted);

/// Extends a path as straight as the links allow. At each branch after the station `from` of its last lane, it asks
/// `turns` whether to take that. It stops with the first lane that begins past the station `until` of the path, and
/// returns false if the lanes end before.
bool go_on(const Lanes& lanes, LanePath& path, double from, const std::function<bool()>& turns = {},
           double until = std::numeric_limits<double>::infinity());

/// The line of that path, extended. An oncoming lane is followed the wrong way.
Polyline line_into(const Lanes& lanes, const Pose& pose, int wanted);

/// Whether that line passes by the pose, in about its direction.
bool can_enter(const Lanes& lanes, const Pose& pose, int wanted);

}  // namespace riskway
