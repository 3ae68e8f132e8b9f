#pragma once

#include <algorithm>
#include <vector>

#include "planner/model/observation.hpp"
#include "planner/model/task.hpp"
#include "planner/reference/corridor.hpp"

namespace riskway {

/// Where a goal window lies in a corridor, with some room to spare.
struct WindowPlace {
  Range station;  ///< of the ego's centre
  Range offset;
};

/// A window without an area, or one that the corridor misses, lies anywhere up to the road's end.
WindowPlace place_window(const Task& task, const Corridor& corridor, double ego_station, double end_station);

/// How to drive so as to be in a goal window at the right time.
struct Schedule {
  std::vector<double> speeds;  ///< one for each node
  double arrival = 0;          ///< s from now
  WindowPlace place;
  Range speed;
  Range heading;
  double time = 0;        ///< s since the run began, at which it was made
  double slack = 0;       ///< s for which the window stays open after the arrival
  bool is_lawful = true;  ///< whether the window can be met within the speed limits

  [[nodiscard]] double top_speed() const { return *std::max_element(speeds.begin() + 1, speeds.end()); }
};

/// Keeps to the cruise speed, the speed limits and the bends if that leads into the window. Otherwise it takes the
/// nearest steady speed that does, with the gentlest changes of speed that will do. It exceeds a limit only if
/// nothing else does, and `is_goal_first`.
Schedule make_schedule(const Task& task, const Corridor& corridor, const WindowPlace& place, const Horizon& horizon,
                       double time, double centre_station, double speed, bool is_goal_first = true);

}  // namespace riskway
