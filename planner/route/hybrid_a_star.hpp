#pragma once

#include <optional>

#include "planner/model/plan.hpp"
#include "planner/route/cost_to_go.hpp"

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

struct SearchEffort {
  double stride = 0;  ///< m; the length of a move
  int most_expansions = 0;
  Gaps gaps = Gaps::trusted;
};

/// Hybrid A* (Dolgov et al. 2010), with Dubins' paths to finish. For a destination with a heading a second tree grows
/// backward from it, since a tight place is far easier to leave than to find. The path's start can be driven from
/// `speed`.
SearchResult hybrid_a_star(PathCost& cost, const Pose& axle, double speed, const Destination& destination,
                           const SearchEffort& effort);

}  // namespace riskway
