#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "riskmap/math/geometry.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

/// Where a point lies in a corridor. `T` is double, or a jet.
template <class T>
struct CorridorPlace {
  T station;                  ///< m along the path
  T offset;                   ///< m to the left of it
  Eigen::Vector2d direction;  ///< of the path there, as a unit vector
  T turn;                     ///< rad; 0, with the derivatives of that direction's angle
  T left;                     ///< drivable width there (m)
  T right;
  T speed;  ///< m/s; what suits the bends there and ahead

  [[nodiscard]] double heading() const { return std::atan2(direction.y(), direction.x()); }
};

/// What a corridor is made from, at one station.
struct CorridorPoint {
  Eigen::Vector2d position;
  double speed = 0;
  double left = 0;  ///< m; both are 0 where there are no edges
  double right = 0;
  double tolerance = std::numeric_limits<double>::infinity();  ///< m; how far from the path is still close to it
  double speed_limit = std::numeric_limits<double>::infinity();
  double gap = std::numeric_limits<double>::infinity();  ///< m that a body on the path has to what stands, about here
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
  /// The same with derivatives, for a point that is given from `origin`.
  template <class T>
  [[nodiscard]] CorridorPlace<T> locate_jet(const Eigen::Vector2d& origin, const std::array<T, 2>& point,
                                            double near_station) const;

  /// The point `offset` to the left of `station`.
  [[nodiscard]] Eigen::Vector2d point_at(double station, double offset) const;

  /// The same, facing along the path.
  [[nodiscard]] Pose pose_at(double station, double offset = 0) const;
  /// The mean between two stations (1/m).
  [[nodiscard]] double curvature_between(double from, double to) const;

  [[nodiscard]] double speed_at(double station) const { return points_[index_at(station)].speed; }
  [[nodiscard]] double speed_limit_at(double station) const { return points_[index_at(station)].speed_limit; }
  [[nodiscard]] double tolerance_at(double station) const { return points_[index_at(station)].tolerance; }
  [[nodiscard]] double gap_at(double station) const { return points_[index_at(station)].gap; }
  /// That of the last point.
  [[nodiscard]] double last_station() const { return static_cast<double>(points_.size() - 1) * step_; }

 private:
  [[nodiscard]] std::size_t index_at(double station) const;

  /// The path, and its first three derivatives in the station.
  using PathSample = Eigen::Matrix<double, 2, 4>;
  /// The left and right widths and the speed, and their first two derivatives.
  using SideSample = Eigen::Matrix3d;

  /// The foot of a point on the path.
  struct Foot {
    double station = 0;
    Eigen::Vector2d apart;  // from the path to the point
    PathSample path;
  };

  /// Toward a bend's centre of curvature the projection moves ever faster; this floor keeps it finite.
  static constexpr double min_projection_stiffness = 0.05;

  [[nodiscard]] PathSample path_at(double station) const;
  [[nodiscard]] SideSample sides_at(double station) const;
  [[nodiscard]] Foot project(const Eigen::Vector2d& point, double near_station) const;

  Eigen::Vector2d origin_;             // subtracted from all points, so that large coordinates lose no digits
  std::vector<Eigen::Vector2d> path_;  // the control points of uniform cubic B-splines
  std::vector<Eigen::Vector3d> sides_;
  std::vector<CorridorPoint> points_;
  double step_;
  bool has_edges_;
};

// The station's derivatives follow from differentiating the projection's equation implicitly.
template <class T>
CorridorPlace<T> Corridor::locate_jet(const Eigen::Vector2d& origin, const std::array<T, 2>& point,
                                      double near_station) const {
  const Foot foot = project(origin + Eigen::Vector2d(value_of(point[0]), value_of(point[1])), near_station);
  const Eigen::Vector2d first = foot.path.col(1);
  const Eigen::Vector2d second = foot.path.col(2);
  const Eigen::Vector2d third = foot.path.col(3);
  const double give = 1 / std::max(first.squaredNorm() - foot.apart.dot(second), min_projection_stiffness);
  const Eigen::Vector2d slope = first * give;
  const Eigen::Vector2d half = give * (second - (3 * first.dot(second) - foot.apart.dot(third)) / 2 * slope);
  const T station = compose(Jet2{foot.station, slope, half * slope.transpose() + slope * half.transpose()}, point);

  const double per_square = 1 / first.squaredNorm();
  const double turn_rate = cross(first, second) * per_square;
  const double turn_change = (cross(first, third) - 2 * turn_rate * first.dot(second)) * per_square;
  const Eigen::Vector2d direction = first * std::sqrt(per_square);
  const Jet2 offset{cross(direction, foot.apart), turned_left(direction), -turn_rate * direction * slope.transpose()};
  const SideSample sides = sides_at(foot.station);
  const auto side = [&](int row) { return chain(station, sides(row, 0), sides(row, 1), sides(row, 2)); };
  return {station, compose(offset, point), direction, chain(station, 0, turn_rate, turn_change), side(0), side(1),
          side(2)};
}

}  // namespace riskway
