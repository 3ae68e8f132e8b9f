#pragma once

#include "sim/formats/lanelet2/osm.hpp"
#include "sim/formats/road_map/road_map.hpp"

namespace riskway::lanelet2 {

/// The way in the plane. Throws InputError unless it has two different points.
Polyline line_of(const Way& way);

/// Adds the lanes with their links and neighbours, the pavement, the crosswalks and the side of the traffic. Returns
/// each lane's lanelet. One that is driven both ways gives two lanes. Throws InputError.
std::vector<const Tagged*> add_lanelets(const OsmFile& file, std::optional<TrafficSide> side, RoadMap& map);

/// Adds the limits, and what the lanelets' regulatory elements say. Throws InputError.
void add_regulations(const OsmFile& file, std::span<const Tagged* const> lanelets, RoadMap& map);

}  // namespace riskway::lanelet2
