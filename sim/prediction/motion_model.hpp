#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "planner/observation.hpp"
#include "sim/lanes/course.hpp"

namespace riskway {

/// How uncertain the future of one type of actor is. Noises are standard deviations at `typical_speed`.
/// A process noise in m/s/sqrt(s) is the spread of the speed that builds up in one second.
struct MotionModel {
  double position_noise = 0;  ///< m; the only noise that does not scale with speed
  double speed_noise = 0;     ///< m/s along the heading
  double drift_noise = 0;     ///< m/s across it
  double heading_noise = 0;   ///< rad
  double speed_process_noise = 0;
  double drift_process_noise = 0;
  double drift_decay = 0;  ///< 1/s; a driver corrects a drift, a walker does not

  double typical_speed = 1;        ///< m/s
  double noise_share_at_rest = 1;  ///< the noises grow linearly from this share at speed 0 ...
  double max_noise_share = 1;      ///< ... up to this one
  bool forward_only = false;

  // Manoeuvres other than keeping on, which has the remaining weight.
  double brake_weight = 0;
  double braking = 3;  ///< m/s^2
  double accelerate_weight = 0;
  double acceleration = 1.5;  ///< m/s^2
  double turn_weight = 0;     ///< for each side
  double turn_rate = 10 * degree;
  double erratic_weight = 0;
  double erratic_factor = 2;  ///< on the noises

  double trend_share = 0;  ///< of keeping on, which a clear observed acceleration turns into keeping that

  bool follows_lanes = false;
  CoursePriors courses{0.002, 0.25};

  /// The drift is an Ornstein-Uhlenbeck process; this is the exact spread that a step adds to it.
  [[nodiscard]] double drift_kick(double step) const;

  [[nodiscard]] double keep_weight() const {
    return 1 - brake_weight - accelerate_weight - 2 * turn_weight - erratic_weight;
  }
};

inline constexpr int actor_type_count = 5;
inline constexpr int max_manoeuvres = 6 + max_courses;

/// Indexed by ActorType.
using MotionModels = std::array<MotionModel, actor_type_count>;
MotionModels default_motion_models();

/// One manoeuvre of one actor, in the actor's frame: it starts at the origin, heading along x.
struct ManoeuvreModel {
  std::string_view name;
  double weight = 1;
  double speed = 0;
  double acceleration = 0;
  double curvature = 0;  ///< 1/m
  MotionModel noise;     ///< scaled for this actor and manoeuvre
  Course course{};       ///< if it has legs, x runs along it and y across

  /// Where a pose in this frame is in the world, for an actor that was at `start`.
  [[nodiscard]] Pose placed(const Pose& local, const Pose& start, const Lanes& lanes) const;
  /// The curvature of the frame at `x`.
  [[nodiscard]] double bend_at(double x, const Lanes& lanes) const;

  /// A distance that the actor will not exceed in `duration`, with noises of up to five standard deviations.
  [[nodiscard]] double farthest_travel(double duration) const;
};

/// Replaces `manoeuvres` with those that have weight in the next `duration` seconds. An actor that stands can only keep
/// on or be erratic. One in a lane may keep on along any of its courses, and does all else along the likeliest.
void list_manoeuvres(const MotionModel& model, const ObservedActor& actor, const Lanes& lanes, double duration,
                     std::vector<ManoeuvreModel>& manoeuvres);

}  // namespace riskway
