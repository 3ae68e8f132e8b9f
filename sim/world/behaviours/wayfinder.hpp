#pragma once

#include <limits>
#include <utility>
#include <vector>

#include "sim/scenario/behaviour.hpp"
#include "sim/world/behaviours/walls.hpp"

namespace riskway {

/// Where a walker would go if it were alone: straight to its next waypoint, or round the walls that are in the way.
/// Without waypoints it keeps its first heading.
class Wayfinder {
 public:
  Wayfinder(WalkersWalls walls, double heading) : walls_(std::move(walls)), direction_(unit_vector(heading)) {}

  /// Near the last waypoint, its speed is the way that is left times `arrival_rate` (1/s).
  Eigen::Vector2d wanted_velocity(double time, const Eigen::Vector2d& position, const Behaviour& behaviour,
                                  double arrival_rate);

 private:
  /// Takes up, follows or ends a detour.
  void look(double time, const Eigen::Vector2d& position, const Eigen::Vector2d& waypoint);
  /// Aims as far along the detour as it can walk straight. Returns false if it has been pushed out of sight of that.
  bool follow_detour(const Eigen::Vector2d& position, double gap);

  static constexpr double at_once = -std::numeric_limits<double>::infinity();

  WalkersWalls walls_;
  Eigen::Vector2d direction_;
  std::size_t waypoint_ = 0;
  double near_since_ = 0;                // s
  std::vector<Eigen::Vector2d> detour_;  // empty while it walks straight
  std::size_t aim_ = 0;                  // among those
  double next_look_ = at_once;           // s
  double next_search_ = at_once;         // s
  double search_pause_ = 1;              // s; it grows with each search that fails
};

}  // namespace riskway
