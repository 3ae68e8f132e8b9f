#pragma once

#include <Eigen/Core>
#include <vector>

#include "planner/route/smooth_path.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

/// Where a point lies in a corridor. `T` is double, or Jet2 for derivatives in the point.
template <class T>
struct CorridorPlace {
  T station;  ///< m along the path
  T offset;   ///< m to the left of it
  T heading;  ///< rad; the path's direction there
  T left;     ///< drivable width there (m)
  T right;
  T speed;  ///< m/s; what suits the bends there and ahead
};

/// How fast a corridor is meant to be driven.
struct SpeedProfile {
  double cruise_speed = 1;
  double lateral_acceleration = 2.5;  ///< m/s^2 in bends
  double deceleration = 1.5;          ///< m/s^2 ahead of bends
};

/// A twice differentiable reference path, with the width to each side and a speed. It goes on straight past its ends.
class Corridor {
 public:
  /// Follows the road's centreline. The widths are measured from the smooth path to the true edges.
  Corridor(const Road& road, const SpeedProfile& profile);
  /// A straight line without edges, whose station is 0 at `start`.
  Corridor(const Pose& start, double speed);

  [[nodiscard]] bool has_edges() const { return has_edges_; }

  /// The station of the path's nearest point. Where the path passes several times about as near, the one that runs
  /// most nearly along `direction` wins, and then the first.
  [[nodiscard]] double nearest_station(const Eigen::Vector2d& point, const Eigen::Vector2d& direction) const;

  /// Projects `point` onto the stretch of path round `near_station`. Does not allocate.
  [[nodiscard]] CorridorPlace<double> locate(const Eigen::Vector2d& point, double near_station) const;
  [[nodiscard]] CorridorPlace<Jet2> locate_jet(const Eigen::Vector2d& point, double near_station) const;

  /// The point `offset` to the left of `station`.
  [[nodiscard]] Eigen::Vector2d point_at(double station, double offset) const;

  [[nodiscard]] double speed_at(double station) const;
  /// Infinite where there is none.
  [[nodiscard]] double speed_limit_at(double station) const;
  /// That of the centreline's last point.
  [[nodiscard]] double end_station() const { return end_station_; }

 private:
  [[nodiscard]] std::size_t index_at(double station) const;
  void narrow_to(const Road& road, const SampledPath& path);

  /// x, y, left, right, speed.
  using Channels = Eigen::Matrix<double, 5, 1>;
  /// The channels and their first three derivatives in the station.
  using Sample = Eigen::Matrix<double, 5, 4>;

  [[nodiscard]] Sample sample(double station) const;
  [[nodiscard]] double project(const Eigen::Vector2d& relative, double near_station, Sample& there) const;

  Eigen::Vector2d origin_;                // subtracted from all points, so that large coordinates lose no digits
  std::vector<Channels> control_points_;  // of a uniform cubic B-spline
  std::vector<double> speed_limits_;      // one for each of them, or none
  double step_ = 1;
  double end_station_ = 0;
  bool has_edges_ = false;
};

}  // namespace riskway
