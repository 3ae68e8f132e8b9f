#pragma once

#include "planner/model/road_rules.hpp"
#include "sim/formats/opendrive/network.hpp"

namespace riskway::opendrive {

/// A network as riskway's own lanes.
struct LaneMap {
  /// One for each driving lane, from one section or change of its road's speed limits to the next.
  Lanes lanes;
  std::vector<StopLine> stop_lines;
  std::vector<Polygon> pavement;
};

/// Throws std::invalid_argument if a lane reaches out of the world.
LaneMap lane_map_of(const Network& network);

}  // namespace riskway::opendrive
