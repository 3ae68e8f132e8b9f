#pragma once

#include "planner/model/harm.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"
#include "riskmap/risk_field.hpp"

namespace riskway {

/// What contacts cost: their price, times a severity, and the less the further ahead they lie.
class ExpectedHarm {
 public:
  ExpectedHarm(const Task& task, const PlannerSettings& settings);

  /// Of a contact with an actor, exact at rest and at `relative_speed`. Any contact counts by the ego's mass, from
  /// under 0.1 for a small robot to 0.7 for a car. Each 4 % chance of a serious injury adds 1.
  [[nodiscard]] Severity severity(ActorType type, const Shape& shape, double relative_speed) const;

  /// The share of a contact that counts, `time` ahead. There will be new observations, and time to act on them.
  [[nodiscard]] double discount(double time) const { return std::exp2(-time / half_life_); }

 private:
  CrashBody ego_;
  double half_life_;  // s
};

}  // namespace riskway
