#pragma once

#include <map>
#include <string>

#include "sim/sensing/sensor.hpp"

namespace riskway {

/// Smooths detections, and bridges the cycles in which an actor is missed. It knows the sensor's settings and which
/// detection is whose, and nothing else. It adds each actor's acceleration, and changes nothing else that is exact.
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
  };

  void coast(Estimate& estimate, double elapsed) const;
  void correct(Estimate& estimate, const ObservedActor& detection) const;

  SensorSettings settings_;
  double time_ = 0;
  std::map<std::string, Estimate> estimates_;
};

/// The motion models with the errors that the tracker leaves added to their own.
MotionModels allowing_for(const SensorSettings& sensor, double period, MotionModels models);

}  // namespace riskway
