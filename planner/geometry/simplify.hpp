#pragma once

#include <span>
#include <vector>

#include "planner/geometry/outline.hpp"

namespace riskway {

/// Joins the edges that share an end into chains, and leaves out the corners that are within `tolerance` of a shortcut
/// (Douglas and Peucker). Edges with a radius stay as they are.
std::vector<Edge> simplified(std::span<const Edge> edges, double tolerance);

}  // namespace riskway
