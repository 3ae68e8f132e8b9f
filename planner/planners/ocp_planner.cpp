#include "planner/planners/ocp_planner.hpp"

#include <optional>
#include <stdexcept>
#include <utility>

#include "planner/behaviour/behaviour_planner.hpp"
#include "planner/safety/risk_budget.hpp"
#include "planner/search/plan_risk.hpp"

namespace riskway {
namespace {

class OcpPlanner final : public Planner {
 public:
  OcpPlanner(const Task& task, const PlannerSettings& settings, ProblemObserver observer, bool as_normal)
      : behaviour_(task, settings),
        solves_({task, settings, std::make_unique<RiskAvoidance>(as_normal)}, settings.budget.encounters,
                std::move(observer)) {
    if (settings.has_budget()) budget_.emplace(solves_.scene());
  }

  Decision plan(const Situation& situation) override {
    const Observation& observation = situation.observation;
    DrivingScene& scene = solves_.scene();
    if (budget_ && !situation.audit) throw std::invalid_argument("a risk budget needs the audit");
    scene.set_risk_level(budget_ ? budget_->level() : 1);
    scene.update(observation.ego, behaviour_.update(observation, situation.predictions), situation.predictions,
                 situation.hidden);
    Decision decision = solves_.search(observation.time);
    if (budget_) {
      budget_->enforce(situation, decision, [&](double level) {
        scene.set_risk_level(level);
        solves_.search_again(decision);
      });
    }
    solves_.conclude(decision);
    decision.risk = reported_risk(scene, decision.plan);
    return decision;
  }

  bool take_task(const Task& task) override {
    behaviour_.take_task(task);
    solves_.take_task(task);
    return true;
  }

  [[nodiscard]] std::unique_ptr<Planner> deep_copy() const override { return std::make_unique<OcpPlanner>(*this); }

 private:
  BehaviourPlanner behaviour_;
  MultiStart solves_;
  std::optional<RiskBudget> budget_;
};

}  // namespace

std::unique_ptr<Planner> make_ocp_planner(const Task& task, const PlannerSettings& settings, ProblemObserver observer) {
  return std::make_unique<OcpPlanner>(task, settings, std::move(observer), false);
}

std::unique_ptr<Planner> make_gaussian_planner(const Task& task, const PlannerSettings& settings) {
  return std::make_unique<OcpPlanner>(task, settings, ProblemObserver(), true);
}

}  // namespace riskway
