#include "planner/route/free_space.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/route/shortcuts.hpp"

namespace riskway {
namespace {

/// Each attempt is finer than the last, and leaves less room.
SearchResult search_ever_finer(const Task& task, const DrivingStyle& style, const Surroundings& surroundings,
                               const Pose& axle, double speed, const Destination& destination) {
  struct Attempt {
    double margin;
    double stride;
    int expansions;
  };
  const double width = task.vehicle.width;
  const std::array attempts{Attempt{1.5 * style.least_gap + 0.03 * width, 0.75 * width, 50'000},
                            Attempt{1.5 * style.least_gap, 0.3 * width, 100'000}};
  SearchResult result;
  for (const auto& [margin, stride, expansions] : attempts) {
    PathCost cost(task, style, surroundings, margin);
    result = hybrid_a_star(cost, axle, speed, destination, stride, expansions);
    if (result.status == RouteStatus::found) {
      take_shortcuts(cost, result.path);
      break;
    }
    speed = 0;
  }
  return result;
}

}  // namespace

std::vector<Destination> destinations_of(const Goal& goal, int via_passed) {
  std::vector<Destination> destinations;
  for (std::size_t k = via_passed; k < goal.via.size(); ++k) destinations.push_back({goal.via[k], goal.radius});
  Destination& last = destinations.emplace_back(Destination{goal.position, goal.radius});
  if (const double range = goal.heading.high - goal.heading.low; range < 2 * pi) {
    last.heading = goal.heading.low + range / 2;
    last.heading_tolerance = range / 2;
  }
  return destinations;
}

FreeSpaceRoute search_free_space(const Task& task, const DrivingStyle& style, const Surroundings& surroundings,
                                 const VehicleState& ego, std::span<const Destination> destinations) {
  FreeSpaceRoute route{RouteStatus::found, {{{}, {rear_axle(task.vehicle, ego), ego.pose.heading}}}};
  const auto search = [&](const Destination& destination) {
    const bool is_moving = route.passes.empty() && std::abs(ego.speed) > style.walking_pace;
    const SearchResult part =
        search_ever_finer(task, style, surroundings, route.path.back().pose, is_moving ? ego.speed : 0, destination);
    route.status = part.status;
    if (part.status != RouteStatus::found) return false;
    route.path.insert(route.path.end(), part.path.begin() + 1, part.path.end());
    route.passes.push_back(route.path.size() - 1);
    return true;
  };
  for (std::size_t k = 0; k < destinations.size(); ++k) {
    if (search(destinations[k])) continue;
    if (k == 0) return {route.status};
    // The ego may have been left facing a wall. Come to the last via point again, facing this destination.
    route.passes.pop_back();
    route.path.resize(route.passes.empty() ? 1 : route.passes.back() + 1);
    const Eigen::Vector2d onward = destinations[k].position - destinations[k - 1].position;
    const Destination facing{destinations[k - 1].position, destinations[k - 1].radius,
                             std::atan2(onward.y(), onward.x()), pi / 2};
    if (!search(facing) || !search(destinations[k])) return {route.status};
  }
  return route;
}

}  // namespace riskway
