#pragma once

#include <optional>
#include <vector>

#include "planner/model/observation.hpp"
#include "planner/model/phase_times.hpp"
#include "planner/model/plan.hpp"

namespace riskway {

/// What each stage of one cycle has made.
struct PlanningCycle {
  Observation observation;  ///< what the vehicle perceived
  std::vector<Prediction> predictions;
  Decision decision;
  std::optional<Audit> audit;  ///< of the plan, on a sample that had no part in choosing it
  Control control;  ///< the plan's first. It, the plan and the predictions start when the sensor's delay has passed.
  PhaseTimes times;
  std::optional<RunRisk> run_risk{};  ///< with this cycle's plan; nothing without the audit
};

}  // namespace riskway
