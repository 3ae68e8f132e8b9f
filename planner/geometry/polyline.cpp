#include "planner/geometry/polyline.hpp"

#include <algorithm>
#include <stdexcept>

namespace riskway {

Polyline::Polyline(const std::vector<Eigen::Vector2d>& points) {
  constexpr double same_point = 1e-6;
  for (const Eigen::Vector2d& point : points) {
    const double step = points_.empty() ? 0 : (point - points_.back()).norm();
    if (!points_.empty() && step <= same_point) continue;
    stations_.push_back(points_.empty() ? 0 : stations_.back() + step);
    points_.push_back(point);
    bounds_.extend(point);
  }
  if (points_.size() < 2) throw std::invalid_argument("a line needs at least two different points");
}

std::size_t Polyline::segment_at(double station) const {
  return std::upper_bound(stations_.begin() + 1, stations_.end() - 1, station) - stations_.begin() - 1;
}

Eigen::Vector2d Polyline::point_at(double station) const {
  const std::size_t k = segment_at(station);
  return points_[k] + (points_[k + 1] - points_[k]) * ((station - stations_[k]) / (stations_[k + 1] - stations_[k]));
}

Pose Polyline::pose_at(double station) const {
  const Eigen::Vector2d chord = point_at(station + 0.5) - point_at(station - 0.5);
  return {point_at(station), std::atan2(chord.y(), chord.x())};
}

PolylinePlace Polyline::locate(const Eigen::Vector2d& point, double from, double to) const {
  PolylinePlace place;
  double nearest = std::numeric_limits<double>::infinity();
  const std::size_t last = segment_at(to);
  for (std::size_t k = segment_at(from); k <= last; ++k) {
    const double span = stations_[k + 1] - stations_[k];
    const Eigen::Vector2d direction = (points_[k + 1] - points_[k]) / span;
    const Eigen::Vector2d apart = point - points_[k];
    const double along = apart.dot(direction);
    const double distance = (apart - std::clamp(along, 0.0, span) * direction).norm();
    if (distance >= nearest) continue;
    nearest = distance;
    const double across = cross(direction, apart);
    const bool past_an_end = (k == 0 && along < 0) || (k + 2 == points_.size() && along > span);
    place = past_an_end ? PolylinePlace{stations_[k] + along, across}
                        : PolylinePlace{stations_[k] + std::clamp(along, 0.0, span), std::copysign(distance, across)};
  }
  return place;
}

void Polyline::copy_between(double from, double to, std::vector<Eigen::Vector2d>& points) const {
  points.push_back(point_at(from));
  for (std::size_t k = segment_at(from) + 1; k <= segment_at(to); ++k) points.push_back(points_[k]);
  points.push_back(point_at(to));
}

std::optional<Polyline> line_through(const std::vector<Eigen::Vector2d>& points) {
  const auto differs = [&](const Eigen::Vector2d& point) { return (point - points.front()).norm() > 1e-3; };
  return std::ranges::any_of(points, differs) ? std::optional(Polyline(points)) : std::nullopt;
}

Polyline with_round_corners(const Polyline& line, double radius, double longest_cut) {
  constexpr double arc_step = 3 * degree;
  const std::vector<Eigen::Vector2d>& corners = line.points();
  std::vector<Eigen::Vector2d> points{corners.front()};
  for (std::size_t k = 1; k + 1 < corners.size(); ++k) {
    const Eigen::Vector2d in = corners[k] - corners[k - 1];
    const Eigen::Vector2d out = corners[k + 1] - corners[k];
    const double turn = std::atan2(cross(in, out), in.dot(out));
    const double slant = std::tan(std::abs(turn) / 2);
    const double room = std::min(in.norm() / (k == 1 ? 1 : 2), out.norm() / (k + 2 == corners.size() ? 1 : 2));
    const double tangent_length = std::min({radius * slant, room, longest_cut});
    const int steps = static_cast<int>(std::round(std::abs(turn) / arc_step));
    if (steps < 2 || tangent_length == 0) {
      points.push_back(corners[k]);
      continue;
    }
    const Pose start{corners[k] - tangent_length * in.normalized(), std::atan2(in.y(), in.x())};
    const double signed_radius = std::copysign(tangent_length / slant, turn);
    for (int step = 0; step <= steps; ++step) {
      const double angle = turn * step / steps;
      points.push_back(start.to_world(signed_radius * Eigen::Vector2d(std::sin(angle), 1 - std::cos(angle))));
    }
  }
  points.push_back(corners.back());
  return Polyline(points);
}

Polyline shifted_left(const Polyline& line, double offset) {
  const std::vector<Eigen::Vector2d>& centre = line.points();
  std::vector<Eigen::Vector2d> points;
  for (std::size_t k = 0; k < centre.size(); ++k) {
    const std::size_t before = k == 0 ? 0 : k - 1;
    const std::size_t after = std::min(k, centre.size() - 2);
    const Eigen::Vector2d in = (centre[before + 1] - centre[before]).normalized();
    const Eigen::Vector2d out = (centre[after + 1] - centre[after]).normalized();
    const Eigen::Vector2d point = centre[k] + offset * turned_left(in + out) / std::max(0.5, 1 + in.dot(out));
    // Inside a bend that is tighter than the offset, the points would run backward.
    if (points.empty() || k + 1 == centre.size() || (point - points.back()).dot(in) > 0) points.push_back(point);
  }
  return Polyline(points);
}

// The cubic Hermite polynomial.
Pose SideStep::applied_to(const Pose& centre, double distance) const {
  const double t = std::clamp(distance / length, 0.0, 1.0);
  const double shift = offset + (target - offset) * t * t * (3 - 2 * t) + slope * length * t * (1 - t) * (1 - t);
  const double rate = (target - offset) / length * 6 * t * (1 - t) + slope * (1 - t) * (1 - 3 * t);
  return {centre.to_world({0, shift}), centre.heading + std::atan(rate)};
}

}  // namespace riskway
