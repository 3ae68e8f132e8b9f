#pragma once

#include <Eigen/Core>
#include <memory>
#include <vector>

#include "planner/geometry/area.hpp"
#include "planner/geometry/footprint.hpp"
#include "planner/geometry/lane.hpp"

namespace riskway {

/// The drivable area: a band along a polyline, rounded on the outside of its bends. It goes on straight past its ends.
struct Road {
  std::vector<Eigen::Vector2d> centerline;  ///< of the ego's lane; at least two points, no two neighbours equal
  double left = 0;                          ///< drivable width to that side (m)
  double right = 0;
  /// If there is one, this is what is drivable, and the widths are only those of the lane.
  std::shared_ptr<const Area> area{};
  std::vector<double> speed_limits{};  ///< m/s; none, or one for each point
  /// If there are any, the centreline is one way through them, and the planner may find another.
  std::shared_ptr<const Lanes> lanes{};
  LanePath path{};  ///< the lanes that the centreline follows, if the task has rules
};

bool is_on_road(const Road& road, const Footprint& box);

}  // namespace riskway
