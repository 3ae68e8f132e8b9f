#pragma once

#include <array>

#include "planner/behaviour/lane_rollout.hpp"

namespace riskway {

/// Keeps the best manoeuvre of each kind from cycle to cycle, and goes on improving them by trying others.
class ManoeuvreChoice {
 public:
  /// Call it once a cycle, in order of time.
  const LaneRollout& update(double time, LaneScene scene);

  /// The best of each kind that the last search found possible, the cheapest first.
  [[nodiscard]] std::vector<WeighedManoeuvre> weighed() const;

 private:
  void search(const LaneScene& scene, int draws);
  void consider(const LaneManoeuvre& manoeuvre, const LaneScene& scene);
  [[nodiscard]] LaneManoeuvre drawn(LaneManoeuvre::Kind kind, const LaneScene& scene);
  [[nodiscard]] LaneManoeuvre varied(LaneManoeuvre manoeuvre, const LaneScene& scene);
  [[nodiscard]] LaneRollout& best_of(LaneManoeuvre::Kind kind) { return best_.at(static_cast<std::size_t>(kind)); }

  std::array<LaneRollout, LaneManoeuvre::kinds> best_;
  LaneManoeuvre::Kind chosen_ = LaneManoeuvre::Kind::keep;
  std::optional<double> lane_offset_;  // of the lane that the kinds are seen from
  double time_ = 0;
  double next_search_ = 0;
  double cost_at_search_ = 0;
  int drawn_ = 0;
};

}  // namespace riskway
