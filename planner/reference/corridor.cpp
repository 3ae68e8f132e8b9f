#include "planner/reference/corridor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace riskway {
namespace {

/// A uniform cubic B-spline in a station, and its first `Count - 1` derivatives. `beyond` is how far the station is
/// past an end, in steps, where this gives the end's.
template <int Count, int Size>
Eigen::Matrix<double, Size, Count> spline_at(const std::vector<Eigen::Matrix<double, Size, 1>>& control_points,
                                             double station, double step, double& beyond) {
  using Point = Eigen::Matrix<double, Size, 1>;
  const double scale = 1 / step;
  const double knot = station * scale;
  const auto span = static_cast<int>(knot > 1 ? std::min(knot, static_cast<double>(control_points.size() - 3)) : 1);
  const double t = std::clamp(knot - span, 0.0, 1.0);
  beyond = knot - span - t;
  const Point* points = &control_points[span - 1];
  const Point slope = (points[2] - points[0]) / 2;
  const Point bend = points[0] - 2 * points[1] + points[2];
  const Point twist = points[3] - points[0] + 3 * (points[1] - points[2]);
  Eigen::Matrix<double, Size, Count> result;
  result.col(0) = points[1] + bend * (1.0 / 6) + t * (slope + t * (bend / 2 + t * (1.0 / 6) * twist));
  result.col(1) = (slope + t * (bend + t / 2 * twist)) * scale;
  result.col(2) = (bend + t * twist) * (scale * scale);
  if constexpr (Count > 3) result.col(3) = twist * (scale * scale * scale);
  return result;
}

}  // namespace

Corridor::Corridor(const std::vector<CorridorPoint>& points, double step)
    : origin_(points.at(0).position), points_(points), step_(step), has_edges_(points[0].left + points[0].right > 0) {
  path_.reserve(points.size());
  sides_.reserve(points.size());
  for (const CorridorPoint& point : points) {
    path_.emplace_back(point.position - origin_);
    sides_.emplace_back(point.left, point.right, point.speed);
  }
}

std::size_t Corridor::index_at(double station) const {
  return static_cast<std::size_t>(std::clamp(station / step_, 0.0, static_cast<double>(points_.size() - 1)));
}

[[gnu::flatten]] Corridor::PathSample Corridor::path_at(double station) const {
  double beyond = 0;
  PathSample path = spline_at<4>(path_, station, step_, beyond);
  if (beyond == 0) return path;
  path.col(0) += beyond * step_ * path.col(1);
  path.rightCols<2>().setZero();
  return path;
}

[[gnu::flatten]] Corridor::SideSample Corridor::sides_at(double station) const {
  double beyond = 0;
  SideSample sides = spline_at<3>(sides_, station, step_, beyond);
  if (beyond != 0) sides.rightCols<2>().setZero();
  return sides;
}

// Newton's method on (point - path(s)) . path'(s) = 0.
[[gnu::flatten]] Corridor::Foot Corridor::project(const Eigen::Vector2d& point, double near_station) const {
  constexpr int max_steps = 30;
  constexpr double last_step = 1e-4;  // m; the error after it is about its square
  Foot foot{near_station, {}, {}};
  for (int k = 0; k < max_steps; ++k) {
    foot.path = path_at(foot.station);
    foot.apart = point - origin_ - foot.path.col(0);
    const double stiffness = foot.path.col(1).squaredNorm() - foot.apart.dot(foot.path.col(2));
    const double step = foot.apart.dot(foot.path.col(1)) / std::max(stiffness, min_projection_stiffness);
    if (std::abs(step) < last_step) {
      foot.station += step;
      foot.apart -= step * foot.path.col(1);
      foot.path.leftCols<3>() += step * foot.path.rightCols<3>().eval();
      break;
    }
    // A long step could land on another stretch of a winding path.
    const bool is_long = step * step > foot.apart.squaredNorm();
    foot.station += is_long ? std::copysign(foot.apart.norm(), step) : step;
  }
  return foot;
}

[[gnu::flatten]] CorridorPlace<double> Corridor::locate(const Eigen::Vector2d& point, double near_station) const {
  const Foot foot = project(point, near_station);
  const Eigen::Vector2d direction = foot.path.col(1).normalized();
  const Eigen::Vector3d sides = sides_at(foot.station).col(0);
  return {foot.station, cross(direction, foot.apart), direction, 0, sides[0], sides[1], sides[2]};
}

Eigen::Vector2d Corridor::point_at(double station, double offset) const {
  const PathSample path = path_at(station);
  return origin_ + path.col(0) + offset * turned_left(path.col(1).normalized());
}

Pose Corridor::pose_at(double station, double offset) const {
  const PathSample path = path_at(station);
  return {point_at(station, offset), std::atan2(path(1, 1), path(0, 1))};
}

[[gnu::flatten]] double Corridor::curvature_between(double from, double to) const {
  const Eigen::Vector2d first = path_at(from).col(1);
  const Eigen::Vector2d last = path_at(to).col(1);
  return std::atan2(cross(first, last), first.dot(last)) / (to - from);
}

double Corridor::nearest_station(const Eigen::Vector2d& point, const Eigen::Vector2d& direction) const {
  double best_station = 0;
  double best_score = std::numeric_limits<double>::infinity();
  for (std::size_t k = 0; k < path_.size(); ++k) {
    const CorridorPlace<double> place = locate(point, static_cast<double>(k) * step_);
    const double distance = (point_at(place.station, 0) - point).norm();
    const bool outside = place.offset > place.left || place.offset < -place.right;
    const bool past_an_end = place.station < 0 || place.station > static_cast<double>(path_.size()) * step_;
    const double width = place.left + place.right;
    const double score =
        distance + width * ((outside ? 2 : 0) + (past_an_end ? 1 : 0)) - 0.25 * width * direction.dot(place.direction);
    if (score < best_score - 0.01 * width) {
      best_score = score;
      best_station = place.station;
    }
  }
  return best_station;
}

}  // namespace riskway
