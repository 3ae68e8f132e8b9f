#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "planner/model/observation.hpp"
#include "planner/model/plan.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/scenario/mission.hpp"

namespace riskway {

/// All that happened in one cycle.
struct CycleRecord {
  std::int64_t index = 0;
  Observation observation;            ///< what the ego perceived
  std::vector<Happening> happenings;  ///< since the last cycle
  std::vector<Prediction> predictions;
  Decision decision;
  std::optional<Audit> audit;  ///< of the plan, on a sample that had no part in choosing it
  Control control;  ///< the plan's first. It, the plan and the predictions start when the sensor's delay has passed.
  PhaseTimes times;
  bool is_scripted = false;  ///< if so, a storyboard drives the ego, and nothing is predicted or planned
  std::shared_ptr<const Mission> mission{};  ///< if the storyboard has set one, for which the planner was made anew
};

}  // namespace riskway
