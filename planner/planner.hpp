#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "planner/model/observation.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/registry.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"

namespace riskway {

class HiddenUsers;

/// All that a planner knows in one cycle.
struct Situation {
  const Observation& observation;
  std::span<const Prediction> predictions;
  /// Counts a plan's contacts on futures that are the same throughout the cycle. It is empty if the audit is off.
  std::function<Audit(const Plan&)> audit{};
  /// With a run's budget: what would be left of it once a plan is begun. It is negative if that overspends.
  std::function<double(const Plan&)> budget_left{};
  const HiddenUsers* hidden = nullptr;  ///< null if nobody is expected out of sight
};

/// Turns what can be seen, and what is predicted from it, into a plan. It is called once a cycle, in order of time.
class Planner {
 public:
  virtual ~Planner() = default;
  virtual Decision plan(const Situation& situation) = 0;
};

using PlannerRegistry = Registry<Planner, const Task&, const PlannerSettings&>;

/// The planners that `planner.kind` can name. Add yours before reading a scenario.
PlannerRegistry& planners();

}  // namespace riskway
