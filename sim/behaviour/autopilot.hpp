#pragma once

#include "sim/behaviour/moment.hpp"
#include "sim/loop/pilot.hpp"
#include "sim/sensing/tracker.hpp"

namespace riskway {

/// Drives an actor to its last waypoint with a planner and predictor of its own, and then stops it. They have the ego's
/// settings and limits, the actor's size, and perfect sensors. A program stands in for the ego's planner or
/// predictor alone.
class Autopilot {
 public:
  Autopilot(const Scenario& scenario, const ObservedActor& self, const Behaviour& behaviour);

  Stride step(const Moment& moment);

 private:
  Task task_;
  double period_;
  Pilot pilot_;
  Tracker tracker_{SensorSettings()};
  CycleRecord record_;
  VehicleState state_;
  Control control_;
  double next_plan_ = 0;
  bool has_arrived_ = false;
};

}  // namespace riskway
