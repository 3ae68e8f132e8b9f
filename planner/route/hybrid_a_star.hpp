#pragma once

#include <optional>

#include "planner/model/plan.hpp"
#include "planner/route/path_cost.hpp"

namespace riskway {

/// Where a path has to take the body's centre.
struct Destination {
  Eigen::Vector2d position;
  double radius = 0;
  std::optional<double> heading{};
  double heading_tolerance = 0;
};

struct SearchResult {
  RouteStatus status = RouteStatus::unreachable;
  Path path{};  ///< empty unless found
};

/// Hybrid A* (Dolgov et al. 2010) with moves of `stride`, and Dubins' paths to finish. For a destination with a
/// heading a second tree grows backward from it, since a tight place is far easier to leave than to find. The path's
/// start can be driven from `speed`. It gives up after `most_expansions`.
SearchResult hybrid_a_star(PathCost& cost, const Pose& axle, double speed, const Destination& destination,
                           double stride, int most_expansions);

}  // namespace riskway
