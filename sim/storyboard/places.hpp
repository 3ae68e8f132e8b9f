#pragma once

// Works out positions, routes and trajectories, as the entities now stand. All of it throws InputError.

#include "sim/base/input.hpp"
#include "sim/storyboard/entity.hpp"

namespace riskway::storyboard {

/// One visitor from several lambdas.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

InputError error_at(const std::string& origin, const Scene& scene, std::string_view problem);

/// It faces the way of the lane's traffic. Throws std::invalid_argument if there is no such lane or s.
Place place_in_lane(const opendrive::RoadGraph& roads, int road, int lane, double s, double offset);
/// It faces along s. Throws likewise.
Place place_on_road(const opendrive::RoadGraph& roads, int road, double s, double t);

Place place_of(const Position& position, const Scene& scene);

/// Through the waypoints, and first from `start` if there is one.
opendrive::Route route_of(const Waypoints& waypoints, const Scene& scene, const Entity* start = nullptr);

/// A clothoid that names no start begins at `start`.
Path path_of(const Trajectory& trajectory, const Scene& scene, const std::optional<Pose>& start = {});

}  // namespace riskway::storyboard
