#pragma once

#include "planner/model/task.hpp"
#include "planner/reference/corridor.hpp"

namespace riskway {

/// The bounds that a goal sets, in a corridor's frame and with some room to spare.
struct GoalPlace {
  Range station{};  ///< of the ego's centre
  Range offset{};
  Range time{};
  Range speed{};
  Range heading{};
};

/// Of the goal's first window. One without an area, or one that the corridor misses, lies anywhere up to the road's
/// end.
GoalPlace place_window(const Task& task, const Corridor& corridor, double ego_station, double end_station);

}  // namespace riskway
