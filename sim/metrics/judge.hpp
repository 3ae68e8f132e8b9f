#pragma once

#include <memory>

#include "sim/metrics/encroachment.hpp"
#include "sim/metrics/following_judge.hpp"
#include "sim/metrics/pace_judge.hpp"
#include "sim/metrics/rule_judge.hpp"

namespace riskway {

/// All that is measured of the ego among the others, from the true motion alone.
class Judge {
 public:
  /// What the world hands over.
  struct Truth {
    double time = 0;
    const ObservedActor& ego;
    std::span<const ObservedActor> actors;
    std::span<const SignalColour> signals;
    std::function<const LaneTraffic&()> traffic;
    bool is_scripted = false;  ///< whether a storyboard drives the ego
  };

  /// The task's map must outlive this and its copies.
  Judge(const Task& task, const VehicleState& start);

  /// From now on the ego has this task, on the same map.
  void follow(const Task& task, const Eigen::Vector2d& position);

  /// Call it often, in order of time.
  void update(const Truth& truth, Ride& ride);
  /// Takes the place of the last update.
  void finish(const Truth& truth, Ride& ride);

  /// Whether a contact of the two, now, is the ego's fault.
  [[nodiscard]] bool is_at_fault(const ObservedActor& ego, const ObservedActor& other) const;
  [[nodiscard]] const PaceJudge& pace() const { return pace_; }

 private:
  void watch(const Truth& truth, bool is_last, Ride& ride);
  void judge_closeness(const JudgedMoment& now, double elapsed, Ride& ride) const;

  std::shared_ptr<const Task> task_;
  std::shared_ptr<const Polyline> route_;
  PolylinePlace place_;
  RuleJudge rules_;
  FollowingJudge following_;
  EncroachmentMeter encroachment_;
  PaceJudge pace_;
  bool is_reversing_;
  double time_ = 0;
  std::optional<double> sample_time_;
};

}  // namespace riskway
