#pragma once

#include <cmath>
#include <limits>

#include "riskmap/math/geometry.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

/// What a sensor covers.
struct FieldOfView {
  double range = std::numeric_limits<double>::infinity();  ///< m
  bool has_occlusion = false;
  double opening = 2 * pi;                          ///< rad, about the vehicle's heading
  Eigen::Vector2d mount = Eigen::Vector2d::Zero();  ///< in the vehicle's frame

  [[nodiscard]] bool is_all_round() const { return opening >= 2 * pi; }
  /// The sensor's pose, on a vehicle at `body`.
  [[nodiscard]] Pose eye_on(const Pose& body) const { return {body.to_world(mount), body.heading}; }

  [[nodiscard]] bool faces(const Pose& eye, const Eigen::Vector2d& direction) const {
    return is_all_round() || direction.dot(unit_vector(eye.heading)) >= std::cos(opening / 2) * direction.norm();
  }
  /// Whatever may stand in between.
  [[nodiscard]] bool covers(const Pose& eye, const Eigen::Vector2d& point) const {
    return (point - eye.position).squaredNorm() <= square(range) && faces(eye, point - eye.position);
  }
};

}  // namespace riskway
