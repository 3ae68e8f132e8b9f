#pragma once

#include <functional>

#include "planner/ocp/driving_scene.hpp"
#include "planner/planner.hpp"
#include "planner/search/guesses.hpp"

namespace riskway {

/// Holds a planner to `settings.risk_budget`. Within a cycle it turns the audit into a limit on the risk integral, and
/// from cycle to cycle into the price of risk.
class RiskBudget {
 public:
  /// Solves from a guess with a limit on the risk integral, and adds the result to the decision's candidates.
  using LimitedSolve = std::function<void(const Guess&, double limit)>;

  explicit RiskBudget(const DrivingScene& scene);

  /// For `DrivingScene::set_risk_level`.
  [[nodiscard]] double level() const { return level_; }

  /// Changes the decision's choice, which must be made, to the cheapest candidate whose upper confidence bound is
  /// within the budget. If further solves find none, it chooses the least harmful.
  void enforce(const DrivingScene& scene, const Situation& situation, const LimitedSolve& solve, Decision& decision);

 private:
  double budget_;
  double lowest_level_;
  double highest_level_;
  double level_;
};

}  // namespace riskway
