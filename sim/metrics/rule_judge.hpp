#pragma once

#include <deque>
#include <map>
#include <vector>

#include "sim/metrics/entry.hpp"
#include "sim/metrics/judged_moment.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {

/// Holds the ego's true motion to the rules of the road. It knows nothing of the planner or of its route.
class RuleJudge {
 public:
  /// The rules must outlive this. Without any, only the lanes' limits and directions count.
  explicit RuleJudge(const Map* map);

  /// Call it often, in order of time.
  void update(const JudgedMoment& now, Conduct& conduct);
  /// Decides what is still open when the run ends.
  void finish(Conduct& conduct);

  [[nodiscard]] double speed_limit() const { return speed_limit_; }

 private:
  /// A line that binds only some ways has been passed against its rule, and the ego's way is not clear yet.
  struct OpenPassing {
    Violation violation;
    int line = 0;
    std::vector<LanePath> ways;
    std::vector<double> misfits;
    double driven = 0;
  };

  void judge_speed(const JudgedMoment& now, double elapsed, Conduct& conduct);
  void judge_direction(const JudgedMoment& now, double elapsed, Conduct& conduct);
  void judge_lines(const JudgedMoment& now, Conduct& conduct);
  void judge_crosswalks(const JudgedMoment& now, Conduct& conduct) const;
  void judge_entries(const JudgedMoment& now, Conduct& conduct);
  void note_entries(const JudgedMoment& now);
  void follow_passings(const JudgedMoment& now, double elapsed, Conduct& conduct);
  void judge_passing(const OpenPassing& passing, Conduct& conduct) const;
  /// Where the end that leads now was at the last update.
  [[nodiscard]] Eigen::Vector2d front_before(const JudgedMoment& now) const;

  const Map* map_;
  std::optional<double> time_;
  Pose pose_;
  std::vector<SignalColour> signals_;
  std::vector<bool> has_stopped_;  // at each line
  std::vector<OpenPassing> passings_;
  std::map<int, std::vector<LaneEntering>> entries_;     // by the conflict of each lane with priority that it blocks
  std::deque<std::pair<double, double>> wrong_way_run_;  // the times and distances of the last second
  double speed_limit_ = std::numeric_limits<double>::infinity();
};

}  // namespace riskway
