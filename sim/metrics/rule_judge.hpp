#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "planner/model/task.hpp"
#include "planner/rules/lane_traffic.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {

/// One moment of the truth.
struct JudgedMoment {
  double time = 0;
  const ObservedActor& ego;
  std::span<const ObservedActor> actors;
  std::span<const SignalColour> signals;
  std::function<const LaneTraffic&()> traffic;  ///< asked only when the ego enters a lane to which it has to yield
};

/// Holds the ego's true motion to the rules of the road. It knows nothing of the planner or of its route.
class RuleJudge {
 public:
  /// Both must outlive this. Without rules in the task, only the lanes' directions count.
  RuleJudge(const Task& task, const Lanes& lanes);

  /// Call it often, in order of time.
  void update(const JudgedMoment& now, Conduct& conduct);
  /// Decides what is still open when the run ends.
  void finish(Conduct& conduct);

 private:
  /// A line that binds only some ways has been passed against its rule, and the ego's way is not clear yet.
  struct OpenPassing {
    Violation violation;
    int line = 0;
    std::vector<LanePath> ways;
    std::vector<double> misfits;
    double driven = 0;
  };
  /// The ego is in a lane that has priority. Those who were coming when it entered: their fronts' stations, and speeds.
  struct Entry {
    double time = 0;
    std::vector<std::pair<double, double>> coming;
    bool is_counted = false;
  };

  void judge_lanes(const JudgedMoment& now, double elapsed, Conduct& conduct);
  void judge_lines(const JudgedMoment& now, Conduct& conduct);
  void judge_crosswalks(const JudgedMoment& now, Conduct& conduct);
  void judge_priority(const JudgedMoment& now, Conduct& conduct);
  void judge_entry(const JudgedMoment& now, const Conflict& theirs, const Range& stations, Entry& entry,
                   Conduct& conduct) const;
  void follow_passings(const ObservedActor& ego, double elapsed, Conduct& conduct);
  void settle(const OpenPassing& passing, Conduct& conduct) const;
  [[nodiscard]] bool is_bound_by(const StopLine& line, const Pose& front) const;
  [[nodiscard]] bool is_passing_something(const JudgedMoment& now) const;

  const Task* task_;
  const Lanes* lanes_;
  LaneIndex index_;
  std::optional<double> time_;
  Pose front_;
  std::vector<SignalColour> signals_;
  std::vector<bool> has_stopped_;      // at each line
  std::vector<bool> is_on_crosswalk_;  // for each
  std::vector<OpenPassing> passings_;
  std::map<int, Entry> entries_;                         // by the other lane's conflict
  std::deque<std::pair<double, double>> wrong_way_run_;  // the times and distances of the last second
  double speed_limit_ = std::numeric_limits<double>::infinity();
};

}  // namespace riskway
