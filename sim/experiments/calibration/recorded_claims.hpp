#pragma once

// Whether the audit's probability is the frequency with which a plan touches recorded road users. They ignore the ego,
// so each plan can be driven to its end afterwards.

#include <vector>

#include "sim/metrics/summary.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// What a plan claims of one actor with a track.
struct ActorClaim {
  std::size_t who = 0;  ///< a hash of its recording and its id, which is the same in all runs that meet it
  bool is_vehicle = false;
  double probability = 0;  ///< up to where it leaves the recording
  double unshortened = 0;  ///< as the run's log has it
  bool touches = false;
};

struct RecordedClaim {
  std::vector<ActorClaim> actors;  ///< those that are claimed or touched
  bool sees_people = false;
  bool sees_vehicles = false;
};

struct ClaimedRun {
  Outcome outcome = Outcome::timeout;
  double run_risk = 0;
  std::vector<RecordedClaim> claims;
};

/// Runs the scenario, and takes a plan about every `spacing` seconds.
ClaimedRun claims_of_run(const Scenario& scenario, double spacing);

}  // namespace riskway
