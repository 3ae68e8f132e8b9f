#include "planner/reference/speed_profile.hpp"

#include <algorithm>
#include <vector>

namespace riskway {

// Averaging the curvature over about a second of driving keeps a polyline's kinks from counting as bends.
void set_bend_speeds(const SampledPath& path, const DrivingStyle& style, double top_speed,
                     std::span<CorridorPoint> points) {
  const std::ptrdiff_t count = std::ssize(points);
  std::vector<double> turned(count + 1);
  for (std::ptrdiff_t k = 0; k < count; ++k) turned[k + 1] = turned[k] + curvature_at(path, k) * path.step;
  const auto speed_for = [&](std::ptrdiff_t k, double speed) {
    const auto reach = static_cast<std::ptrdiff_t>(0.5 * speed / path.step);
    const double turn = turned[std::min(count, k + reach + 1)] - turned[std::max<std::ptrdiff_t>(0, k - reach)];
    const double radius = static_cast<double>(2 * reach + 1) * path.step / std::max(std::abs(turn), 1e-12);
    return std::min({top_speed, std::sqrt(style.lateral_acceleration * radius), style.yaw_rate * radius});
  };
  for (std::ptrdiff_t k = 0; k < count; ++k) points[k].speed = speed_for(k, speed_for(k, top_speed));
}

// Spreading a step in curvature over a length l moves the path by about step * l^2 / 8, which may use 3/8 of
// the tolerance.
void allow_for_steering(const SampledPath& path, const Vehicle& vehicle, double least_speed,
                        std::span<CorridorPoint> points) {
  const std::ptrdiff_t count = std::ssize(points);
  for (const std::ptrdiff_t reach : {1, 3, 8}) {
    for (std::ptrdiff_t k = reach + 1; k + reach + 1 < count; ++k) {
      const double before = curvature_at(path, k - reach);
      const double later = curvature_at(path, k + reach);
      const double change = std::max(std::abs(later - before), 1e-9);
      const double length = std::max(2.0 * reach * path.step, std::sqrt(3 * points[k].tolerance / change));
      const double steering =
          std::max(std::abs(vehicle.steering_for(later, 1) - vehicle.steering_for(before, 1)), 1e-9);
      const double ratio = vehicle.steering_rate_bound() * length / steering;
      const double speed = std::max(least_speed, vehicle.turns_on_the_spot() ? std::sqrt(ratio) : ratio);
      for (CorridorPoint& point : points.subspan(k - reach, 2 * reach + 1)) point.speed = std::min(point.speed, speed);
    }
  }
}

void slow_down_ahead(double braking, double step, std::span<CorridorPoint> points) {
  for (std::ptrdiff_t k = std::ssize(points) - 2; k >= 0; --k) {
    points[k].speed = std::min(points[k].speed, std::sqrt(square(points[k + 1].speed) + 2 * braking * step));
  }
}

}  // namespace riskway
