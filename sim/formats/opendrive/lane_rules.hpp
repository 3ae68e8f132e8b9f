#pragma once

#include "sim/formats/road_map/road_map.hpp"
#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {

/// Where one of the map's lanes comes from: a lane of a stretch of road in which no lane changes its rules.
struct LaneOrigin {
  const Road& road;
  double section = 0;
  Range s;
  int id = 0;

  [[nodiscard]] int direction() const { return road.direction_of(id, s.middle()); }
};

/// Gives the map's lanes, which have their links, their limits, priorities and stop lines.
void add_lane_rules(const Network& network, std::span<const LaneOrigin> origins, RoadMap& map);

}  // namespace riskway::opendrive
