#pragma once

// An OpenDRIVE file in its own terms: s runs along a road's reference line, and t to its left. Units are SI.

#include <algorithm>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "planner/geometry/obstacles.hpp"
#include "planner/map/lane.hpp"
#include "planner/map/map.hpp"
#include "planner/model/goal.hpp"
#include "sim/map/opendrive/reference_line.hpp"

namespace riskway::opendrive {

/// Records that each hold from their s until the next.
template <class T>
using AlongRoad = std::map<double, T>;

/// The first record also holds before its s. There must be one.
template <class T>
const std::pair<const double, T>& record_at(const AlongRoad<T>& records, double s) {
  const auto after = records.upper_bound(s);
  return after == records.begin() ? *after : *std::prev(after);
}

struct Geometry {
  Pose start;
  PlanCurve curve;
};

enum class LaneUse : std::uint8_t {
  none,
  paved,  ///< a vehicle may be there, but no traffic flows
  driving,
};

struct SectionLane {
  LaneUse use = LaneUse::none;
  AlongRoad<Cubic> widths;
  bool is_reversed = false;  ///< whether its traffic goes against the usual way of its side
  bool is_border = false;    ///< if so, `widths` give its outer border's t instead
  AlongRoad<double> speed_limits;
  std::vector<int> predecessors;  ///< toward smaller s
  std::vector<int> successors;
  AlongRoad<Marking> inner_markings;  ///< toward the centre of the road
  AlongRoad<Marking> outer_markings;
};

/// By their ids, which count up to the left and down to the right of the centre.
using Section = std::map<int, SectionLane>;

/// The first three make a line, and each goes before those that it follows. A zone's limit outlasts its road.
enum class SignalKind : std::uint8_t { yield, stop, light, priority, limit, zone, town };

/// Those that a light is for.
struct Turns {
  bool left = true;
  bool ahead = true;
  bool right = true;

  auto operator<=>(const Turns&) const = default;
  [[nodiscard]] Turns without(const Turns& other) const {
    return {left && !other.left, ahead && !other.ahead, right && !other.right};
  }
};

struct Signal {
  SignalKind kind = SignalKind::light;
  double s = 0;
  int direction = 0;           ///< of the traffic that it is for: 1 along s, -1 against it, or 0 for both
  std::vector<Range> lanes{};  ///< their ids; it is for all if there are none
  double speed_limit = std::numeric_limits<double>::infinity();
  Turns turns{};
  std::string id{};

  [[nodiscard]] bool sets_limit() const { return kind >= SignalKind::limit; }
  [[nodiscard]] bool names(int lane) const {
    return std::ranges::any_of(lanes, [&](const Range& ids) { return ids.holds(lane); });
  }
};

struct Road {
  std::string id;
  double length = 0;
  bool keeps_left = false;
  bool is_in_junction = false;
  AlongRoad<Geometry> plan_view;
  AlongRoad<Cubic> lane_offsets;
  AlongRoad<Section> sections;
  AlongRoad<Cubic> elevations;
  AlongRoad<double> speed_limits;
  std::vector<Signal> signals;  ///< in the order of s

  [[nodiscard]] Pose pose_at(double s) const;
  [[nodiscard]] double height_at(double s) const;
  /// The t of a lane's two borders, in the section that begins at `section`.
  [[nodiscard]] Range borders_at(double section, int lane, double s) const;
  /// The t of the lane's middle, or of the line between the two sides for 0. The lane must be there at s.
  [[nodiscard]] double centre_at(int lane, double s) const;
  [[nodiscard]] const Section& section_at(double s) const { return record_at(sections, s).second; }
  /// 1 if the lane's traffic goes along s there, and -1 if against it.
  [[nodiscard]] int direction_of(int lane, double s) const;
};

/// One end of a lane.
struct LaneEnd {
  int road = 0;
  int lane = 0;
  bool is_at_start = false;  ///< of the road
};

struct Network {
  std::vector<Road> roads;
  /// Where the lanes of two roads meet, directly or in a junction. Either may be the one that leads into the other.
  std::vector<std::pair<LaneEnd, LaneEnd>> joints;
  std::vector<std::pair<int, int>> precedences;  ///< roads of a junction, of which the first goes before the second
  std::vector<FixedObstacle> obstacles;
  std::vector<double> obstacle_grounds;  ///< the height of the road by each
  std::vector<Crosswalk> crosswalks;
  std::vector<std::string> signal_ids;  ///< of all signs and lights, also those that are not obeyed
  std::map<std::string, std::vector<std::string>> controllers;  ///< the ids of the lights that each switches
  std::vector<std::string> warnings;                            ///< of what was left out
};

}  // namespace riskway::opendrive
