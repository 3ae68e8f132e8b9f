#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "planner/model/task.hpp"
#include "planner/reference/corridor.hpp"

namespace riskway {

/// Where a lane crosses one cross-section of the corridor, with its cost to go.
struct LaneSlot {
  static constexpr int no_way = 9;

  int lane = -1;  ///< the map's, if it is one
  double offset = 0;
  double width = 0;
  double drift = 0;  ///< of the offset, for each metre along the corridor
  bool is_oncoming = false;
  bool has_solid_left = false;
  bool has_solid_right = false;
  bool ends_beside = false;  ///< whether it runs out into its neighbour, as a ramp does
  int next = -1;             ///< its index in the next cross-section, unless it ends

  int changes = no_way;                                       ///< of lane, that it takes to the goal
  int toward = 0;                                             ///< the side of the first: 1 left, -1 right
  double deadline = std::numeric_limits<double>::infinity();  ///< the station by which that must be done
};

struct CrossSection {
  std::vector<LaneSlot> lanes;  ///< with at least one of the ego's direction
  Range road;                   ///< the offsets that are drivable
  Range own;                    ///< those outside the oncoming lanes
  double curvature = 0;
  double top_speed = 0;  ///< at which the bends there and ahead can still be taken, by cutting them
  double time = 0;       ///< s from the corridor's start, at its speeds

  /// The lane of the ego's direction that it is in at `offset`. Of lanes that overlap, one that leads on is preferred.
  [[nodiscard]] const LaneSlot& lane_at(double offset) const;
  /// The one in which a lane of the cross-section before goes on, or else the nearest.
  [[nodiscard]] const LaneSlot& after(const LaneSlot& lane) const {
    return lane.next >= 0 ? lanes[lane.next] : lane_at(lane.offset);
  }
  /// The next lane of the ego's direction to that side, or null.
  [[nodiscard]] const LaneSlot* beside(const LaneSlot& lane, int side) const;
};

/// The lanes beside a route in its corridor's frame: which of them lead to the goal, and how late one may leave them.
class LaneLayout {
 public:
  /// The goal is at a station, within some offsets. Without lanes, the route is the only one.
  LaneLayout(const Task& task, const Route& route, const Corridor& corridor, double goal_station,
             const Range& goal_offsets);

  [[nodiscard]] int index_at(double station) const;
  [[nodiscard]] const CrossSection& operator[](int index) const { return sections_[index]; }
  [[nodiscard]] const CrossSection& at(double station) const { return sections_[index_at(station)]; }
  /// The lane's offset at any station within that cross-section.
  [[nodiscard]] double offset_of(const LaneSlot& lane, int index, double station) const {
    return lane.offset + lane.drift * (station - index * step_);
  }
  /// At the corridor's speeds (s).
  [[nodiscard]] double time_between(double from, double to) const;

 private:
  void link(int index);
  void follow_route(int index);
  void allow_changes(int index, double change_length);

  double step_;
  std::vector<CrossSection> sections_;
};

}  // namespace riskway
