#pragma once

#include <Eigen/Core>
#include <vector>

#include "planner/footprint.hpp"

namespace riskway {

/// The drivable area: a band along a polyline, rounded on the outside of its bends. It goes on straight past its ends.
struct Road {
  std::vector<Eigen::Vector2d> centerline;  ///< of the ego's lane; at least two points, no two neighbours equal
  double left = 0;                          ///< drivable width to that side (m)
  double right = 0;
};

/// The part of a road round one place, for testing many points there.
class RoadPatch {
 public:
  /// Answers for points within `radius` of `centre`.
  RoadPatch(const Road& road, const Eigen::Vector2d& centre, double radius);

  [[nodiscard]] bool contains(const Eigen::Vector2d& point) const;

  /// Whether the whole outline of a box is on the road. Near a bend it is tested at 64 points a side.
  [[nodiscard]] bool contains(const Footprint& box) const;

 private:
  struct Segment {
    Eigen::Vector2d start;
    Eigen::Vector2d direction;
    Eigen::Vector2d previous_direction;
    double from;  // m along the direction; infinite at the road's ends
    double to;
  };
  [[nodiscard]] bool beside(const Segment& segment, const Eigen::Vector2d& point) const;
  [[nodiscard]] bool in_bend(const Segment& segment, const Eigen::Vector2d& point) const;

  double left_;
  double right_;
  std::vector<Segment> segments_;
};

bool is_on_road(const Road& road, const Footprint& box);

}  // namespace riskway
