#pragma once

#include <functional>
#include <memory>
#include <span>
#include <stdexcept>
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

  /// Goes on with another goal, route, map or obstacles from the next cycle on. A planner that cannot do so returns
  /// false, and is then made anew.
  [[nodiscard]] virtual bool take_task(const Task& /*task*/) { return false; }
  /// Is called after the last cycle, with the text of summary.json.
  virtual void on_run_end(const std::string& /*summary*/) {}

  /// A planner that goes on exactly as this one would. Only a copy of a `Simulation` needs it.
  [[nodiscard]] virtual std::unique_ptr<Planner> deep_copy() const {
    throw std::logic_error("the simulation cannot be copied, as its planner does not override deep_copy");
  }
};

using PlannerRegistry = Registry<Planner, const Task&, const PlannerSettings&>;

/// The planners that `planner.kind` can name. Add yours before reading a scenario.
PlannerRegistry& planners();

}  // namespace riskway
