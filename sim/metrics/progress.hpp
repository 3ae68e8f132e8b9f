#pragma once

#include "planner/model/task.hpp"

namespace riskway {

/// The share of the way from `start` to the goal's edge that is done at `position`, along the road if there is one.
/// The way leads through the via points, and takes no notice of obstacles.
double progress_of(const Task& task, const Eigen::Vector2d& start, const Eigen::Vector2d& position, int via_passed);

}  // namespace riskway
