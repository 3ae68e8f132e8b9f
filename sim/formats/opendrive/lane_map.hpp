#pragma once

#include "planner/map/map.hpp"
#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {

/// A network as riskway's own lanes.
struct LaneMap {
  /// One for each driving lane, from one section or change of its road's speed limits to the next.
  Lanes lanes;
  std::vector<StopLine> stop_lines;
  std::multimap<std::string, std::string> lights;  ///< the ids of the stop lines, by those of their lights
  std::vector<Polygon> pavement;
};

/// Throws std::invalid_argument if a lane reaches out of the world.
LaneMap lane_map_of(const Network& network);

}  // namespace riskway::opendrive
