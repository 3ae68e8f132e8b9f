#pragma once

#include <array>
#include <span>
#include <vector>

#include "planner/model/driving_style.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/single_track.hpp"
#include "planner/route/surroundings.hpp"

namespace riskway {

/// A half-plane that a corner of the footprint has to stay in: normal . corner >= offset + least_gap.
struct CornerLimit {
  Eigen::Vector2d normal;
  double offset = 0;
  Eigen::Vector2d corner;  ///< from the rear axle, in the body's frame
  double least_gap = 0;

  /// The gap to the line, less what the corner closes on it in `half_step` before or after now. `height` is the normal
  /// times the rear axle's position, and `direction` is the body's. `slide` is the normal times any velocity beyond
  /// `speed` along that.
  template <class T, class Slide = double>
  [[nodiscard]] T gap(const T& height, const std::array<T, 2>& direction, const T& speed, const T& yaw_rate,
                      double half_step, const Slide& slide = 0) const {
    constexpr double rounding = 0.02;  // m
    const T ahead = normal.x() * direction[0] + normal.y() * direction[1];
    const T left = normal.y() * direction[0] - normal.x() * direction[1];
    const T closing = half_step * (speed * ahead + yaw_rate * (corner.x() * left - corner.y() * ahead) + slide);
    return height + corner.x() * ahead + corner.y() * left - root(square(closing) + rounding * rounding) +
           (rounding - offset);
  }
};

/// A convex region round the footprint at one node, which cuts off the nearest of what stands. Each of its sides
/// limits the two corners that face it. The safety check catches what it misses.
struct FreeRegion {
  static constexpr int most_limits = 8;

  std::array<CornerLimit, most_limits> all{};
  std::size_t count = 0;
  double speed = 0;  ///< m/s; the guess's, unsigned

  [[nodiscard]] std::span<const CornerLimit> limits() const { return std::span(all).first(count); }
};

/// One for each node of a guess, relative to `origin`; the first is empty. Where the guess grazes something, the region
/// pushes it aside. Where it runs into something, the last free region holds for all later nodes.
std::vector<FreeRegion> free_regions(const Plan& guess, const Vehicle& vehicle, const DrivingStyle& style,
                                     double least_gap, const Surroundings& surroundings, const Eigen::Vector2d& origin);

}  // namespace riskway
