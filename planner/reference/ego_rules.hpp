#pragma once

#include <memory>
#include <optional>

#include "planner/drivers/rule_keeper.hpp"
#include "planner/reference/hidden_traffic.hpp"
#include "planner/reference/reference.hpp"

namespace riskway {

/// Puts the rules of the road into the ego's reference: where it has to wait, and where it should neither stand nor
/// pass.
class EgoRules {
 public:
  /// The task needs rules.
  EgoRules(Task task, const DrivingStyle& style, const PlannerSettings& settings);

  /// Call it once a cycle, with the road whose lane the ego follows, and before `apply`.
  void update(const Observation& observation, const Route& route);

  /// Whether a rule or a queue is what the ego is stopping for.
  [[nodiscard]] bool has_to_wait() const { return hold_ || queue_end_; }
  /// For how long it has waited in a queue that has no reason to stand (s).
  [[nodiscard]] double idle_time(double time) const { return hold_ ? 0 : time - last_reason_to_queue_; }

  void apply(const Observation& observation, Reference& reference) const;

 private:
  void find_queue(double time, const Motorist& driver, const LaneTraffic& traffic, std::span<const ObservedActor> all);
  [[nodiscard]] double in_corridor(double station, const Reference& reference) const;

  Task task_;
  DrivingStyle style_;
  Obedience obeys_;
  double horizon_;  // s

  PathRules path_rules_;  // without a path if the road follows no lanes
  RuleKeeper keeper_;
  PathRules lines_beside_;
  RuleKeeper keeper_beside_;
  HiddenTraffic hidden_;
  double station_ = 0;  // of the ego's centre on the path
  std::optional<Hold> hold_;
  std::vector<std::string> queue_;   // the ids of those who wait ahead, or are about to
  std::optional<double> queue_end_;  // the rear of the last one who stands
  double last_reason_to_queue_ = 0;  // s
};

}  // namespace riskway
