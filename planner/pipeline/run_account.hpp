#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "planner/model/plan.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"

namespace riskway {

/// What a run has spent of its budget. The ego is committed only to a plan's first period, and then to the safer of two
/// branches until it could have stopped: going on, or braking. A cycle spends the probability of contact of its new
/// commitment, less that of the old one as it looks now. The second is a martingale, so under the prediction the sum's
/// mean is the probability that the run touches anyone.
class RunAccount {
 public:
  /// Audits a plan on the futures of a draw.
  using Audits = std::function<Audit(const Plan&, std::string_view draw)>;

  struct Entry {
    double time = 0;
    Plan commitment;
    double spent = 0;  ///< in all; never negative
  };

  RunAccount(const Task& task, const PlannerSettings& settings)
      : vehicle_(task.vehicle), period_(settings.period), least_time_(task.reaction_time()) {}

  /// The account if `plan` were begun at `time`. The branch is picked on the draw "choice", and counted on `draw`.
  [[nodiscard]] Entry with(const Plan& plan, double time, std::string_view draw, const Audits& audit) const;

  /// Returns what is spent.
  double commit(Entry entry);
  void take_task(const Task& task) {
    vehicle_ = task.vehicle;
    least_time_ = task.reaction_time();
  }
  void carry_over(double spent) { last_.spent = spent; }

 private:
  Vehicle vehicle_;
  double period_;
  double least_time_;
  Entry last_;
};

}  // namespace riskway
