#pragma once

#include <memory>

#include "planner/model/road_rules.hpp"

namespace riskway {

/// Works out which lanes each line and crosswalk lies on, where lanes cross or merge, and who goes first there.
std::shared_ptr<const RoadRules> make_rules(Lanes lanes, std::vector<StopLine> stop_lines,
                                            std::vector<Crosswalk> crosswalks, bool has_general_priority);

/// Its steps. The first fills in the conflicts' lanes, stations and kinds, and the second needs the lines' marks.
std::vector<Conflict> find_conflicts(const Lanes& lanes, const LaneIndex& index);
void settle_priorities(RoadRules& rules);

}  // namespace riskway
