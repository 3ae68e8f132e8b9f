#pragma once

#include <span>
#include <vector>

#include "planner/geometry/outline.hpp"
#include "planner/model/observation.hpp"

namespace riskway {

/// A sensor where it is, and what may stand in its way. All must outlive it.
struct Sight {
  const FieldOfView& view;
  Pose eye;
  std::span<const ObservedActor> actors;
  const Outline& walls;

  /// Whether a ray in the view meets any part of `target` within range, and with occlusion before anything else. The
  /// target may be one of the actors.
  [[nodiscard]] bool sees(const ObservedActor& target) const;
  /// The same for one of the walls' edges.
  [[nodiscard]] bool sees(const Edge& wall) const;

  /// How far each of so many rays gets, up to `range`. They are in the middles of equal sectors of the view, from right
  /// to left.
  [[nodiscard]] std::vector<double> scan(int beams, double range) const;
  /// Of one of those rays, from the eye's heading (rad).
  [[nodiscard]] double bearing_of_beam(int beam, int beams) const {
    return view.opening * ((beam + 0.5) / beams - 0.5);
  }
};

}  // namespace riskway
