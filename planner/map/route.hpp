#pragma once

#include <Eigen/Core>
#include <memory>
#include <vector>

#include "planner/geometry/footprint.hpp"
#include "planner/map/map.hpp"

namespace riskway {

/// The line that a vehicle is to follow, with a band along it. The band is rounded on the outside of its bends, and
/// goes on straight past its ends.
struct Route {
  std::vector<Eigen::Vector2d> centerline;  ///< at least two points, no two neighbours equal
  double left = 0;                          ///< the band's width to that side (m)
  double right = 0;
  /// If the route is one of many on a map, this is that map: all its area is drivable, and the planner may find another
  /// route. If it is null, only the band is drivable.
  std::shared_ptr<const Map> map{};
  std::vector<double> speed_limits{};  ///< m/s; none, or one for each point
  LanePath path{};                     ///< the lanes that the centreline follows, if the map has rules

  [[nodiscard]] const Area* area() const { return map ? map->area.get() : nullptr; }
};

bool is_on_road(const Route& route, const Footprint& box);

}  // namespace riskway
