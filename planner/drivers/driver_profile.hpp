#pragma once

#include <limits>

namespace riskway {

/// All that one driver judges differently from another when it keeps the rules. SI units. The simulated traffic drives
/// by these defaults, so they are part of the truth: to tune the ego, override them in its own profile.
struct DriverProfile {
  // Lights and lines.
  double firm_braking = 1.5;     ///< times the usual braking; still comfortable
  double hard_braking = 0.75;    ///< of the most braking; the hardest that a rule is worth
  double shortest_yellow = 2.8;  ///< that it counts on
  double brake_build_up = 0.2;
  double sight_time = 5;       ///< ahead, beyond the way to stop
  double decision_time = 0.5;  ///< before it would have to brake for a junction

  // Its own way through a junction.
  double lateral_acceleration = 2.5;
  double brisk_start = 1.3;  ///< times the acceleration that it counts on
  double gap_margin = 1;     ///< s between itself and another at a conflict, until it has decided to go

  // Going after another.
  double least_time_gap = 0.3;
  double least_gap = 3;
  double reserve_braking = 4;              ///< with which it could stop, should the other not leave
  double others_least_acceleration = 0.5;  ///< slow ones in a junction are driving off
  double others_early_braking = 1.5;       ///< for a bend

  // Going before another.
  double others_acceleration = 1.5;
  double others_late_braking = 3;  ///< for a bend
  double others_brisk_turn = 1.2;  ///< times the usual speed in a bend
  double imposed_braking = 1.2;    ///< that it will ask of another in a merge

  // Crosswalks.
  double crosswalk_side_gap = 0.75;  ///< beside the lane, for one who walks
  double crosswalk_time_gap = 3;
  double crosswalk_horizon = 9;

  // How long it waits for others who stand, before it takes them to be waiting too.
  double patience_for_priority = 2;
  double patience_for_exit = std::numeric_limits<double>::infinity();
  /// m/s^2; the most that it brakes only to keep its reserve behind someone who leaves a conflict in time.
  double braking_for_reserve = 1e9;
};

inline constexpr DriverProfile usual_driver;

}  // namespace riskway
