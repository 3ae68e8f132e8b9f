#include "planner/reference/smooth_path.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

SampledPath resample(const std::vector<Eigen::Vector2d>& polyline, double wanted_step) {
  constexpr double max_steps = 200'000;
  double length = 0;
  for (std::size_t k = 1; k < polyline.size(); ++k) length += (polyline[k] - polyline[k - 1]).norm();
  const int steps = static_cast<int>(std::clamp(std::round(length / wanted_step), 1.0, max_steps));
  SampledPath path{{}, length / steps};
  std::size_t segment = 0;
  double segment_start = 0;
  for (int k = 0; k <= steps; ++k) {
    const auto span = [&]() -> Eigen::Vector2d { return polyline[segment + 1] - polyline[segment]; };
    for (; segment + 2 < polyline.size() && segment_start + span().norm() < k * path.step; ++segment) {
      segment_start += span().norm();
    }
    path.points.emplace_back(polyline[segment] + (k * path.step - segment_start) * span().normalized());
  }
  return path;
}

std::vector<Eigen::Vector2d> extended(std::vector<Eigen::Vector2d> polyline, double by) {
  const Eigen::Vector2d before = (polyline[0] - polyline[1]).normalized();
  const Eigen::Vector2d after = (polyline.back() - polyline[polyline.size() - 2]).normalized();
  polyline.front() += by * before;
  polyline.back() += by * after;
  return polyline;
}

}  // namespace

double curvature_at(const SampledPath& path, std::size_t index) {
  if (index == 0 || index + 1 >= path.points.size()) return 0;
  const Eigen::Vector2d before = path.points[index] - path.points[index - 1];
  const Eigen::Vector2d after = path.points[index + 1] - path.points[index];
  return 2 * std::atan2(cross(before, after), before.dot(after)) / (before.norm() + after.norm());
}

SampledPath smooth_centerline(const Route& route, double overhang) {
  constexpr int steps_across = 6;
  constexpr int passes = 400;
  const double width = route.left + route.right;
  SampledPath path = resample(extended(route.centerline, overhang), width / steps_across);

  // Curvature flow: a point moves toward the middle of its neighbours while its bend is too tight for the road's
  // inner edge. Elsewhere it moves a little, which spreads the kinks of a polyline that stands for a curve.
  const std::vector<Eigen::Vector2d> original = path.points;
  std::vector<double> curvatures(original.size());
  for (int pass = 0; pass < passes; ++pass) {
    for (std::size_t k = 0; k < curvatures.size(); ++k) curvatures[k] = curvature_at(path, k);
    const std::vector<Eigen::Vector2d> before = path.points;
    for (std::size_t k = 1; k + 1 < before.size(); ++k) {
      const double inner_width = curvatures[k] > 0 ? route.left : route.right;
      const bool too_tight = std::abs(curvatures[k]) * inner_width > 0.8;
      const double allowed_shift = too_tight ? 0.6 * inner_width : 0.02 * width;
      const Eigen::Vector2d moved = (before[k - 1] + 2 * before[k] + before[k + 1]) / 4;
      if ((moved - original[k]).norm() <= allowed_shift) path.points[k] = moved;
    }
  }
  return resample(path.points, path.step);
}

}  // namespace riskway
