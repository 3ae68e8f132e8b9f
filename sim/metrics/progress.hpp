#pragma once

#include "planner/model/task.hpp"

namespace riskway {

/// The shortest way to the goal's edge (m): through the via points, and along the road or else round the walls.
struct WayToGoal {
  double whole = 0;  ///< from the start
  double left = 0;   ///< from where the ego is

  [[nodiscard]] double progress() const { return left <= 0 ? 1 : std::max(0.0, 1 - left / std::max(whole, 1e-9)); }
};

WayToGoal way_to_goal(const Task& task, const Eigen::Vector2d& start, const Eigen::Vector2d& position, int via_passed);

}  // namespace riskway
