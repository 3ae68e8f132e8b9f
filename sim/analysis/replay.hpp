#pragma once

#include <span>
#include <string>

#include "sim/log/run_log.hpp"
#include "sim/pipeline/cycle_record.hpp"

namespace riskway {

struct Replay {
  Scenario scenario;  ///< with the overrides
  CycleRecord record;
  double deviation = 0;  ///< m; the most that the plan is from the logged one
};

/// Plans a logged cycle again. A planner remembers its last plan, so it first goes through the earlier cycles, each
/// from its logged observation. Throws InputError if the log lacks what the predictor needs.
Replay replay_cycle(RunLog& log, int cycle, std::span<const std::string> overrides, const Programs& programs);

/// Each candidate with its costs, limits and risks, and why the plan was chosen.
std::string explanation_text(const Replay& replay, bool was_changed);
std::string explanation_document(const Replay& replay);

}  // namespace riskway
