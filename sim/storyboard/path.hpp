#pragma once

#include <optional>
#include <vector>

#include "riskmap/math/geometry.hpp"

namespace riskway::storyboard {

struct PathPoint {
  Eigen::Vector2d position;
  std::optional<double> heading{};  ///< without it, an entity faces along the path
  double time = 0;                  ///< s, as the trajectory states it
  double station = 0;
};

/// A trajectory as points, joined by straight lines. It goes on straight past its ends.
class Path {
 public:
  /// It works out the stations. There must be two points, and their times must not fall.
  explicit Path(std::vector<PathPoint> points);

  /// Makes the speed continuous. The points keep their times.
  void smooth_speeds();

  [[nodiscard]] double length() const { return points_.back().station; }
  [[nodiscard]] double end_time() const { return points_.back().time; }
  [[nodiscard]] double time_at(double station) const;
  [[nodiscard]] double station_at(double time) const;

  /// It faces along the path.
  [[nodiscard]] Pose pose_at(double station) const;
  /// The heading that the points on both sides give, if they do.
  [[nodiscard]] std::optional<double> given_heading_at(double station) const;
  /// The station of the nearest point. Where the path passes several times, the first from `from` on.
  [[nodiscard]] double station_of(const Eigen::Vector2d& point, double from) const;

 private:
  /// The index of a segment's first point, and the share of it that lies before the station.
  [[nodiscard]] std::pair<std::size_t, double> segment_at(double station) const;

  std::vector<PathPoint> points_;
  std::vector<double> speeds_;  // at the points; none if it is constant between them
};

}  // namespace riskway::storyboard
