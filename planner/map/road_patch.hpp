#pragma once

#include <vector>

#include "planner/geometry/box_index.hpp"
#include "planner/map/route.hpp"

namespace riskway {

/// Of the centreline's segments.
BoxIndex index_segments(const Route& route);

/// The part of a road round one place, for testing many points there.
class RoadPatch {
 public:
  /// Answers for points within `radius` of `centre`. With the road's index, its length does not matter to the cost.
  RoadPatch(const Route& route, const Eigen::Vector2d& centre, double radius, const BoxIndex* index = nullptr);

  [[nodiscard]] bool contains(const Eigen::Vector2d& point) const;

  /// Whether the whole outline of a box is on the road. Near a bend it is tested at 64 points a side, and
  /// on an area at 8.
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

  const Area* area_;
  double left_;
  double right_;
  std::vector<Segment> segments_;
};

}  // namespace riskway
