#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "riskmap/math/geometry.hpp"
#include "riskmap/math/jet.hpp"
#include "riskmap/math/spline.hpp"

namespace riskway {

/// The density (1/m^2) of an obstacle's centre at one time, in a window of its own that `pose` places in the world.
struct MapSlice {
  double time = 0;  ///< s
  Pose pose;
  Spline density;

  /// In the world.
  [[nodiscard]] Moments moments() const;
};

/// The same density in the world, with the slice's pose at its mean. A map of such slices travels between them.
MapSlice centred_slice(double time, Spline density_world);

/// The slices round a time, which is a `share` of the way from one to the other. Beyond the ends they are the same.
struct SliceBlend {
  const MapSlice* before;
  const MapSlice* after;
  double share;

  [[nodiscard]] Pose pose() const { return interpolate(before->pose, after->pose, share); }
};

/// One obstacle, or one of its manoeuvres, over time.
///
/// Between two slices, both are moved to the interpolated pose and then blended, so the obstacle travels instead of
/// fading out here and in there. Before the first slice and after the last, that slice holds.
struct IntensityMap {
  double weight = 1;             ///< The probability that this obstacle, or this manoeuvre, occurs.
  std::vector<MapSlice> slices;  ///< At least one, at increasing times.

  [[nodiscard]] SliceBlend blend_at(double time) const;
  [[nodiscard]] Pose pose_at(double time) const { return blend_at(time).pose(); }

  /// This map, which is that of an obstacle that starts at the origin heading along x, for one that starts at `start`.
  [[nodiscard]] IntensityMap placed_at(const Pose& start) const;

  /// How fast the window moves at slice `index` (m/s, world).
  [[nodiscard]] Eigen::Vector2d velocity_at_slice(int index) const;
};

/// The intensity (1/m^2) of the Poisson process that superposes `maps`, with derivatives in `point_world`.
Jet2 intensity(std::span<const IntensityMap> maps, double time, const Eigen::Vector2d& point_world);

/// The expected number of obstacle centres within `radius` of `centre_world`, with derivatives in the centre.
Jet2 expected_count(std::span<const IntensityMap> maps, double time, const Eigen::Vector2d& centre_world,
                    double radius);

/// Restates a function of the position in a local frame as one of the world position, given the frame's rotation.
inline Jet2 rotated_to_world(const Jet2& local, const Eigen::Matrix2d& rotation) {
  return {local.value, rotation * local.gradient, rotation * local.hessian * rotation.transpose()};
}

}  // namespace riskway
