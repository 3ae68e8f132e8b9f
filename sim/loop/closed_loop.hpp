#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "planner/observation.hpp"
#include "planner/plan.hpp"
#include "sim/evaluation/summary.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// All that happened in one cycle.
struct CycleRecord {
  std::int64_t index = 0;
  Observation observation;            ///< what the ego perceived
  std::vector<Happening> happenings;  ///< since the last cycle
  std::vector<Prediction> predictions;
  Decision decision;
  Control control;  ///< as applied. It, the plan and the predictions start when the sensor's delay has passed.
  PhaseTimes times;
};

/// How to run. None of this changes the result.
struct RunOptions {
  int threads = 1;
  bool keep_pmfs = false;
  /// Gets the true state at the start, at least every 0.1 s, and at the end.
  std::function<void(const Observation&)> on_state;
  std::function<void(const CycleRecord&)> on_cycle;
};

/// Observes, predicts, plans and drives, cycle after cycle, until the run has an outcome. It neither prints nor writes.
Summary run_closed_loop(const Scenario& scenario, const RunOptions& options = {});

}  // namespace riskway
