#pragma once

#include <optional>
#include <vector>

#include "planner/geometry/polyline.hpp"
#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {

/// A place in a lane, and the way that one faces there.
struct LanePosition {
  int road = -1;  ///< none on a map without roads
  int lane = 0;
  double s = 0;
  double offset = 0;  ///< m from the lane's centre, to the left as one faces
  int direction = 1;  ///< 1 along s, or -1 against it
  double drift = 0;   ///< m of further offset, which fades: what is left of a change of lanes that the road forced
};

/// A part of one road.
struct RouteLeg {
  int road = 0;
  double from = 0;
  double to = 0;
  int direction = 1;

  [[nodiscard]] double length() const { return (to - from) * direction; }
};

using Route = std::vector<RouteLeg>;

/// Finds places and ways in a network.
class RoadGraph {
 public:
  explicit RoadGraph(Network network);

  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] const Road& road(int index) const { return network_.roads.at(index); }

  [[nodiscard]] double t_of(const LanePosition& position) const;
  /// It faces along the lane.
  [[nodiscard]] Pose pose_of(const LanePosition& position) const;
  /// In the lane that holds t, or else the nearest.
  [[nodiscard]] LanePosition position_at(int road, double s, double t, int direction) const;
  /// Where roads overlap, that of `before` is preferred, then those of the route, and then the best aligned.
  [[nodiscard]] LanePosition locate(const Pose& pose, const LanePosition& before = {}, const Route& route = {}) const;
  /// Whether the lane that holds the position may be driven on.
  [[nodiscard]] bool is_paved(const LanePosition& position) const;

  /// Moves by `distance`, backward if it is negative. At a junction it takes the route, which loses the legs that are
  /// passed, or else the straightest road. Returns false if it stops at a dead end.
  bool advance(LanePosition& position, double distance, Route& route) const;
  /// The same for a distance in s, where `advance` measures it along the lane.
  bool advance_in_s(LanePosition& position, double distance, Route& route) const;

  /// The shortest that starts as `from` faces. If it `is_lawful`, it passes junctions only in their lanes' direction.
  [[nodiscard]] std::optional<Route> route_between(const LanePosition& from, const LanePosition& to,
                                                   bool is_lawful) const;
  /// Of the line `offset` to the left of the reference lines, as seen along the route.
  [[nodiscard]] double length_of(const Route& route, double offset) const;

 private:
  /// A lane at a road's end, and the one that it meets.
  struct Exit {
    int lane = 0;
    LaneEnd onto;
  };

  [[nodiscard]] const std::vector<Exit>& exits_of(int road, int direction) const {
    return exits_[2 * road + static_cast<int>(direction > 0)];
  }
  [[nodiscard]] double projected(int road, const Eigen::Vector2d& point, double s) const;
  [[nodiscard]] double distance_outside(const LanePosition& position, const Eigen::Vector2d& point) const;
  [[nodiscard]] const Exit* exit_for(const LanePosition& position, int travel, const Route& route) const;
  void enter_section(LanePosition& position, double s, int travel) const;

  Network network_;
  std::vector<std::vector<Exit>> exits_;  // at the start and at the end of each road
  std::vector<Polyline> reference_lines_;
};

/// The lane that lies `count` lanes toward larger t. Lane 0 has no width, and does not count.
inline int lane_beside(int lane, int count) {
  const int moved = (lane > 0 ? lane - 1 : lane) + count;
  return moved >= 0 ? moved + 1 : moved;
}

}  // namespace riskway::opendrive
