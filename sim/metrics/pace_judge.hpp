#pragma once

#include "sim/metrics/judged_moment.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {

/// Keeps the speed that is due: that of a driver in the ego's place who slows down only for a reason, and only as
/// far as that excuses, and goes on gently once it is gone.
class PaceJudge {
 public:
  /// The ego has another task, so at the next update its own speed toward that is due.
  void start_anew() { is_new_ = true; }

  /// Call it about every 0.1 s. While `is_scripted`, whatever the ego does is due.
  void update(const JudgedMoment& now, double elapsed, double speed_limit, bool is_scripted, Pace& pace);

  /// Whether the ego was clearly slower than due at the last update.
  [[nodiscard]] bool is_hindering() const { return speed_ < 0.9 * due_speed_; }
  /// Whether it then got on at less than four fifths of that.
  [[nodiscard]] bool is_creeping() const;
  /// m along the road, or without one toward the goal
  [[nodiscard]] double way_gained() const { return way_gained_; }
  /// Settles the pace of an ego that has gained so many metres.
  void finish(double way, Pace& pace) const;

 private:
  bool is_new_ = true;
  double cruise_speed_ = 1;
  double excused_ = 0;  // the least speed that a reason of the last moments allows
  double excused_until_ = 0;
  double due_speed_ = 0;
  double speed_ = 0;
  double gain_ = 0;  // m/s
  double way_due_ = 0;
  double way_gained_ = 0;
};

}  // namespace riskway
