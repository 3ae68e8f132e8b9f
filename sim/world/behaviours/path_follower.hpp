#pragma once

#include <limits>
#include <vector>

#include "sim/world/behaviours/behaviours.hpp"

namespace riskway {

/// Moves an actor along a line. Under `idm` it keeps its distance from whoever is in the way, and slows for bends.
class PathFollower {
 public:
  /// Leaves the actor's pose smoothly, and is on the line after `joining_time` seconds at its present speed. The actor
  /// is beside the line before the station `start_before`.
  PathFollower(Polyline line, const ObservedActor& self, double joining_time,
               double start_before = std::numeric_limits<double>::infinity());

  /// Starts where the actor is, rounds the corners as its size allows, and stops at the last point. A
  /// vehicle slows for the corners.
  static PathFollower through(const std::vector<Eigen::Vector2d>& waypoints, const ObservedActor& self);

  ActorState operator()(const StepContext& context);

  // The parts of that step.
  /// The IDM's, from whoever is in the way.
  [[nodiscard]] double crowding(const StepContext& context) const;
  /// The speed from which every bend ahead can be taken.
  [[nodiscard]] double speed_for_bends(double speed, double braking) const;
  /// Moves on, with the speed changing to `next`. With a wheelbase, both axles stay on the line, not the centre.
  ActorState advance(const StepContext& context, double next, double wheelbase = 0);

  [[nodiscard]] double station() const { return station_; }
  [[nodiscard]] bool has_joined() const { return station_ >= start_ + side_step_.length; }

 private:
  [[nodiscard]] Pose pose_at(double station) const;

  Polyline line_;
  double start_ = 0;
  double station_ = 0;
  double end_ = std::numeric_limits<double>::infinity();
  bool slows_for_bends_ = false;
  SideStep side_step_;
};

}  // namespace riskway
