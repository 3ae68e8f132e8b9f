#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "planner/model/observation.hpp"
#include "planner/model/sensor_settings.hpp"
#include "planner/prediction/settings.hpp"

namespace riskway {

/// Smooths detections, and bridges the cycles in which an actor is missed. It knows the sensor's settings, and nothing
/// else. It adds each actor's acceleration and sums up its past, and changes nothing else that is exact.
///
/// A detection's `unseen_time` is its age. One without an id joins the nearest track of its type, or starts a new one.
/// One whose motion is not known gets its velocity from its positions.
class Tracker {
 public:
  explicit Tracker(const SensorSettings& settings) : settings_(settings), can_miss_(settings.can_miss()) {}

  /// Whatever the settings say, someone who is not among the detections may still be there.
  void expect_misses() { can_miss_ = true; }

  Observation update(const Observation& detections);

 private:
  /// A Kalman filter each for the position, the speed and the heading, or else one for the position and the velocity.
  struct Estimate {
    ObservedActor actor;  ///< when it was last seen
    double first_seen = 0;
    double last_seen = 0;
    double position_variance = 0;
    double speed_variance = 0;
    double heading_variance = 0;
    Eigen::Vector2d mean_velocity = Eigen::Vector2d::Zero();
    double mean_squared_lag = 0;
    double covariance = 0;   ///< of the position and the velocity on an axis
    double received = 0;     ///< s at which its last detection came, however old that was
    double missed_time = 0;  ///< s since then, in which its place was in view
    bool is_named = true;
  };

  [[nodiscard]] Estimate first_estimate(const ObservedActor& detection, double time) const;
  void correct(Estimate& estimate, const ObservedActor& detection, double elapsed) const;
  void correct_by_position(Estimate& estimate, const ObservedActor& detection, double elapsed) const;
  static void remember(Estimate& estimate, double elapsed);

  /// An id for each of those that were seen at `time`, in their order.
  [[nodiscard]] std::vector<std::string> associate(std::span<const ObservedActor* const> detections, double time);
  Estimate& take(const ObservedActor& detection, const std::string& id, double time);
  [[nodiscard]] bool is_lost(Estimate& estimate, const Observation& detections) const;

  SensorSettings settings_;
  bool can_miss_;
  double time_ = 0;
  int unnamed_ = 0;
  std::map<std::string, Estimate> estimates_;
};

/// The `group_lag` of an actor among others, of whom it may be one.
Eigen::Vector2d group_lag_of(const ObservedActor& actor, std::span<const ObservedActor> others);

/// The motion models with the errors that the tracker leaves added to their own.
MotionModels allowing_for(const SensorSettings& sensor, double period, MotionModels models);

}  // namespace riskway
