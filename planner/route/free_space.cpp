#include "planner/route/free_space.hpp"

#include <algorithm>
#include <cmath>

#include "planner/route/shortcuts.hpp"

namespace riskway {
namespace {

/// Each attempt makes up for a way in which the one before may have failed.
SearchResult search_ever_finer(const Task& task, const DrivingStyle& style, const Surroundings& surroundings,
                               const Pose& axle, double speed, const Destination& destination, double& start_gap) {
  const auto attempt = [&](double margin, double first_speed, const SearchEffort& effort) {
    PathCost cost(task, style, surroundings, margin);
    cost.relax_from(axle, start_gap);
    SearchResult result = hybrid_a_star(cost, axle, first_speed, destination, effort);
    if (result.status == RouteStatus::found) take_shortcuts(cost, result.path);
    return result;
  };
  const double width = task.vehicle.width;
  const double tight = 1.5 * style.least_gap;
  const double roomy = tight + 0.03 * width;
  const SearchEffort fine{0.3 * width, 100'000};
  SearchResult result = attempt(roomy, speed, {0.75 * width, 50'000});
  // The tree may have filled the room in front of a gap between obstacles that is just too narrow.
  const bool has_obstacles = !surroundings.fixed.empty() || !surroundings.standing->actors.empty();
  if (result.status == RouteStatus::search_limit && has_obstacles)
    result = attempt(roomy, speed, {0.75 * width, 50'000, Gaps::shunned});
  if (result.status != RouteStatus::found) result = attempt(tight, 0, fine);
  if (result.status != RouteStatus::unreachable) return result;
  // The last resort is to all but scrape out of a tight place.
  const Footprint body{centre_pose(task.vehicle, axle.position, axle.heading), task.vehicle.footprint()};
  const double gap = surroundings.nearest(body, 4 * tight).gap;
  if (gap >= 4 * tight) return result;
  start_gap = std::min(start_gap, gap) / 5;
  return attempt(tight, 0, fine);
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
                                 const VehicleState& ego, std::span<const Destination> destinations, double start_gap) {
  FreeSpaceRoute route{RouteStatus::found, {{{}, {rear_axle(task.vehicle, ego), ego.pose.heading}}}};
  route.start_gap = start_gap;
  const auto search = [&](const Destination& destination) {
    // A steered vehicle drives on through a via point, or it would turn there at full lock and a crawl.
    const bool drives_on = !task.vehicle.turns_on_the_spot() && route.path.back().move.direction() > 0;
    const double via_speed = drives_on ? task.cruise_speed : 0;
    const double speed = route.passes.empty() ? ego.speed : via_speed;
    double later_gap = style.least_gap;
    const SearchResult part = search_ever_finer(task, style, surroundings, route.path.back().pose,
                                                std::abs(speed) > style.walking_pace ? speed : 0, destination,
                                                route.passes.empty() ? route.start_gap : later_gap);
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
