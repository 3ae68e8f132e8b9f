#pragma once

#include <Eigen/Core>
#include <span>

namespace riskway {

/// The velocities v with normal · v >= offset. The normal is a unit vector.
struct HalfPlane {
  Eigen::Vector2d normal;
  double offset = 0;  ///< m/s

  /// Negative inside.
  [[nodiscard]] double violation(const Eigen::Vector2d& velocity) const { return offset - normal.dot(velocity); }
};

/// The velocity of at most `top_speed` in all half-planes that is nearest to `wanted`. If there is none, the soft ones
/// all give way by the same, least amount. The hard ones must permit standing still.
Eigen::Vector2d nearest_permitted(const Eigen::Vector2d& wanted, double top_speed, std::span<const HalfPlane> hard,
                                  std::span<const HalfPlane> soft);

}  // namespace riskway
