#include "planner/reference/corridor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace riskway {
namespace {

enum Channel : std::uint8_t { left_channel = 2, right_channel = 3, speed_channel = 4 };

/// Toward a bend's centre of curvature the projection moves ever faster; this floor keeps it finite.
constexpr double min_projection_stiffness = 0.05;

}  // namespace

Corridor::Corridor(const std::vector<CorridorPoint>& points, double step)
    : origin_(points.at(0).position), points_(points), step_(step), has_edges_(points[0].left + points[0].right > 0) {
  control_points_.reserve(points.size());
  for (const CorridorPoint& point : points) {
    const Eigen::Vector2d local = point.position - origin_;
    control_points_.emplace_back(local.x(), local.y(), point.left, point.right, point.speed);
  }
}

std::size_t Corridor::index_at(double station) const {
  return static_cast<std::size_t>(std::clamp(station / step_, 0.0, static_cast<double>(points_.size() - 1)));
}

Corridor::Sample Corridor::sample(double station) const {
  const auto last_span = static_cast<double>(control_points_.size() - 3);
  const double knot = station / step_;
  const double span = knot > 1 ? std::min(std::floor(knot), last_span) : 1;
  const double t = std::clamp(knot - span, 0.0, 1.0);
  const Channels* points = &control_points_[static_cast<std::size_t>(span) - 1];

  const Channels slope = (points[2] - points[0]) / 2;
  const Channels bend = points[0] - 2 * points[1] + points[2];
  const Channels twist = points[3] - points[0] + 3 * (points[1] - points[2]);
  const double scale = 1 / step_;
  Sample result;
  result.col(0) = points[1] + bend / 6 + t * (slope + t * (bend / 2 + t / 6 * twist));
  result.col(1) = (slope + t * (bend + t / 2 * twist)) * scale;
  result.col(2) = (bend + t * twist) * (scale * scale);
  result.col(3) = twist * (scale * scale * scale);
  if (const double beyond = knot - span - t; beyond != 0) {
    result.col(0).head<2>() += beyond * step_ * result.col(1).head<2>();
    result.col(1).tail<3>().setZero();
    result.rightCols<2>().setZero();
  }
  return result;
}

// Newton's method on (point - path(s)) . path'(s) = 0.
double Corridor::project(const Eigen::Vector2d& relative, double near_station, Sample& there) const {
  constexpr int max_steps = 30;
  double station = near_station;
  for (int k = 0; k < max_steps; ++k) {
    there = sample(station);
    const Eigen::Vector2d apart = relative - there.col(0).head<2>();
    const double stiffness = there.col(1).head<2>().squaredNorm() - apart.dot(there.col(2).head<2>());
    const double step = apart.dot(there.col(1).head<2>()) / std::max(stiffness, min_projection_stiffness);
    if (std::abs(step) < 1e-9) break;
    // A long step could land on another stretch of a winding path.
    const double longest = apart.norm();
    station += std::clamp(step, -longest, longest);
  }
  return station;
}

CorridorPlace<double> Corridor::locate(const Eigen::Vector2d& point, double near_station) const {
  Sample there;
  const double station = project(point - origin_, near_station, there);
  const Eigen::Vector2d direction = there.col(1).head<2>();
  return {station,
          cross(direction, point - origin_ - there.col(0).head<2>()) / direction.norm(),
          std::atan2(direction.y(), direction.x()),
          there(left_channel, 0),
          there(right_channel, 0),
          there(speed_channel, 0)};
}

// The station's derivatives follow from differentiating the projection's equation implicitly.
CorridorPlace<Jet2> Corridor::locate_jet(const Eigen::Vector2d& point, double near_station) const {
  Sample there;
  Jet2 station{project(point - origin_, near_station, there)};
  const Eigen::Vector2d apart = point - origin_ - there.col(0).head<2>();
  const Eigen::Vector2d first = there.col(1).head<2>();
  const Eigen::Vector2d second = there.col(2).head<2>();
  const Eigen::Vector2d third = there.col(3).head<2>();
  const double stiffness = std::max(first.squaredNorm() - apart.dot(second), min_projection_stiffness);
  const Eigen::Vector2d slope = first / stiffness;
  station.gradient = slope;
  station.hessian = (second * slope.transpose() + slope * second.transpose() -
                     (3 * first.dot(second) - apart.dot(third)) * slope * slope.transpose()) /
                    stiffness;

  const double turn_rate = cross(first, second) / first.squaredNorm();
  const double turn_change = (cross(first, third) - 2 * turn_rate * first.dot(second)) / first.squaredNorm();
  const Eigen::Vector2d direction = first.normalized();
  const auto channel = [&](Channel row) { return chain(station, there(row, 0), there(row, 1), there(row, 2)); };
  return {station,
          {cross(direction, apart), turned_left(direction), -turn_rate * direction * slope.transpose()},
          chain(station, std::atan2(first.y(), first.x()), turn_rate, turn_change),
          channel(left_channel),
          channel(right_channel),
          channel(speed_channel)};
}

Eigen::Vector2d Corridor::point_at(double station, double offset) const {
  const Sample there = sample(station);
  return origin_ + there.col(0).head<2>() + offset * turned_left(there.col(1).head<2>().normalized());
}

Pose Corridor::pose_at(double station, double offset) const {
  const Sample there = sample(station);
  return {point_at(station, offset), std::atan2(there(1, 1), there(0, 1))};
}

double Corridor::curvature_between(double from, double to) const {
  const Eigen::Vector2d first = sample(from).col(1).head<2>();
  const Eigen::Vector2d last = sample(to).col(1).head<2>();
  return std::atan2(cross(first, last), first.dot(last)) / (to - from);
}

double Corridor::nearest_station(const Eigen::Vector2d& point, const Eigen::Vector2d& direction) const {
  double best_station = 0;
  double best_score = std::numeric_limits<double>::infinity();
  for (std::size_t k = 0; k < control_points_.size(); ++k) {
    const CorridorPlace<double> place = locate(point, static_cast<double>(k) * step_);
    const double distance = (point_at(place.station, 0) - point).norm();
    const bool outside = place.offset > place.left || place.offset < -place.right;
    const bool past_an_end = place.station < 0 || place.station > static_cast<double>(control_points_.size()) * step_;
    const double width = place.left + place.right;
    const double score = distance + width * ((outside ? 2 : 0) + (past_an_end ? 1 : 0)) -
                         0.25 * width * direction.dot(unit_vector(place.heading));
    if (score < best_score - 0.01 * width) {
      best_score = score;
      best_station = place.station;
    }
  }
  return best_station;
}

}  // namespace riskway
