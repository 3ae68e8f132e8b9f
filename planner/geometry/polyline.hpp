#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <limits>
#include <optional>
#include <vector>

#include "riskmap/math/geometry.hpp"

namespace riskway {

struct PolylinePlace {
  double station = 0;  ///< m along the line; beyond its ends, along its straight continuation
  double offset = 0;   ///< m to the left of it
};

/// Points joined by straight lines, which go on straight past the ends.
class Polyline {
 public:
  /// Drops repeated points. Throws std::invalid_argument unless two different ones remain.
  explicit Polyline(const std::vector<Eigen::Vector2d>& points);

  [[nodiscard]] const std::vector<Eigen::Vector2d>& points() const { return points_; }
  [[nodiscard]] double length() const { return stations_.back(); }
  [[nodiscard]] const Eigen::AlignedBox2d& bounds() const { return bounds_; }

  [[nodiscard]] Eigen::Vector2d point_at(double station) const;
  /// The heading is that of a chord of one metre, so it does not jump at a corner.
  [[nodiscard]] Pose pose_at(double station) const;

  /// Projects onto the nearest of the segments that reach into [from, to].
  [[nodiscard]] PolylinePlace locate(const Eigen::Vector2d& point, double from = 0,
                                     double to = std::numeric_limits<double>::infinity()) const;

  /// Appends the points from one station to another.
  void copy_between(double from, double to, std::vector<Eigen::Vector2d>& points) const;

 private:
  [[nodiscard]] std::size_t segment_at(double station) const;

  std::vector<Eigen::Vector2d> points_;
  std::vector<double> stations_;
  Eigen::AlignedBox2d bounds_;
};

/// Nothing unless two of the points differ.
std::optional<Polyline> line_through(const std::vector<Eigen::Vector2d>& points);

/// Replaces each corner by an arc of `radius`, or a tighter one where the corners are too close for that or it
/// would start more than `longest_cut` before the corner.
Polyline with_round_corners(const Polyline& line, double radius,
                            double longest_cut = std::numeric_limits<double>::infinity());

/// The parallel line `offset` to the left.
Polyline shifted_left(const Polyline& line, double offset);

/// A sideways move that starts with an offset and a slope, and is level at `target` after `length` metres.
struct SideStep {
  double offset = 0;
  double slope = 0;
  double target = 0;
  double length = 1;

  /// Moves `centre`, the pose of the line `distance` after the start, to where the step is there.
  [[nodiscard]] Pose applied_to(const Pose& centre, double distance) const;
};

}  // namespace riskway
