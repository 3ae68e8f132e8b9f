#include "planner/reference/lane_corridor.hpp"

#include <algorithm>
#include <cmath>

#include "planner/map/road_patch.hpp"
#include "planner/reference/speed_profile.hpp"

namespace riskway {
namespace {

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

/// Where the road runs into another stretch of itself, the corridor keeps to about its own.
void measure_band(const Route& route, const Corridor& line, double step, std::span<CorridorPoint> points) {
  const BoxIndex segments = index_segments(route);
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Pose pose = line.pose_at(static_cast<double>(k) * step);
    const Eigen::Vector2d normal = turned_left(unit_vector(pose.heading));
    const RoadPatch patch(route, pose.position, 2 * (route.left + route.right), &segments);
    points[k].left = drivable_distance(patch, pose.position, normal, route.left + 0.6 * route.right);
    points[k].right = drivable_distance(patch, pose.position, -normal, route.right + 0.6 * route.left);
  }
}

/// The body is tested at only a few stations, and an island's tip or a bend's inner corner must not fit between them.
void lengthen_narrows(double reach, double step, std::span<CorridorPoint> points) {
  const std::vector<CorridorPoint> measured(points.begin(), points.end());
  const std::ptrdiff_t span = std::lround(reach / step);
  for (std::ptrdiff_t k = 0; k < std::ssize(points); ++k) {
    for (std::ptrdiff_t other = std::max(k, span) - span; other <= std::min(k + span, std::ssize(points) - 1);
         ++other) {
      points[k].left = std::min(points[k].left, measured[other].left);
      points[k].right = std::min(points[k].right, measured[other].right);
    }
  }
}

void measure_area(const Route& route, const Corridor& line, const SampledPath& path, std::span<CorridorPoint> points) {
  constexpr double widest = 13;     // m; three more lanes
  constexpr double steepest = 0.4;  // so that a side road's mouth is no pocket to get caught in
  const RoadPatch patch(route, route.centerline.front(), 0);
  for (const double sign : {1, -1}) {
    const auto width = sign > 0 ? &CorridorPoint::left : &CorridorPoint::right;
    for (std::size_t k = 0; k < points.size(); ++k) {
      const double station = static_cast<double>(k) * path.step;
      const Eigen::Vector2d point = line.point_at(station, 0);
      // Where the map ends, the lane goes on. Inside a bend, the corridor stays short of its centre.
      const bool is_mapped =
          patch.contains(line.point_at(station - 1, 0)) && patch.contains(line.point_at(station + 1, 0));
      const double limit = std::clamp(0.7 / std::max(sign * curvature_at(path, k), 1e-6), route.left, widest);
      points[k].*width =
          is_mapped ? drivable_distance(patch, point, line.point_at(station, sign) - point, limit, 92) : widest;
    }
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t k = 1; k < points.size(); ++k) {
        points[k].*width = std::min(points[k].*width, points[k - 1].*width + steepest * path.step);
      }
      std::ranges::reverse(points);
    }
  }
}

void set_speed_limits(const Route& route, const Corridor& line, double step, std::span<CorridorPoint> points) {
  double station = corridor_overhang(route);
  for (std::size_t k = 0, next = 0; k < route.speed_limits.size(); ++k) {
    station = line.locate(route.centerline[k], station).station;
    const bool is_last = k + 1 == route.speed_limits.size();
    for (; next < points.size() && (is_last || static_cast<double>(next) * step <= station); ++next) {
      points[next].speed_limit = route.speed_limits[k];
    }
  }
}

/// A lower limit is reached a second early, as the ego lags behind the speed that it wants. After it the speed rises
/// no faster than the ego can follow: a place at which it would be far too slow is one that it shuns.
void slow_down_for_limits(const DrivingStyle& style, double step, std::span<CorridorPoint> points) {
  double reachable = std::numeric_limits<double>::infinity();
  for (std::ptrdiff_t k = 0; k < std::ssize(points); ++k) {
    const double limit = points[k].speed_limit;
    reachable = std::min(limit, std::sqrt(square(reachable) + 2 * style.bend_braking * step));
    points[k].speed = std::min(points[k].speed, reachable);
    const bool drops = k > 0 && limit < points[k - 1].speed_limit;
    for (auto early = drops ? std::max<std::ptrdiff_t>(0, k - std::lround(limit / step)) : k; early <= k; ++early) {
      points[early].speed = std::min(points[early].speed, limit);
    }
  }
  slow_down_ahead(style.bend_braking, step, points);
}

}  // namespace

Corridor lane_corridor(const Route& route, const DrivingStyle& style, double top_speed) {
  // Smoothing near the origin loses no digits.
  Route local{route.centerline, route.left, route.right};
  for (Eigen::Vector2d& point : local.centerline) point -= route.centerline.front();
  const SampledPath path = smooth_centerline(local, corridor_overhang(route));
  std::vector<CorridorPoint> points;
  points.reserve(path.points.size());
  for (const Eigen::Vector2d& point : path.points) points.push_back({route.centerline.front() + point});
  set_bend_speeds(path, style, top_speed, points);
  slow_down_ahead(style.bend_braking, path.step, points);

  const Corridor line(points, path.step);
  if (route.area() != nullptr) {
    measure_area(route, line, path, points);
  } else {
    measure_band(route, line, path.step, points);
  }
  lengthen_narrows(style.edge_reach, path.step, points);
  set_speed_limits(route, line, path.step, points);
  slow_down_for_limits(style, path.step, points);
  return {points, path.step};
}

}  // namespace riskway
