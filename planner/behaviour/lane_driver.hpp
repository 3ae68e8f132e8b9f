#pragma once

#include <optional>

#include "planner/behaviour/lane_manoeuvre.hpp"
#include "planner/behaviour/lane_scene.hpp"

namespace riskway {

/// The closing speed from which `braking` closes `room`, tapering to room / taper.
double approach_speed(double room, double braking, double taper);

/// The acceleration that closes `room` without overshooting, with `braking` for most of the way and then fading out
/// over about `taper` seconds. A negative room is opened again.
double closing_acceleration(double room, double closing_speed, double braking, double taper);

/// Drives one manoeuvre in the corridor's frame, step by step.
class LaneDriver {
 public:
  static constexpr double response_time = 0.6;  ///< s in which it takes on a speed
  static constexpr double time_gap = 1.3;       ///< s behind a leader
  static constexpr double jerk = 3;             ///< m/s^3, and more in an emergency
  static constexpr double steepest_slope = 0.6;

  /// Both must outlive this.
  LaneDriver(const LaneScene& scene, const LaneManoeuvre& manoeuvre);

  void step();

  [[nodiscard]] const FrenetState& state() const { return ego_; }
  [[nodiscard]] double aim() const { return aim_; }
  /// Whether it has gone past the last chance to leave a lane that does not lead on.
  [[nodiscard]] bool has_missed_turn() const { return has_missed_turn_; }
  /// Whether it has begun its change or its pass.
  [[nodiscard]] bool has_acted() const { return has_acted_; }
  /// Whether the reference's hold is for the lane that it follows.
  [[nodiscard]] bool is_bound_by_hold() const;
  /// How far it could get in `duration` from now at any speed, for those ahead in its line and where it has to stop.
  [[nodiscard]] double way_within(double duration) const;
  /// Whether its lane does not lead on, and nothing stands in the one that does, from there to the last chance.
  [[nodiscard]] bool may_change_from(double station) const;
  /// From 0 to 1: how much too close it waits behind something that stands, to steer round it later.
  [[nodiscard]] double wedged_share() const;
  /// Whether it could get past all that is slower in its lane, and back in, before anyone who comes on is there.
  [[nodiscard]] bool can_finish_pass() const;

 private:
  [[nodiscard]] double time() const { return index_ * RolloutTimes::step; }
  [[nodiscard]] const FrenetBox* box_of(const RoadUser& user) const;
  [[nodiscard]] double wanted_gap(double leader_speed) const;
  [[nodiscard]] double sharpest_bend() const;

  // Across the road.
  void change_lanes();
  void follow_lane();
  [[nodiscard]] bool is_being_passed(const FrenetBox& box) const;
  [[nodiscard]] bool passes_now() const { return manoeuvre_.passes() && time() >= manoeuvre_.start; }
  [[nodiscard]] bool is_slow_and_near(const FrenetBox& box) const;
  [[nodiscard]] const FrenetBox* first_in_way(double middle) const;
  [[nodiscard]] bool is_with(const FrenetBox& box, const FrenetBox* first) const;
  [[nodiscard]] bool may_pass(const RoadUser& user, const FrenetBox& box, double middle, int side) const;
  [[nodiscard]] std::optional<double> way_round(const FrenetBox& first, double middle, int side) const;
  [[nodiscard]] Range open_offsets() const;
  [[nodiscard]] double wanted_offset();
  void steer(double way);

  // Along it.
  [[nodiscard]] bool is_in_line(const RoadUser& user, const FrenetBox& box, bool gives_way) const;
  [[nodiscard]] Range window_accelerations() const;
  [[nodiscard]] double free_acceleration() const;
  [[nodiscard]] double coming_speed() const;
  [[nodiscard]] double hardest_in_comfort() const { return 1.15 * scene_.style.firm_braking; }
  [[nodiscard]] double within_need(double acceleration, double closing_speed, const Range& rooms, double braking) const;
  [[nodiscard]] double stopping_at(double station, double braking) const;
  [[nodiscard]] double following(const RoadUser& user, const FrenetBox& box) const;
  [[nodiscard]] double last_chance() const;
  [[nodiscard]] double wanted_acceleration() const;

  const LaneScene& scene_;
  const LaneManoeuvre& manoeuvre_;
  const FrenetBody& body_;
  double acceleration_;  // the usual ones, with the manoeuvre's effort
  double braking_;
  FrenetState ego_;
  int index_ = 0;
  int section_;
  const LaneSlot* lane_;  // that it follows, in that cross-section
  double aim_;            // the offset that it steers to
  bool has_acted_ = false;
  bool has_missed_turn_ = false;
};

}  // namespace riskway
