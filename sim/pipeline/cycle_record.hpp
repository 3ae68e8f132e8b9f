#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "planner/pipeline/planning_cycle.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/scenario/mission.hpp"

namespace riskway {

/// All that happened in one cycle.
struct CycleRecord : PlanningCycle {
  std::int64_t index = 0;
  std::vector<Happening> happenings;  ///< since the last cycle
  bool is_scripted = false;           ///< if so, a storyboard drives the ego, and nothing is predicted or planned
  std::shared_ptr<const Mission> mission{};  ///< if the storyboard has set one, for which the planner was made anew
  std::vector<std::string> discovered{};     ///< the ids of the unmapped obstacles that have just come into sight
};

}  // namespace riskway
