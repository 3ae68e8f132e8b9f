#pragma once

#include "planner/map/map.hpp"
#include "planner/model/task.hpp"
#include "planner/reference/reference.hpp"

namespace riskway {

/// Decides whether the ego drives in its route's lane, or overtakes in one beside it of the same direction. Returns
/// that lane's offset from the corridor. `present` is the last answer, and `free_way` how far ahead the first rule is.
double choose_lane(const Task& task, const Observation& observation, const Reference& reference, double present,
                   double free_way);

}  // namespace riskway
