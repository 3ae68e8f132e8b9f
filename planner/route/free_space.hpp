#pragma once

#include <limits>
#include <span>
#include <vector>

#include "planner/route/hybrid_a_star.hpp"

namespace riskway {

struct FreeSpaceRoute {
  RouteStatus status = RouteStatus::unreachable;
  Path path{};                        ///< empty unless found
  std::vector<std::size_t> passes{};  ///< for each destination, the step at which the path is there
  double start_gap = std::numeric_limits<double>::infinity();  ///< m to the surroundings, that its start keeps at least
};

/// The via points that are left, and then the goal.
std::vector<Destination> destinations_of(const Goal& goal, int via_passed);

/// A smooth path through the destinations in their order, along which the true footprint keeps clear of the
/// surroundings. It reverses only if the vehicle may. Near the start it may come as close as `start_gap`.
FreeSpaceRoute search_free_space(const Task& task, const DrivingStyle& style, const Surroundings& surroundings,
                                 const VehicleState& ego, std::span<const Destination> destinations,
                                 double start_gap = std::numeric_limits<double>::infinity());

}  // namespace riskway
