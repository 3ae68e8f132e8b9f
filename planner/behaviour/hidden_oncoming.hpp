#pragma once

#include <optional>

#include "planner/behaviour/road_users.hpp"

namespace riskway {

/// A car that comes on at the speed limit, from the nearest place in the oncoming lane that the ego could not see even
/// once it had pulled out. So a pass has to fit into what can be seen. There is none while the first thing stands or
/// creeps in the ego's lane, as that has to be passed all the same.
std::optional<RoadUser> hidden_oncoming(const Observation& observation, const Task& task, const Reference& reference,
                                        const LaneLayout& layout, const ExpectedHarm& harm, const RolloutTimes& times);

}  // namespace riskway
