#pragma once

#include <array>
#include <string>

#include "riskmap/fit.hpp"
#include "riskmap/math/geometry.hpp"

namespace riskway {

struct CoursePriors {
  double lane_change_weight = 0;  ///< to each side that has a lane, before there is any sign of it
  double branch_weight = 0;       ///< of each branch, against 1 for going on
};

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
  double violation_weight = 0.005;  ///< the least probability of driving on where a rule says to wait

  double outlier_share = 0;            ///< of the erratic manoeuvre's weight, whose noises are larger again ...
  double outlier_factor = 2;           ///< ... by this
  double past_share = 0;               ///< of the last second's mean velocity in the predicted one
  double group_share = 0;              ///< the same for the velocity of those who move along with it
  double steadiness_exponent = 0;      ///< the noises grow with this power of the actor's unsteadiness ...
  double typical_unsteadiness = 0.15;  ///< ... over this one (m/s) ...
  double noise_share_when_steady = 1;  ///< ... from this share for one that keeps its velocity exactly
  double heading_noise_in_lane = 1;    ///< the share of it that is left where a lane gives the way
  double off_lane_factor = 1;  ///< on the drift's noises of one that follows lanes, and moves where there is none

  // What the place changes. The weights come out of the erratic manoeuvre's.
  bool avoids_walls = false;
  bool keeps_to_pavements = false;
  double crossing_rate = 0;   ///< 1/s at which an erratic one steps off the kerb
  double crosswalk_rate = 0;  ///< the same at a crosswalk
  double give_way_share = 0;  ///< of those who head for the kerb, and wait there for the ego
  double cut_in_rate = 0;     ///< 1/s at which an erratic one moves into the lane of an ego that is passing it

  /// The drift is an Ornstein-Uhlenbeck process; this is the exact spread that a step adds to it.
  [[nodiscard]] double drift_kick(double step) const;

  [[nodiscard]] double keep_weight() const {
    return 1 - brake_weight - accelerate_weight - 2 * turn_weight - erratic_weight;
  }
};

inline constexpr int actor_type_count = 7;

/// Indexed by ActorType.
using MotionModels = std::array<MotionModel, actor_type_count>;
MotionModels default_motion_models();

struct PredictionSettings {
  std::string kind = "particles";
  int samples = 1024;  ///< an actor, shared equally among its manoeuvres
  int cells = 32;      ///< along each axis of a PMF
  int knots = 16;      ///< along each axis of a map
  int degree = 3;
  FitWeights weights{10, 1, 0};
  MotionModels models = default_motion_models();

  [[nodiscard]] FitOptions fit_options() const;
  /// Of a window, to leave empty on each side. Zero edges need room: half the support of a basis function, less the
  /// half span over which it is negligible.
  [[nodiscard]] double margin_share() const { return degree / 2.0 / (knots - 1); }
};

}  // namespace riskway
