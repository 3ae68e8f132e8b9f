#pragma once

// Whether the audit's probability is the frequency with which a plan touches recorded road users. They ignore the ego,
// so each plan can be driven to its end afterwards.

#include <vector>

#include "sim/metrics/summary.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// Of the actors with a track that the ego had observed.
struct RecordedClaim {
  double probability = 0;  ///< up to where each leaves the recording
  double unshortened = 0;  ///< as the run's log has it
  bool touches = false;
};

struct ClaimedRun {
  Outcome outcome = Outcome::timeout;
  std::vector<RecordedClaim> claims;
};

/// Runs the scenario, and takes a plan about every `spacing` seconds.
ClaimedRun claims_of_run(const Scenario& scenario, double spacing);

}  // namespace riskway
