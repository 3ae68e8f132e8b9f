#pragma once

#include <cmath>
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
  /// The IDM's, from whoever is in the way. One who `takes_turns` at junctions leaves the others who do to that.
  [[nodiscard]] double crowding(const StepContext& context, bool takes_turns = false) const;
  /// The speed from which every bend ahead can be taken.
  [[nodiscard]] double speed_for_bends(double speed, double braking) const;
  /// Moves on, with the speed changing to `next`. With a `hand`, 1 in right-hand traffic and -1 in left-hand traffic,
  /// it lies on a chord of the line, not on a tangent.
  ActorState advance(const StepContext& context, double next, int hand = 0);
  /// Takes a line that begins as its own does.
  void lengthen_to(Polyline line) { line_ = std::move(line); }

  /// The same, if it were on the line already.
  [[nodiscard]] PathFollower joined() const {
    PathFollower copy = *this;
    copy.side_step_ = {.length = 1e-9};
    return copy;
  }
  /// Makes the step onto the line no longer than `way`, as when pulling out from behind something.
  void join_within(double way) { side_step_.length = std::min(side_step_.length, way); }
  /// 1 while it is changing into a line on its left, -1 on its right, and else 0.
  [[nodiscard]] int changing_side() const {
    if (has_joined() || std::abs(side_step_.offset) < 1.5) return 0;
    return side_step_.offset < 0 ? 1 : -1;
  }
  [[nodiscard]] double station() const { return station_; }
  [[nodiscard]] bool has_joined() const {
    return station_ >= start_ + side_step_.length ||
           std::abs(side_step_.offset) + std::abs(side_step_.slope) * side_step_.length < 0.1;
  }

 private:
  [[nodiscard]] Pose pose_at(double station) const;
  [[nodiscard]] Pose pose_on_chord(double length, int hand) const;
  /// Infinite if the shape passes. `least` is about where it could first touch.
  [[nodiscard]] double way_until_contact(const Shape& shape, const Footprint& other, double least) const;

  Polyline line_;
  double start_ = 0;
  double station_ = 0;
  double end_ = std::numeric_limits<double>::infinity();
  bool slows_for_bends_ = false;
  SideStep side_step_;
};

}  // namespace riskway
