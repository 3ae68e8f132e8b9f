#include "sim/storyboard/path.hpp"

#include <algorithm>
#include <limits>

#include "planner/geometry/outline.hpp"

namespace riskway::storyboard {

Path::Path(std::vector<PathPoint> points) : points_(std::move(points)) {
  for (std::size_t k = 1; k < points_.size(); ++k)
    points_[k].station = points_[k - 1].station + (points_[k].position - points_[k - 1].position).norm();
}

// A segment without length is never chosen, unless there is no other.
std::pair<std::size_t, double> Path::segment_at(double station) const {
  const auto first = points_.begin() + 1;
  const auto end =
      station < length()
          ? std::ranges::upper_bound(first, points_.end() - 1, std::max(station, 0.0), {}, &PathPoint::station)
          : std::ranges::lower_bound(first, points_.end() - 1, length(), {}, &PathPoint::station);
  const double from = (end - 1)->station;
  return {end - first, end->station > from ? (station - from) / (end->station - from) : 0};
}

double Path::time_at(double station) const {
  if (station <= 0) return points_.front().time;
  const auto [k, share] = segment_at(station);
  return std::lerp(points_[k].time, points_[k + 1].time, share);
}

double Path::station_at(double time) const {
  const auto after = std::ranges::upper_bound(points_, time, {}, &PathPoint::time);
  if (after == points_.begin() || after == points_.end()) return after == points_.begin() ? 0 : length();
  const PathPoint& before = *(after - 1);
  const double duration = after->time - before.time;
  const double share = (time - before.time) / duration;
  const double even = std::lerp(before.station, after->station, share);
  if (speeds_.empty()) return even;
  // A cubic Hermite curve.
  const auto excess_at = [&](auto point) {
    return speeds_[point - points_.begin()] * duration - (after->station - before.station);
  };
  return even + share * (1 - share) * ((1 - share) * excess_at(after - 1) - share * excess_at(after));
}

// Each segment has one acceleration if it can. A speed is held between the means on its two sides, so that it does not
// swing, and to three times the lower, so that the entity never goes back.
void Path::smooth_speeds() {
  const auto mean_after = [&](std::size_t k) {
    k = std::min(k, points_.size() - 2);
    const double duration = points_[k + 1].time - points_[k].time;
    return duration > 0 ? (points_[k + 1].station - points_[k].station) / duration : 0;
  };
  speeds_ = {mean_after(0)};
  for (std::size_t k = 1; k < points_.size(); ++k) {
    const double before = mean_after(k - 1);
    const double after = points_[std::min(k + 1, points_.size() - 1)].time > points_[k].time ? mean_after(k) : before;
    const double low = std::min(before, after);
    speeds_.push_back(std::clamp(2 * before - speeds_.back(), low, std::min(3 * low, std::max(before, after))));
  }
}

Pose Path::pose_at(double station) const {
  const auto [k, share] = segment_at(station);
  const Eigen::Vector2d way = points_[k + 1].position - points_[k].position;
  return {points_[k].position + share * way, std::atan2(way.y(), way.x())};
}

std::optional<double> Path::given_heading_at(double station) const {
  const auto [k, share] = segment_at(station);
  const std::optional<double>& from = points_[k].heading;
  const std::optional<double>& to = points_[k + 1].heading;
  if (!from || !to) return std::nullopt;
  return *from + std::clamp(share, 0.0, 1.0) * wrap_angle(*to - *from);
}

double Path::station_of(const Eigen::Vector2d& point, double from) const {
  constexpr double as_near = 1e-3;  // m
  double station = 0;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t k = 0; k + 1 < points_.size(); ++k) {
    const PathPoint& start = points_[k];
    if (points_[k + 1].station == start.station) continue;
    const Eigen::Vector2d nearest = nearest_on(start.position, points_[k + 1].position, point);
    const double here = start.station + (nearest - start.position).norm();
    const double distance = (nearest - point).norm() + as_near * (here < from ? 1 : here / length());
    if (distance < least) std::tie(station, least) = std::pair(here, distance);
  }
  // It may lie beyond an end.
  return station + pose_at(station).to_local(point).x();
}

}  // namespace riskway::storyboard
