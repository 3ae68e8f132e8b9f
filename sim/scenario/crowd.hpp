#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "planner/geometry/obstacles.hpp"
#include "sim/scenario/actor.hpp"
#include "sim/scenario/event.hpp"

namespace riskway {

enum class CrowdLayout : std::uint8_t { area, circle };
inline constexpr std::array<std::string_view, 2> crowd_layout_names{"area", "circle"};

/// In all crowds of a scenario.
inline constexpr int most_people = 10'000;

/// Pedestrians whom the seed gives a start and a destination.
struct Crowd {
  std::string id;
  int count = 0;
  std::string from;  ///< a region's id
  std::string to;
  CrowdLayout layout = CrowdLayout::area;
  double scatter = 0;    ///< m along each axis, off the circle
  double radius = 0.25;  ///< m
  double gap = 0.1;      ///< m
  double speed = 0;      ///< m/s at the start
  double speed_spread = 0;
  Behaviour behaviour{.kind = BehaviourKind::orca, .lane = {}, .waypoints = {}, .cruise_speed = 1.2, .idm = {}};
};

/// What is there before a crowd is placed.
struct CrowdSite {
  const Region& from;
  const Region& to;
  const FixedObstacles& fixed;
  std::span<const Actor> actors;
  Footprint ego;
  Eigen::Vector2d ego_goal;
};

struct PlacedCrowd {
  std::vector<Actor> people;       ///< fewer than the count if the next found no room
  bool lacks_destination = false;  ///< whether that was for the walls in `to`
};

/// A person's place depends only on the seed, its id and those who were placed before it.
PlacedCrowd place_crowd(const Crowd& crowd, const CrowdSite& site, std::int64_t seed);

}  // namespace riskway
