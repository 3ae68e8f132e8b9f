#pragma once

#include <Eigen/Core>
#include <limits>
#include <vector>

#include "riskmap/math/geometry.hpp"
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

/// What a corridor is made from, at one station.
struct CorridorPoint {
  Eigen::Vector2d position;
  double speed = 0;
  double left = 0;  ///< m; both are 0 where there are no edges
  double right = 0;
  double tolerance = std::numeric_limits<double>::infinity();  ///< m; how far from the path is still close to it
  double speed_limit = std::numeric_limits<double>::infinity();
};

/// A twice differentiable reference path, with the width to each side and a speed. It goes on straight past its ends.
class Corridor {
 public:
  /// At least four points, `step` apart. The first is at station 0.
  Corridor(const std::vector<CorridorPoint>& points, double step);

  /// Whether it runs along a road, whose edges are its widths.
  [[nodiscard]] bool has_edges() const { return has_edges_; }

  /// The station of the path's nearest point. Where the path passes several times about as near, the one that runs
  /// most nearly along `direction` wins, and then the first.
  [[nodiscard]] double nearest_station(const Eigen::Vector2d& point, const Eigen::Vector2d& direction) const;

  /// Projects `point` onto the stretch of path round `near_station`. Does not allocate.
  [[nodiscard]] CorridorPlace<double> locate(const Eigen::Vector2d& point, double near_station) const;
  [[nodiscard]] CorridorPlace<Jet2> locate_jet(const Eigen::Vector2d& point, double near_station) const;

  /// The point `offset` to the left of `station`.
  [[nodiscard]] Eigen::Vector2d point_at(double station, double offset) const;

  /// The same, facing along the path.
  [[nodiscard]] Pose pose_at(double station, double offset = 0) const;
  /// The mean between two stations (1/m).
  [[nodiscard]] double curvature_between(double from, double to) const;

  [[nodiscard]] double speed_at(double station) const { return points_[index_at(station)].speed; }
  [[nodiscard]] double speed_limit_at(double station) const { return points_[index_at(station)].speed_limit; }
  [[nodiscard]] double tolerance_at(double station) const { return points_[index_at(station)].tolerance; }
  /// That of the last point.
  [[nodiscard]] double last_station() const { return static_cast<double>(points_.size() - 1) * step_; }

 private:
  [[nodiscard]] std::size_t index_at(double station) const;

  /// x, y, left, right, speed.
  using Channels = Eigen::Matrix<double, 5, 1>;
  /// The channels and their first three derivatives in the station.
  using Sample = Eigen::Matrix<double, 5, 4>;

  [[nodiscard]] Sample sample(double station) const;
  [[nodiscard]] double project(const Eigen::Vector2d& relative, double near_station, Sample& there) const;

  Eigen::Vector2d origin_;                // subtracted from all points, so that large coordinates lose no digits
  std::vector<Channels> control_points_;  // of a uniform cubic B-spline
  std::vector<CorridorPoint> points_;
  double step_;
  bool has_edges_;
};

}  // namespace riskway
