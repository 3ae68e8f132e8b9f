#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "planner/geometry/area.hpp"
#include "planner/geometry/range.hpp"
#include "planner/map/lane_index.hpp"

namespace riskway {

/// m/s; what traffic drives at where no limit is stated
inline constexpr double town_speed = 13.9;

enum class LineRule : std::uint8_t { signal, stop, yield };
inline constexpr std::array<std::string_view, 3> line_rule_names{"signal", "stop", "yield"};

/// It crosses its lane, and binds every lane that runs through it in about that direction. On a branch, it does not
/// bind the other ways from the fork.
/// The usual way from a line to its last conflict (m).
inline constexpr double junction_size = 35;
inline constexpr double longest_line_reach = 80;

struct StopLine {
  std::string id;
  int lane = 0;
  double station = 0;
  LineRule rule = LineRule::signal;
  std::vector<int> toward{};     ///< if there are any, it binds only those who go on in one of these lanes
  double reach = junction_size;  ///< m after it, within which the conflicts begin that it governs
};

struct Crosswalk {
  std::string id;
  Polygon corners;
  int level = 0;
};

/// What a lane's traffic is to another's.
enum class Priority : std::uint8_t {
  unknown,  ///< the map does not say
  equal,    ///< whoever comes first goes first
  has,
  yields,
};
inline constexpr std::array<std::string_view, 4> priority_names{"unknown", "equal", "has", "yields"};

/// The stretch of a lane on which a vehicle may touch those in another lane that crosses or joins it.
struct Conflict {
  int lane = 0;
  Range stations;
  bool is_merge = false;  ///< if so, the two centrelines are one from its end on
  Priority priority = Priority::unknown;
  Priority unlit_priority = Priority::unknown;  ///< while the signals before it are off
  int line = -1;                                ///< the stop line before it, if there is one
  double line_ahead = 0;                        ///< m from that line to its start
  double radius = 0;                            ///< m, of the lane's tightest bend in it
};

/// Conflicts come in pairs. This is the index of the other lane's.
inline int counterpart_of(int conflict) { return conflict ^ 1; }

/// A stop line, a crosswalk or a conflict, by its index, and where it is along a lane or a path.
struct RuleMark {
  int index = 0;
  Range stations;
};

/// Each list is in the order of the stations.
struct RuleMarks {
  std::vector<RuleMark> lines;
  std::vector<RuleMark> crosswalks;
  std::vector<RuleMark> conflicts;
};

/// Neighbouring lanes do not always share their boundary exactly. A crack up to this wide is drivable (m).
inline constexpr double widest_crack = 0.1;

/// The side of the road that the traffic keeps to.
enum class TrafficSide : std::uint8_t { right, left };
inline constexpr std::array<std::string_view, 2> traffic_side_names{"right", "left"};

/// What a reader states of a map. A signal's phases are not part of it, as nobody on the road knows them.
struct MapParts {
  Lanes lanes{};
  std::vector<StopLine> stop_lines{};
  std::vector<Crosswalk> crosswalks{};
  /// Whether the rules of the road hold. Without them, the lanes only show where the traffic goes.
  bool has_rules = false;
  /// Whether the general rules decide who goes first where no line and no lane's priority does.
  bool has_general_priority = true;
  TrafficSide side = TrafficSide::right;
  std::shared_ptr<const Area> area{};  ///< all that is drivable; null if only the band of a route is
};

/// The parts with all that follows from them. `make_map` makes one, which is then shared and never changes.
struct Map : MapParts {
  LaneIndex index{lanes};
  std::vector<Conflict> conflicts{};
  std::vector<RuleMarks> marks{};  ///< for each lane
  /// The pairs of lanes whose traffic a bridge keeps apart, the lower index first: those that cross, and those before
  /// and after them.
  std::set<std::pair<int, int>> overpasses{};

  [[nodiscard]] Pose pose_of(const StopLine& line) const { return lanes[line.lane].centerline.pose_at(line.station); }

  /// Each pass of a centreline within `radius`, in the order of the lanes.
  [[nodiscard]] std::vector<LaneSpot> near(const Eigen::Vector2d& point, double radius) const {
    return index.near(lanes, point, radius);
  }
  /// The lanes that the point is in.
  [[nodiscard]] std::vector<LaneSpot> under(const Eigen::Vector2d& point) const { return index.under(lanes, point); }
  /// The lane of about the pose's direction that fits best, within `radius`.
  [[nodiscard]] std::optional<LaneSpot> along(const Pose& pose, double radius) const;
  /// Whether a vehicle that moves along `heading` at `point` is in an oncoming lane, and in none of its own direction.
  [[nodiscard]] bool is_wrong_way(const Eigen::Vector2d& point, double heading) const;
  /// The lane that fits a road user best. It is -1 if none does, or the map has no overpass.
  [[nodiscard]] int lane_for_level(const Pose& pose) const;
  /// Whether two such lanes, or those of two road users, are a pair of `overpasses`.
  [[nodiscard]] bool are_on_different_levels(int first, int second) const {
    return overpasses.contains(std::minmax(first, second));
  }
  [[nodiscard]] bool are_on_different_levels(const Pose& first, const Pose& second) const {
    return are_on_different_levels(lane_for_level(first), lane_for_level(second));
  }
};

/// The open plane.
const std::shared_ptr<const Map>& empty_map();

}  // namespace riskway
