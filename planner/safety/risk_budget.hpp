#pragma once

#include <functional>

#include "planner/ocp/driving_scene.hpp"
#include "planner/planner.hpp"

namespace riskway {

/// The larger of the shares that a plan would take of its own budget, and of the run's with what is spent.
double budget_load(const PlannerSettings& settings, const Situation& situation, const Plan& plan);

/// Keeps `risk_budget` and `run_budget` by one means, the price of risk. That is the budget's Lagrange multiplier: it
/// rises until a plan is within the budget, and falls while there is room.
class RiskBudget {
 public:
  /// The scene must have its weights at level 1.
  explicit RiskBudget(const DrivingScene& scene);

  /// For `DrivingScene::set_risk_level`, at the start of a cycle.
  [[nodiscard]] double level() const { return level_; }

  /// Changes the decision's choice to the cheapest candidate within the budgets, or else to the least harmful. While
  /// there is none, `solve_at(level)` has to replace the candidates.
  void enforce(const Situation& situation, Decision& decision, const std::function<void(double)>& solve_at);

 private:
  [[nodiscard]] double lowest_level(double run_budget_left) const;

  PlannerSettings settings_;
  double highest_level_ = 1;
  double level_ = 1;
};

}  // namespace riskway
