#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "planner/audit/auditor.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"

namespace riskway {

class HiddenUsers;

/// Sums a run's risk. The ego is committed only to a plan's first period. After that it can still brake, go on, speed
/// up, swerve or back away, and a contact is inevitable in those futures in which none of that avoids it (Fraichard and
/// Asama 2004). A cycle is charged the probability of those, less that of the last cycle's as it looks now. The second
/// is a martingale, so under the prediction the sum's mean is the probability that the run touches anything.
class RunAccount {
 public:
  /// What is known in one cycle.
  struct Outlook {
    double time = 0;
    std::function<std::vector<InevitableContact>(std::span<const Plan> escapes)> inevitable;
    const HiddenUsers* hidden = nullptr;
    std::span<const ObservedActor> actors{};
  };

  RunAccount(const Task& task, const PlannerSettings& settings) : period_(settings.period) { take_task(task); }

  /// The sum if `plan` were begun.
  [[nodiscard]] RunRisk with(const Plan& plan, const Outlook& outlook) const;
  /// Begins it, and returns the sum.
  RunRisk commit(const Plan& plan, const Outlook& outlook, std::span<const Prediction> predictions);

  void take_task(const Task& task) {
    vehicle_ = task.vehicle;
    least_time_ = task.reaction_time();
  }
  void carry_over(const RunRisk& sum) { sum_ = sum; }

 private:
  [[nodiscard]] std::vector<Plan> escapes_after(const Plan& plan) const;
  [[nodiscard]] RunRisk charged(const Plan& plan, std::span<const Plan> escapes, const Outlook& outlook) const;

  Vehicle vehicle_;
  double period_;
  double least_time_ = 0;
  RunRisk sum_;  // it falls below 0 where the ego found an escape that is not among those tried
  // Of the last cycle.
  double time_ = 0;
  std::vector<Plan> escapes_;
  std::vector<std::string> known_;  // the actors, sorted
};

}  // namespace riskway
