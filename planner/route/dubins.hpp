#pragma once

#include <array>
#include <vector>

#include "planner/route/path.hpp"

namespace riskway {

/// A turn, a straight and a turn. Each may be empty.
using Connection = std::array<Move, 3>;

/// Appends those of Dubins' paths between two poses that have a straight, driven in one `direction`. With a radius of
/// 0 the turns are on the spot.
void append_connections(const Pose& from, const Pose& to, double radius, int direction, std::vector<Connection>& found);

/// The same for any heading at the end, where the point `lead` ahead of the rear axle has to be at `to`.
void append_connections(const Pose& from, const Eigen::Vector2d& to, double lead, double radius, int direction,
                        std::vector<Connection>& found);

}  // namespace riskway
