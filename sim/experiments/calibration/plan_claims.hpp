#pragma once

// Whether the audit's probability is the frequency with which a plan really touches someone.

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "planner/model/plan.hpp"
#include "sim/base/statistics.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// A plan from a run, in a scenario that starts where it did and whose actors move by the prediction's model.
struct FixedPlan {
  Scenario scenario;
  Plan plan;
  double time = 0;  ///< s into the run that it is from
};

struct ClaimOptions {
  int plans = 30;
  double lowest = 0.002;  ///< of the probabilities to span
  double highest = 0.5;
  int contacts = 400;          ///< a plan is replayed until about this many are expected ...
  int least_replays = 20'000;  ///< ... and at least this often
  std::int64_t seed = 1;
};

struct ClaimCheck {
  std::string scenario;
  double time = 0;
  Estimate claimed;  ///< by an audit with a large sample
  Estimate observed;
  std::int64_t replays = 0;
  double interval_coverage = 0;  ///< the share of a cycle's audits whose interval holds the observed frequency
  double paper_integral = 0;     ///< s
};

/// Runs the scenarios under loose budgets, and picks plans whose risks spread over the range. There are fewer than
/// asked for if the runs have no such plans.
std::vector<FixedPlan> collect_plans(std::span<const Scenario> scenarios, const ClaimOptions& options);

/// Audits the plan, and then drives it in the simulator, unchanged, against one fresh seed after another.
ClaimCheck check_claim(const FixedPlan& fixed, const ClaimOptions& options);

}  // namespace riskway
