#include "planner/route/corridor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "planner/geometry/road_patch.hpp"

namespace riskway {
namespace {

enum Channel : std::uint8_t { left_channel = 2, right_channel = 3, speed_channel = 4 };

/// Toward a bend's centre of curvature the projection moves ever faster; this floor keeps it finite.
constexpr double min_projection_stiffness = 0.05;

/// How far the road reaches from `point` in `direction`, up to `limit`.
double drivable_distance(const RoadPatch& patch, const Eigen::Vector2d& point, const Eigen::Vector2d& direction,
                         double limit, int strides = 16) {
  double inside = 0;
  double stride = limit / strides;
  for (int k = 0; k < strides && patch.contains(point + (inside + stride) * direction); ++k) inside += stride;
  for (int halving = 0; halving < 16 && inside < limit; ++halving) {
    stride /= 2;
    if (patch.contains(point + (inside + stride) * direction)) inside += stride;
  }
  return inside;
}

std::vector<double> speeds_along(const SampledPath& path, const SpeedProfile& profile) {
  // Averaging the curvature over about a second of driving keeps a polyline's kinks from counting as bends.
  const auto count = static_cast<std::ptrdiff_t>(path.points.size());
  std::vector<double> turned(count + 1);
  for (std::ptrdiff_t k = 0; k < count; ++k) turned[k + 1] = turned[k] + curvature_at(path, k) * path.step;
  const auto speed_for = [&](std::ptrdiff_t k, double speed) {
    const auto reach = static_cast<std::ptrdiff_t>(0.5 * speed / path.step);
    const double turn = turned[std::min(count, k + reach + 1)] - turned[std::max<std::ptrdiff_t>(0, k - reach)];
    const double curvature = std::abs(turn) / (static_cast<double>(2 * reach + 1) * path.step);
    return std::min(profile.cruise_speed, std::sqrt(profile.lateral_acceleration / std::max(curvature, 1e-12)));
  };
  std::vector<double> speeds(count, profile.cruise_speed);
  for (std::ptrdiff_t k = count - 2; k >= 0; --k) {
    const double can_slow_from = std::sqrt(square(speeds[k + 1]) + 2 * profile.deceleration * path.step);
    speeds[k] = std::min(speed_for(k, speed_for(k, profile.cruise_speed)), can_slow_from);
  }
  return speeds;
}

}  // namespace

Corridor::Corridor(const Road& road, const SpeedProfile& profile) : origin_(road.centerline.at(0)), has_edges_(true) {
  Road local = road;
  local.area.reset();
  for (Eigen::Vector2d& point : local.centerline) point -= origin_;
  const SampledPath path = smooth_centerline(local);
  const std::vector<double> speeds = speeds_along(path, profile);
  step_ = path.step;

  const double width = road.left + road.right;
  const BoxIndex segments = index_segments(local);
  const std::size_t last = path.points.size() - 1;
  for (std::size_t k = 0; k <= last; ++k) {
    const Eigen::Vector2d& before = path.points[k == 0 ? 0 : k - 1];
    const Eigen::Vector2d& after = path.points[std::min(k + 1, last)];
    const Eigen::Vector2d on_spline = k == 0 || k == last ? path.points[k] : (before + 4 * path.points[k] + after) / 6;
    const Eigen::Vector2d normal = turned_left(after - before).normalized();
    const RoadPatch patch(local, on_spline, 2 * width, &segments);
    // Where the road runs into another stretch of itself, the corridor keeps to about its own.
    const double left = drivable_distance(patch, on_spline, normal, road.left + 0.6 * road.right);
    const double right = drivable_distance(patch, on_spline, -normal, road.right + 0.6 * road.left);
    control_points_.emplace_back(path.points[k].x(), path.points[k].y(), left, right, speeds[k]);
  }
  end_station_ = locate(road.centerline.back(), static_cast<double>(last) * step_ - 3 * width).station;
  if (road.area) narrow_to(road, path);
  double station = 3 * width;
  for (std::size_t k = 0; k < road.speed_limits.size(); ++k) {
    station = locate(road.centerline[k], station).station;
    speed_limits_.resize(std::max(speed_limits_.size(), index_at(station) + 1), road.speed_limits[k]);
  }
}

void Corridor::narrow_to(const Road& road, const SampledPath& path) {
  constexpr double widest = 9;      // m; two more lanes
  constexpr double steepest = 0.4;  // so that a side road's mouth is no pocket to get caught in
  const RoadPatch patch(road, origin_, 0);
  for (const Channel side : {left_channel, right_channel}) {
    const double sign = side == left_channel ? 1 : -1;
    for (std::size_t k = 0; k < control_points_.size(); ++k) {
      const double station = static_cast<double>(k) * step_;
      const Eigen::Vector2d point = point_at(station, 0);
      // Where the map ends, the lane goes on. Inside a bend, the corridor stays short of its centre.
      if (!patch.contains(point_at(station - 1, 0)) || !patch.contains(point_at(station + 1, 0))) {
        control_points_[k][side] = widest;
        continue;
      }
      const double limit = std::clamp(0.7 / std::max(sign * curvature_at(path, k), 1e-6), road.left, widest);
      control_points_[k][side] = drivable_distance(patch, point, point_at(station, sign) - point, limit, 64);
    }
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t k = 1; k < control_points_.size(); ++k) {
        control_points_[k][side] = std::min(control_points_[k][side], control_points_[k - 1][side] + steepest * step_);
      }
      std::ranges::reverse(control_points_);
    }
  }
}

std::size_t Corridor::index_at(double station) const {
  return static_cast<std::size_t>(std::clamp(station / step_, 0.0, static_cast<double>(control_points_.size() - 1)));
}

double Corridor::speed_at(double station) const { return control_points_[index_at(station)][speed_channel]; }

double Corridor::speed_limit_at(double station) const {
  if (speed_limits_.empty()) return std::numeric_limits<double>::infinity();
  return speed_limits_[std::min(index_at(station), speed_limits_.size() - 1)];
}

Corridor::Corridor(const Pose& start, double speed) : origin_(start.position) {
  const Eigen::Vector2d direction = unit_vector(start.heading);
  for (int k = 0; k < 4; ++k) control_points_.emplace_back(k * direction.x(), k * direction.y(), 0, 0, speed);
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
