#pragma once

#include <span>
#include <vector>

#include "planner/model/task.hpp"
#include "planner/reference/room.hpp"

namespace riskway {

/// Off the lanes, someone who comes toward the ego shares a passage with it. Where the two fit side by side, but the
/// ego cannot clear their way alone, they are expected to move over in good time. Vehicles keep to the traffic's side.
///
/// Returns the predictions as they are if nobody has to move, and else a changed copy in `moved`.
std::span<const Prediction> sharing_the_way(std::span<const Prediction> predictions, const Task& task,
                                            const Reference& reference, const Room& room, const VehicleState& ego,
                                            std::vector<Prediction>& moved);

}  // namespace riskway
