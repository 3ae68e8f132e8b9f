#pragma once

#include "sim/behaviour/moment.hpp"
#include "sim/lanes/polyline.hpp"

namespace riskway {

/// Moves an actor along a line. Under `idm` it keeps its distance from whoever is in the way, and slows for bends.
class PathFollower {
 public:
  /// Leaves the actor's pose smoothly, and is on the line after `joining_time` seconds at its present speed.
  PathFollower(Polyline line, const ObservedActor& self, double joining_time);

  /// Starts where the actor is, rounds the corners as its size allows, and stops at the last point. A
  /// vehicle slows for the corners.
  static PathFollower through(const std::vector<Eigen::Vector2d>& waypoints, const ObservedActor& self);

  Stride step(const Moment& moment);

 private:
  [[nodiscard]] Pose pose_at(double station) const;
  [[nodiscard]] double idm_speed(const Moment& moment) const;

  Polyline line_;
  double start_ = 0;
  double station_ = 0;
  double end_ = std::numeric_limits<double>::infinity();
  bool slows_for_bends_ = false;
  SideStep side_step_;
};

}  // namespace riskway
