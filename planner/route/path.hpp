#pragma once

#include <vector>

#include "riskmap/math/geometry.hpp"

namespace riskway {

/// An arc of the rear axle, or without a length a turn on the spot.
struct Move {
  double length = 0;  ///< m; negative in reverse
  double turn = 0;    ///< rad; the change of heading

  /// 1 forward, -1 in reverse, 0 on the spot.
  [[nodiscard]] int direction() const { return static_cast<int>(length > 0) - static_cast<int>(length < 0); }
  [[nodiscard]] double curvature() const { return length == 0 ? 0 : turn / length; }
  [[nodiscard]] Move times(double share) const { return {share * length, share * turn}; }
};

/// The chord of an arc runs halfway between the headings at its ends.
inline Pose after(const Pose& pose, const Move& move) {
  const double half = move.turn / 2;
  const double chord = std::abs(half) < 1e-6 ? move.length : move.length * std::sin(half) / half;
  return {pose.position + chord * unit_vector(pose.heading + half), pose.heading + move.turn};
}

struct PathStep {
  Move move;
  Pose pose;  ///< of the rear axle, after the move
};

/// Its first step has the start's pose, and no move.
using Path = std::vector<PathStep>;

}  // namespace riskway
