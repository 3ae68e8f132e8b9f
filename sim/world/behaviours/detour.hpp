#pragma once

#include <vector>

#include "sim/world/behaviours/walls.hpp"

namespace riskway {

/// The gap to walls that a detour keeps where there is room (m).
inline constexpr double detour_gap = 0.25;

/// About the shortest way round the walls, as points of which each is in a clear line from the one before. The last is
/// `to`. It is empty if the search finds none.
std::vector<Eigen::Vector2d> find_detour(const WalkersWalls& walls, const Eigen::Vector2d& from,
                                         const Eigen::Vector2d& to);

}  // namespace riskway
