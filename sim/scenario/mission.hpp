#pragma once

#include "planner/model/task.hpp"

namespace riskway {

/// The part of the ego's task that a storyboard sets, and may set anew during a run.
struct Mission {
  double cruise_speed = 1;  ///< m/s
  bool is_reverse = false;
  Goal goal;  ///< where the way ends; reaching it does not end the run
  std::vector<Eigen::Vector2d> centerline;
  LanePath path;
  bool keeps_limits = false;  ///< otherwise the cruise speed holds everywhere
};

/// The task that a planner gets for it.
Task task_with(const Mission& mission, Task task);

}  // namespace riskway
