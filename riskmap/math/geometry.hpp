#pragma once

#include <Eigen/Core>
#include <cmath>
#include <numbers>

namespace riskway {

inline constexpr double pi = std::numbers::pi;
inline constexpr double degree = pi / 180;

/// The same angle in [-pi, pi].
inline double wrap_angle(double angle) { return std::remainder(angle, 2 * pi); }

inline Eigen::Vector2d unit_vector(double angle) { return {std::cos(angle), std::sin(angle)}; }
inline Eigen::Vector2d turned_left(const Eigen::Vector2d& v) { return {-v.y(), v.x()}; }
inline double cross(const Eigen::Vector2d& a, const Eigen::Vector2d& b) { return a.x() * b.y() - a.y() * b.x(); }

/// Where a local frame lies in the world: its origin (m) and the anticlockwise angle of its x axis (rad).
struct Pose {
  Eigen::Vector2d position = Eigen::Vector2d::Zero();
  double heading = 0;

  /// Turns local directions into world directions.
  [[nodiscard]] Eigen::Matrix2d rotation() const {
    const Eigen::Vector2d axis = unit_vector(heading);
    Eigen::Matrix2d matrix;
    matrix << axis, turned_left(axis);
    return matrix;
  }
  [[nodiscard]] Eigen::Vector2d to_world(const Eigen::Vector2d& local) const { return position + rotation() * local; }
  [[nodiscard]] Eigen::Vector2d to_local(const Eigen::Vector2d& world) const {
    return rotation().transpose() * (world - position);
  }
};

/// The pose a `share` of the way from `from` to `to`, turning the short way round.
inline Pose interpolate(const Pose& from, const Pose& to, double share) {
  return {from.position + share * (to.position - from.position),
          from.heading + share * wrap_angle(to.heading - from.heading)};
}

/// All points within `radius` of a box that is centred on the origin with its length along x (m).
/// Boxes and circles are special cases, and growing a shape by a disk only adds to its radius.
struct Shape {
  double half_length = 0;
  double half_width = 0;
  double radius = 0;

  static Shape box(double length, double width) { return {length / 2, width / 2, 0}; }
  static Shape circle(double radius) { return {0, 0, radius}; }

  [[nodiscard]] Shape grown(double by) const { return {half_length, half_width, radius + by}; }
  [[nodiscard]] bool is_circle() const { return half_length == 0 && half_width == 0; }
  [[nodiscard]] double length() const { return 2 * (half_length + radius); }
  [[nodiscard]] double width() const { return 2 * (half_width + radius); }
  /// Distance from the centre to the farthest point.
  [[nodiscard]] double reach() const { return std::sqrt(half_length * half_length + half_width * half_width) + radius; }
  [[nodiscard]] double perimeter() const { return 4 * (half_length + half_width) + 2 * pi * radius; }
  [[nodiscard]] double area() const { return length() * width() - (4 - pi) * radius * radius; }
};

}  // namespace riskway
