#pragma once

#include "sim/formats/road_map/road_map.hpp"
#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {

/// It has a lane for each driving lane, from one section or change of its road's speed limits to the next. Throws
/// std::invalid_argument if a lane reaches out of the world.
RoadMap road_map_of(const Network& network);

}  // namespace riskway::opendrive
