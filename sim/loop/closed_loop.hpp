#pragma once

#include <functional>

// The reader and the registries are re-exported on purpose: this header alone must do for running a scenario.
#include "planner/planner.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/pipeline/cycle_record.hpp"
#include "sim/prediction/predictor.hpp"

namespace riskway {

/// How to run. None of this changes the result.
struct RunOptions {
  int threads = 1;
  bool keep_pmfs = false;
  /// Gets the true state at the start, at least every 0.1 s, and at the end.
  std::function<void(const Observation&)> on_state;
  std::function<void(const CycleRecord&)> on_cycle;
  /// Whether the maps that `on_cycle` gets have their coefficients. If not, `Manoeuvre::make_whole` adds them.
  bool whole_maps = true;
};

/// Observes, predicts, plans and drives, cycle after cycle, until the run has an outcome. It neither prints nor writes.
Summary run_closed_loop(const Scenario& scenario, const RunOptions& options = {});

}  // namespace riskway
