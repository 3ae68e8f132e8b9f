#pragma once

#include <memory>
#include <optional>
#include <span>

#include "planner/behaviour/manoeuvre_choice.hpp"
#include "planner/reference/router.hpp"

namespace riskway {

/// Gives each cycle its reference. Along lanes, that is the manoeuvre that rolls out best: which lane, which gap, where
/// to wait and on which side to pass. Elsewhere it is the router's.
class BehaviourPlanner {
 public:
  BehaviourPlanner(const Task& task, const PlannerSettings& settings);

  void take_task(const Task& task);

  /// Call it once a cycle, in order of time.
  Reference update(const Observation& observation, std::span<const Prediction> predictions);

 private:
  /// Whether the ego stands for someone who moves, so that a search for a path would not help.
  [[nodiscard]] static bool waits_for_traffic(LaneScene scene, const LaneRollout& chosen, std::size_t standing);
  /// The best manoeuvre among only what stands and those who follow, if the solver should start from that.
  const LaneRollout* substitute_for(const LaneRollout& chosen, double time, LaneScene scene, std::size_t standing);

  Task task_;
  PlannerSettings settings_;
  DrivingStyle style_;
  Objective objective_;
  Router router_;
  ManoeuvreChoice choice_;
  ManoeuvreChoice substitutes_;
  std::shared_ptr<const LaneLayout> layout_;
  std::shared_ptr<const Corridor> laid_out_;  // what the layout is for
  double laid_out_goal_ = 0;
  Indicator indicator_ = Indicator::none;
  double shown_until_ = 0;  // s; at least
};

}  // namespace riskway
