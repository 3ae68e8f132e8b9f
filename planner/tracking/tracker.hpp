#pragma once

#include <map>
#include <span>
#include <string>

#include "planner/model/observation.hpp"
#include "planner/model/sensor_settings.hpp"
#include "planner/prediction/settings.hpp"

namespace riskway {

/// Smooths detections, and bridges the cycles in which an actor is missed. It knows the sensor's settings and which
/// detection is whose, and nothing else. It adds each actor's acceleration and sums up its past, and changes nothing
/// else that is exact.
class Tracker {
 public:
  explicit Tracker(const SensorSettings& settings) : settings_(settings) {}

  Observation update(const Observation& detections);

 private:
  /// A Kalman filter each for the position, the speed and the heading.
  struct Estimate {
    ObservedActor actor;
    double last_seen = 0;
    double position_variance = 0;
    double speed_variance = 0;
    double heading_variance = 0;
    Eigen::Vector2d mean_velocity = Eigen::Vector2d::Zero();
    double mean_squared_lag = 0;
  };

  void coast(Estimate& estimate, double elapsed) const;
  void correct(Estimate& estimate, const ObservedActor& detection) const;

  static void remember(Estimate& estimate, double elapsed);

  SensorSettings settings_;
  double time_ = 0;
  std::map<std::string, Estimate> estimates_;
};

/// The `group_lag` of an actor among others, of whom it may be one.
Eigen::Vector2d group_lag_of(const ObservedActor& actor, std::span<const ObservedActor> others);

/// The motion models with the errors that the tracker leaves added to their own.
MotionModels allowing_for(const SensorSettings& sensor, double period, MotionModels models);

}  // namespace riskway
