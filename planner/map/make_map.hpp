#pragma once

#include <memory>

#include "planner/map/map.hpp"

namespace riskway {

/// Indexes the lanes. If the map has rules, it also works out which lanes each line and crosswalk lies on, where lanes
/// cross or merge, and who goes first there. Throws std::invalid_argument if two lanes are stacked.
std::shared_ptr<const Map> make_map(MapParts parts);

/// The same map with its conflicts even if it has no rules, so that drivers can take turns. Nobody then has priority.
std::shared_ptr<const Map> with_conflicts(const std::shared_ptr<const Map>& map);

/// Its steps. The first fills in the conflicts' lanes, stations and kinds, and the last needs the lines' marks.
std::vector<Conflict> find_conflicts(const Lanes& lanes, const LaneIndex& index);
std::set<std::pair<int, int>> find_overpasses(const Map& map);
void assign_priorities(Map& map);

}  // namespace riskway
