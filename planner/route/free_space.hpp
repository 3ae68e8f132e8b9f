#pragma once

#include <span>
#include <vector>

#include "planner/route/hybrid_a_star.hpp"

namespace riskway {

struct FreeSpaceRoute {
  RouteStatus status = RouteStatus::unreachable;
  Path path{};                        ///< empty unless found
  std::vector<std::size_t> passes{};  ///< for each destination, the step at which the path is there
};

/// The via points that are left, and then the goal.
std::vector<Destination> destinations_of(const Goal& goal, int via_passed);

/// A smooth path through the destinations in their order, along which the true footprint keeps clear of the
/// surroundings. It reverses only if the vehicle may.
FreeSpaceRoute search_free_space(const Task& task, const DrivingStyle& style, const Surroundings& surroundings,
                                 const VehicleState& ego, std::span<const Destination> destinations);

}  // namespace riskway
