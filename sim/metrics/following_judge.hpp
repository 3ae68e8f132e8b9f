#pragma once

#include <deque>
#include <map>
#include <string>

#include "sim/metrics/entry.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/metrics/way_ahead.hpp"

namespace riskway {

/// Watches the vehicles that the ego follows, and those in whose way it is.
class FollowingJudge {
 public:
  /// Call it about every 0.1 s. `is_hindering` says whether the ego is slower than it has reason to be.
  void update(const JudgedMoment& now, double elapsed, bool is_hindering, Ride& ride);

 private:
  /// The ego has got in someone's way, which is kept as it was then.
  struct CutIn {
    LaneEntering entry;
    WayAhead way;
    const Lane* lane = nullptr;  ///< the one that it has changed into, if it is a lane change
  };
  /// Someone who has the ego ahead, in its way or not.
  struct Follower {
    std::deque<std::pair<double, double>> speeds;  ///< by time, over the last moments
    bool is_blocked = false;
    std::optional<CutIn> cut_in;
  };

  void judge_leaders(const JudgedMoment& now, double elapsed, Ride& ride);
  static void judge_follower(const JudgedMoment& now, const ObservedActor& actor, double elapsed, bool is_hindering,
                             Follower& follower, Ride& ride);

  std::map<std::string, double> leaders_;  // until when a short gap to each is not the ego's doing
  std::map<std::string, Follower> followers_;
};

}  // namespace riskway
